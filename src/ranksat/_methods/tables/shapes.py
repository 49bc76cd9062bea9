"""One shape after another for the recurrence: a tree, with the problem's constraints on it."""

from collections.abc import Sequence

from ... import _core
from ..._decompose.forest import Forest
from ..._model.problem import Problem, code_of
from ..._runtime.limits import Limits
from ..._values.sources import Jobs, Recipe, Value
from ..method import UNLIMITED
from .orders import Order, Orders
from .sums import Sum, chained, linear_sums, parity_sums, trellis, with_axis

_NESTED = 8  # linear terms for each variable, from which constraints may lie one within the other
_LONG_ROW = 2**16  # sums, of which other constraints may leave hardly any in each row


class Shape(_core.Shape):
    """It keeps what it was made of, so that it can be saved."""

    def __init__(
        self,
        clauses: _core.Clauses,
        joins: Sequence[int],
        plan: _core.Plan | None,
        sums: Sequence[Sum],
        axis: Sum | None,
        hidden: Sequence[int],
        meter: _core.Meter,
        soft: Sequence[int] = (),
    ) -> None:
        super().__init__(clauses, joins, plan, sums, axis, hidden, meter, soft)
        self.clauses, self.joins, self.is_planned = clauses, joins, plan is not None
        self.sums, self.axis, self.hidden = sums, axis, hidden

    @staticmethod
    def answer(jobs: Jobs[Value], threads: int, limits: Limits) -> Value:
        """To a question about a shape, with each of its recurrences run without a pause."""
        recipe, meter = Recipe(jobs), limits.meter()
        while not recipe.is_done:
            recipe.job.advance(UNLIMITED, limits.allowance(), threads, meter)
            if not recipe.job.is_done:
                raise MemoryError
            recipe.go_on(recipe.job.result(meter))
        return recipe.value


class Shapes:
    def __init__(self, problem: Problem, seed: int, limits: Limits) -> None:
        problem, self.prices = _without_soft_units(problem.rewrite([], [], limits)[0], limits)
        self._problem = problem
        self._soft = (
            [cost or 0 for cost in problem.costs] if problem.costs and any(problem.costs) else []
        )
        self._sums = linear_sums(problem.constraints)
        self._parities = parity_sums(problem.constraints)
        self._is_nested = sum(len(each.terms) for each in self._sums) > _NESTED * problem.variables
        self._orders = Orders(problem, seed, limits)
        self._builders = self._orders.builders(self._is_nested)  # that are left
        self._tried: list[Order] = []
        self._waiting: list[Shape] = []  # of the latest order

    @property
    def has_more(self) -> bool:
        return bool(self._builders or self._waiting)

    def next(self, limits: Limits) -> Shape | None:
        """None if the next builder has nothing new. May raise Unsatisfiable."""
        if not self._waiting:
            self._waiting = self._of_order(self._builders.pop(0)(limits), limits)
        return self._waiting.pop() if self._waiting else None

    def _of_order(self, order: Order | None, limits: Limits) -> list[Shape]:
        order = list(order) if isinstance(order, range) else order
        if order is None or order in self._tried:
            return []
        self._tried.append(order)
        if isinstance(order, Forest):
            return self._of_forest(order, self._sums, self._parities, limits)
        sums = chained(self._sums, order, limits) if self._is_nested else self._sums
        has_checks = len(sums) < len(self._sums)  # which a run might skip
        forest = Forest.line(order) if has_checks else self._orders.in_runs(order, limits)
        return self._of_forest(forest, sums, trellis(self._parities, order, limits), limits)

    def _of_forest(
        self, forest: Forest, sums: list[Sum], parities: list[Sum], limits: Limits
    ) -> list[Shape]:
        """Where a long axis may be mostly zeros, it also races as a field."""
        clauses, hidden = self._problem.clauses, sorted(self._problem.hidden)
        joins = _core.tree_of_forest(clauses, *forest, limits.meter(), self._soft)
        ways = [(sums, None) if hidden else with_axis(sums)]
        others, axis = ways[0]
        if axis and axis.most >= _LONG_ROW and (others or parities or len(clauses)):
            ways.append((sums, None))
        return [
            Shape(clauses, joins, None, fields + parities, axis, hidden, limits.meter(), self._soft)
            for fields, axis in ways
        ]


def _without_soft_units(problem: Problem, limits: Limits) -> tuple[Problem, list[int]]:
    """They become the cost of each literal. An empty clause is false under both of any two."""
    if problem.costs is None:
        return problem, []
    prices, lengths = [0] * (2 * problem.variables), problem.clauses.lengths()
    is_kept = [
        cost is None or (cost > 0 and lengths[at] > 1) for at, cost in enumerate(problem.costs)
    ]
    for at, cost in enumerate(problem.costs):
        if cost and not is_kept[at]:
            for literal in problem.clauses[at] or (1, -1):
                prices[code_of(-literal)] += cost
    return problem.where(bytes(is_kept), limits), prices
