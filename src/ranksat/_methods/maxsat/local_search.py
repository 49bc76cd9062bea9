"""Local search for MaxSAT. It answers only at cost zero, but its assignments tighten the bounds."""

from ... import _core
from ..._model.solution import Assignment
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn

_LEAST_WORK_PER_SIZE = 1_000
_SHARE, _FAINT_SHARE = 0.5, 0.05  # while its assignments improve, and after
_PATIENCE = 3  # turns without a better assignment


class LocalSearch(Method[Assignment]):
    def __init__(self, task: Task[Assignment]) -> None:
        self._task = task
        self._core: _core.LocalSearch | None = None
        self._fruitless = 0

    def forecast(self) -> Forecast:
        share = _SHARE if self._fruitless < _PATIENCE else _FAINT_SHARE
        least = _LEAST_WORK_PER_SIZE * self._task.problem.size
        after_first_trees = 2 * self._task.search.least_effort  # which often end the matter
        return Forecast(least=max(least, after_first_trees), share=share)

    def work(self, turn: Turn) -> Outcome[Assignment]:
        problem, semiring, limits = self._task.problem, self._task.semiring, turn.limits
        if self._core is None:
            tidy = problem.rewrite([], [], limits)[0]
            if 0 in tidy.clauses.length_counts():
                return Status.CANNOT
            costs = [-1.0 if cost is None else cost for cost in tidy.costs or ()]
            seed = self._task.run.options.seed
            self._core = _core.LocalSearch(tidy.clauses, costs, seed, limits.meter())
        before = semiring.best
        found = self._core.run(turn.budget, limits.meter())
        if found is not None:
            semiring.offer(Assignment.of(found, problem, limits))
        self._fruitless = self._fruitless + 1 if semiring.best is before else 0
        return (
            Answer(semiring.best) if semiring.best and not semiring.best.cost else Status.ADVANCED
        )
