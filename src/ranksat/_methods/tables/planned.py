"""The recurrence with the paper's expectations, on the tree whose plan has the fewest steps."""

import math

from ..._decompose.plan import Plan
from ..._runtime.limits import Limits
from ..._values.semiring import Value
from ..method import UNLIMITED, Forecast, Method, Outcome, Status, Task, Turn
from .shapes import Shape
from .sums import can_add, linear_sums, parity_sums, with_axis
from .walk import Walk

_STALLED_SHARE = 0.15  # of the effort, while the search only serves the other methods
_PATIENCE = 64  # times the least effort, after which a search without any tree is given up


class PlannedTables(Method[Value]):
    """Its turns also drive the search, from whose trees the other methods take their order.

    A plan knows only the clauses. So with constraints, the walk along it takes turns too.
    """

    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._walk: Walk[Value] | None = None

    @property
    def suits(self) -> bool:
        problem = self._task.problem
        return (
            not problem.hidden
            and problem.clauses.literals >= problem.terms
            and can_add(problem.constraints)
        )

    def forecast(self) -> Forecast:
        search, cores = self._task.search, self._task.run.options.cores
        if self._walk is not None:
            return Forecast(self._walk.remaining, True, self._walk.core.next_work, threads=cores)
        if search.remaining == math.inf or self._task.problem.constraints:
            share = _STALLED_SHARE if search.is_stalled else 1
            return Forecast(least=search.least_effort, share=share)
        return Forecast(search.remaining, True, threads=cores if search.plans[0].has_lanes else 1)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        search = task.search
        if self._walk is not None:
            return self._walk.advance(turn) or Status.ADVANCED
        with limits.stage("decompose"):
            plan = search.advance(turn.budget, turn.threads, limits)
        if plan is not None:
            try:
                walk = Walk(self._shape(plan, limits), task.problem.prices(), task)
                self._walk = walk if task.problem.constraints else None
                budget = turn.budget if self._walk else UNLIMITED
                return walk.advance(turn._replace(budget=budget)) or Status.ADVANCED
            except MemoryError:
                self._walk = None
                search.abandon(plan)
        if search.plans:
            return Status.ADVANCED
        is_out_of_trees = task.given is not None or turn.budget > _PATIENCE * search.least_effort
        return Status.CANNOT if is_out_of_trees else Status.ADVANCED

    def _shape(self, plan: Plan, limits: Limits) -> Shape:
        problem = self._task.problem
        sums, axis = with_axis(linear_sums(problem.constraints))
        sums += parity_sums(problem.constraints)
        return Shape(problem.clauses, plan.tree.joins, plan.tables, sums, axis, [], limits.meter())
