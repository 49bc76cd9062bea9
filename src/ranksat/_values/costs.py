"""MaxSAT: the least cost with an assignment, and the number of assignments that have it."""

from collections.abc import Callable, Sequence
from operator import mul
from typing import NamedTuple, Self

from .._model.problem import Problem
from .._model.reduction import Reduction
from .._runtime.limits import Limits
from .numbers import balanced
from .semiring import Semiring, Source


class Assignment(NamedTuple):
    cost: int
    true_variables: Sequence[int]

    def literals(self, variables: int) -> list[int]:
        model = list(range(-1, -variables - 1, -1))
        for variable in self.true_variables:
            if variable <= variables:  # the others only paid for soft clauses
                model[variable - 1] = variable
        return model

    @classmethod
    def of(cls, model: Sequence[int], problem: Problem, limits: Limits) -> Self:
        """Price a model of the hard clauses."""
        variables = problem.variables
        true = [literal for literal in model if 0 < literal <= variables]
        cost = problem.cost_of(true, limits)
        if cost is None:
            raise AssertionError("a solver's model falsifies a hard clause")
        return cls(cost, true)


class Cheapest(Semiring[Assignment]):
    """Values are assignments of least cost."""

    needs_one_optimum = True

    def __init__(self, on_better: Callable[[], object] | None = None) -> None:
        self.best: Assignment | None = None  # so far
        self._on_better = on_better

    def offer(self, assignment: Assignment) -> None:
        if self.best is None or assignment.cost < self.best.cost:
            self.best = assignment
            if self._on_better is not None:
                self._on_better()

    def for_slices(self) -> "Cheapest":
        return Cheapest()

    def evaluate(self, source: Source, prices: Sequence[int], limits: Limits) -> Assignment | None:
        found = source.cheapest(prices, limits.meter())
        if found is None:
            return None
        self.offer(Assignment(*found))
        return Assignment(*found)

    def add(self, one: Assignment, other: Assignment, limits: Limits) -> Assignment:
        self.offer(other)
        return one if one.cost <= other.cost else other

    def narrowed(self, reduction: Reduction) -> list["Cheapest"]:
        """Once each part has an assignment, a better one for any part is better for the whole."""

        def pass_on() -> None:
            if all(part.best for part in parts):
                self._offer_whole(reduction, [part.best for part in parts if part.best])

        parts = [Cheapest(pass_on if self._on_better else None) for _ in reduction.parts]
        return parts

    def combine(
        self, reduction: Reduction, values: Sequence[Assignment], limits: Limits
    ) -> Assignment:
        return self._offer_whole(reduction, values)

    def _offer_whole(self, reduction: Reduction, values: Sequence[Assignment]) -> Assignment:
        true = [
            part.variables[variable - 1]
            for part, value in zip(reduction.parts, values, strict=True)
            for variable in value.true_variables
            if variable <= len(part.variables)
        ]
        cost = reduction.cost + sum(value.cost for value in values)
        self.offer(whole := Assignment(cost, reduction.completed(true)))
        return whole


class Optima(Semiring[tuple[int, int]]):
    """Values are the least cost, and how many assignments have it."""

    def evaluate(
        self, source: Source, prices: Sequence[int], limits: Limits
    ) -> tuple[int, int] | None:
        cost, ways = source.sum_optima([(price, 1) for price in prices], limits.meter())
        return (cost, ways) if ways else None

    def add(self, one: tuple[int, int], other: tuple[int, int], limits: Limits) -> tuple[int, int]:
        return (one[0], one[1] + other[1]) if one[0] == other[0] else min(one, other)

    def combine(
        self, reduction: Reduction, values: Sequence[tuple[int, int]], limits: Limits
    ) -> tuple[int, int]:
        ways = balanced(mul, [1, *(ways for _, ways in values)], limits) << reduction.free_count
        return reduction.cost + sum(cost for cost, _ in values), ways
