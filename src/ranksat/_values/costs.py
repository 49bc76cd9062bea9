"""MaxSAT: the least cost with an assignment, and the number of assignments that have it."""

from collections.abc import Callable, Sequence
from operator import mul

from .._model.reduction import Reduction
from .._model.solution import Assignment
from .._runtime.limits import Limits
from .._runtime.watching import balanced
from .semiring import Semiring
from .sources import Jobs, Source


class Cheapest(Semiring[Assignment]):
    """Values are assignments of least cost."""

    needs_one_optimum = True

    def __init__(self, on_better: Callable[[], object] | None = None) -> None:
        self._on_better = on_better

    def offer(self, value: Assignment) -> None:
        if self.best is None or value.cost < self.best.cost:
            self.best = value
            if self._on_better is not None:
                self._on_better()

    def for_slices(self) -> "Cheapest":
        return Cheapest()

    def evaluate(self, source: Source, limits: Limits) -> Jobs[Assignment | None]:
        if found := (yield from source.cheapest()):
            self.offer(found)
        return found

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

    def evaluate(self, source: Source, limits: Limits) -> Jobs[tuple[int, int] | None]:
        cost, ways = yield from source.optima()
        return (cost, ways) if ways else None

    def add(self, one: tuple[int, int], other: tuple[int, int], limits: Limits) -> tuple[int, int]:
        return (one[0], one[1] + other[1]) if one[0] == other[0] else min(one, other)

    def combine(
        self, reduction: Reduction, values: Sequence[tuple[int, int]], limits: Limits
    ) -> tuple[int, int]:
        ways = balanced(mul, [1, *(ways for _, ways in values)], limits) << reduction.free_count
        return reduction.cost + sum(cost for cost, _ in values), ways
