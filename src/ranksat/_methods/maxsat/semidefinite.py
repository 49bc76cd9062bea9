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
        self._share, self._spent = 1.0, 0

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
        return Forecast(least=_WORK_PER_SIZE * self._task.problem.size, share=self._share)

    def work(self, turn: Turn) -> Outcome[Assignment]:
        problem, semiring, limits = self._task.problem, self._task.semiring, turn.limits
        if self._core is None:
            tidy = problem.rewrite([], [], limits)[0]
            costs = [-1 if cost is None else cost for cost in tidy.costs or ()]
            self._core = _core.Semidefinite(tidy.clauses, costs, limits.meter())
        core, before, meter = self._core, self._core.share_done, limits.meter()
        limit = semiring.best.cost if semiring.best else _MOST_COST + 1
        if (found := core.run(limit, turn.budget, meter)) is not None:
            semiring.offer(Assignment.of(found, problem, limits))
        if core.is_exhausted:
            return Answer(semiring.best)
        if before and self._spent:
            # The hardest branches come first, so the share done grows as a power of the work.
            power = math.log(core.share_done / before) / math.log1p((meter.work + 1) / self._spent)
            is_in_reach = -math.log(core.share_done) <= max(power, 1) * math.log(_IN_REACH)
            self._share = _LARGE_SHARE if is_in_reach else _FAINT_SHARE
        self._spent += meter.work
        return Status.ADVANCED
