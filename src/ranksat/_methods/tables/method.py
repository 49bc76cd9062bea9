"""The paper's recurrence, on the tree whose plan has the fewest join steps."""

from __future__ import annotations

import math

from ..._values.semiring import Value
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn

_STALLED_SHARE = 0.25  # of the effort, while the search only serves the other methods
_PATIENCE = 64  # times the least effort, after which a search without any tree is given up


class Tables(Method[Value]):
    """Its turns also drive the search, from whose trees the other methods take their order."""

    def __init__(self, task: Task[Value]) -> None:
        self._task = task

    @staticmethod
    def suits(task: Task[Value]) -> bool:
        return not task.problem.hidden

    def forecast(self) -> Forecast:
        search = self._task.search
        if search.remaining == math.inf:
            share = _STALLED_SHARE if search.is_stalled else 1
            return Forecast(least=search.least_effort, share=share)
        threads = self._task.run.options.cores if search.plans[0].has_lanes else 1
        return Forecast(search.remaining, is_under_way=True, threads=threads)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        search = task.search
        with limits.stage("decompose"):
            plan = search.advance(turn.budget, turn.threads, limits)
        if plan is not None:
            try:
                value = task.semiring.evaluate(plan.tables, task.problem.prices(), limits)
            except MemoryError:
                search.abandon(plan)
            else:
                task.run.steps += plan.tables.steps
                return Answer(value)
        if search.plans:
            return Status.ADVANCED
        is_out_of_trees = task.given is not None or turn.budget > _PATIENCE * search.least_effort
        return Status.CANNOT if is_out_of_trees else Status.ADVANCED
