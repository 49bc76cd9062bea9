"""Russian doll search: the method for MaxSAT over few variables, with many short clauses."""

from ... import _core
from ..._model.solution import Assignment
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .ties import closely_tied

_MOST_VARIABLES = 1_000  # each has a doll, whose search passes all later ones
_WORK_PER_SIZE = 1_000  # what finding the order costs
_IN_REACH = 6  # turns, at the pace of the last one. Each doll takes longer than the one before
_LARGE_SHARE, _FAINT_SHARE = 3.0, 0.1


class Dolls(Method[Assignment]):
    def __init__(self, task: Task[Assignment]) -> None:
        self._task = task
        self._core: _core.Dolls | None = None
        self._share = 1.0

    @property
    def suits(self) -> bool:
        return self._task.problem.variables <= _MOST_VARIABLES

    def forecast(self) -> Forecast:
        return Forecast(least=_WORK_PER_SIZE * self._task.problem.size, share=self._share)

    def work(self, turn: Turn) -> Outcome[Assignment]:
        problem, semiring, limits = self._task.problem, self._task.semiring, turn.limits
        if self._core is None:
            tidy = problem.rewrite([], [], limits)[0]
            forbidding = sum(filter(None, tidy.costs or ())) + 1
            costs = [forbidding if cost is None else cost for cost in tidy.costs or ()]
            if 0 in tidy.clauses.length_counts() or sum(costs) >= 2**63:
                return Status.CANNOT
            limits.spend(_WORK_PER_SIZE * problem.size // 2)
            self._core = _core.Dolls(
                tidy.clauses, costs, closely_tied(tidy.clauses), limits.meter()
            )
        before = self._core.solved
        true = self._core.run(turn.budget, limits.meter())
        if true is None:
            left, pace = problem.variables - self._core.solved, self._core.solved - before
            is_in_reach = left <= _IN_REACH * (pace + 1 if before else 1)
            self._share = _LARGE_SHARE if is_in_reach else _FAINT_SHARE
            return Status.ADVANCED
        cost = problem.cost_of(true, limits)
        if cost is None:
            return Answer(None)
        semiring.offer(Assignment(cost, true))
        return Answer(Assignment(cost, true))
