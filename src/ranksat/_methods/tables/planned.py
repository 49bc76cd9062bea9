"""The recurrence with the paper's expectations, on the tree whose plan has the fewest steps."""

from __future__ import annotations

import math

from ..._values.semiring import Value
from ..method import UNLIMITED, Forecast, Method, Outcome, Status, Task, Turn
from .shapes import Shape
from .walk import Walk

_STALLED_SHARE = 0.25  # of the effort, while the search only serves the other methods
_PATIENCE = 64  # times the least effort, after which a search without any tree is given up


class PlannedTables(Method[Value]):
    """Its turns also drive the search, from whose trees the other methods take their order."""

    def __init__(self, task: Task[Value]) -> None:
        self._task = task

    @property
    def suits(self) -> bool:
        return not self._task.problem.hidden

    def forecast(self) -> Forecast:
        search = self._task.search
        if search.remaining == math.inf:
            share = _STALLED_SHARE if search.is_stalled else 1
            return Forecast(least=search.least_effort, share=share)
        threads = self._task.run.options.cores if search.plans[0].has_lanes else 1
        return Forecast(search.remaining, is_under_way=True, threads=threads)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        search, problem = task.search, task.problem
        with limits.stage("decompose"):
            plan = search.advance(turn.budget, turn.threads, limits)
        if plan is not None:
            try:
                shape = Shape(
                    problem.clauses, plan.tree.joins, plan.tables, [], None, [], limits.meter()
                )
                answer = Walk(shape, problem.prices(), task).advance(
                    turn._replace(budget=UNLIMITED)
                )
                return answer or Status.CANNOT
            except MemoryError:
                search.abandon(plan)
        if search.plans:
            return Status.ADVANCED
        is_out_of_trees = task.given is not None or turn.budget > _PATIENCE * search.least_effort
        return Status.CANNOT if is_out_of_trees else Status.ADVANCED
