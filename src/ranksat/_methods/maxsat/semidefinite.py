"""Branch and bound with a semidefinite bound: the method for dense cuts and quadratic costs."""

import math

from ... import _core
from ..._model.solution import Assignment
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn

_MOST_VARIABLES = 300  # each bound takes the cube of this
_MOST_COST = 2**57 - 1  # of all clauses together
_MOSTLY = 0.8  # of the clauses must be soft and short, as the bound knows of no others
_WORK_PER_SIZE = 1_000
_IN_REACH = 100  # times its work so far
_LARGE_SHARE, _FAINT_SHARE = 4.0, 0.3


class Semidefinite(Method[Assignment]):
    def __init__(self, task: Task[Assignment]) -> None:
        self._task = task
        self._core: _core.Semidefinite | None = None
        self._history = [(0, 0.0)]  # the work so far, and the share of the search that is done

    @property
    def suits(self) -> bool:
        problem, costs = self._task.problem, self._task.problem.costs or []
        if problem.variables > _MOST_VARIABLES or sum(filter(None, costs)) > _MOST_COST:
            return False
        lengths = problem.clauses.lengths()
        pairs = sum(
            cost is not None and size == 2 for cost, size in zip(costs, lengths, strict=True)
        )
        return 0 not in lengths and pairs >= _MOSTLY * sum(size > 1 for size in lengths)

    def forecast(self) -> Forecast:
        least, spent = _WORK_PER_SIZE * self._task.problem.size, self._history[-1][0]
        guess = self._guess()
        share = _LARGE_SHARE if guess <= _IN_REACH * spent else _FAINT_SHARE
        return Forecast(least=least, share=share if len(self._history) > 2 else 1, guess=guess)

    def work(self, turn: Turn) -> Outcome[Assignment]:
        problem, semiring, limits = self._task.problem, self._task.semiring, turn.limits
        if self._core is None:
            tidy = problem.rewrite([], [], limits)[0]
            costs = [-1 if cost is None else cost for cost in tidy.costs or ()]
            self._core = _core.Semidefinite(tidy.clauses, costs, limits.meter())
        core, meter = self._core, limits.meter()
        limit = semiring.best.cost if semiring.best else _MOST_COST + 1
        if (found := core.run(limit, turn.budget, meter)) is not None:
            semiring.offer(Assignment.of(found, problem, limits))
        self._history.append((self._history[-1][0] + meter.work, core.share_done))
        return Answer(semiring.best) if core.is_exhausted else Status.ADVANCED

    def _guess(self) -> float:
        """The hardest branches come first, so the share done grows as a power of the work."""
        if len(self._history) < 3:
            return math.inf
        (earlier, done_then), *_, (spent, done) = self._history[1:][-3:]
        if not (earlier and 0 < done_then < done):
            return math.inf
        power = max(math.log(done / done_then) / math.log(spent / earlier), 1)
        return spent * max(math.pow(done, -1 / power) - 1, 1 / 8)
