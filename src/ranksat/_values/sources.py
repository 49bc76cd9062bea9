"""What a semiring can ask of a part that a method has made ready.

An answer can take long, and a method works in turns. So each question is a generator: it yields
the method's own *jobs*, is sent the result of each, and returns the answer.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from .. import _core
from .._model.solution import Assignment
from .._runtime.limits import Limits
from .._runtime.watching import watched

if TYPE_CHECKING:
    from fractions import Fraction

    from .answers import Estimate, Recorded

Value = TypeVar("Value")
Jobs: TypeAlias = Generator[Any, Any, Value]


class Unanswerable(Exception):
    """This source has no answer to that question."""


class Source:
    """Weights are in the order 1, -1, 2, -2, ... If there are none, all are one."""

    variables: int

    def whole(self, weights: Sequence[int]) -> Jobs[int]:
        """The sum over the models of the product of their weights."""
        raise Unanswerable

    def rounded(self, weights: Sequence[Fraction]) -> Jobs[Estimate]:
        raise Unanswerable

    def cheapest(self) -> Jobs[Assignment | None]:
        raise Unanswerable

    def optima(self) -> Jobs[tuple[int, int]]:
        """The least cost, and how many assignments have it."""
        raise Unanswerable

    def recorded(self) -> Jobs[Recorded]:
        raise Unanswerable


class Recipe(Generic[Value]):
    """A semiring's questions, under way. Once it is done, it has a value instead of a job."""

    def __init__(self, jobs: Jobs[Value]) -> None:
        self._jobs, self.is_done = jobs, False
        self.go_on(None)

    def go_on(self, result: object) -> None:
        """With the result of the job at hand."""
        try:
            self.job = self._jobs.send(result)
        except StopIteration as end:
            self.value: Value = end.value
            self.job, self.is_done = None, True


class Native(Source):
    """A source in the core. Its jobs are results, recurrences or calculators."""

    def __init__(
        self,
        core: _core.Circuit | _core.Shape | _core.Calculators,
        prices: Sequence[int],
        limits: Limits,
    ) -> None:
        self._core, self._prices, self._limits, self._meter = core, prices, limits, limits.meter
        self.variables = core.variables

    def whole(self, weights: Sequence[int]) -> Jobs[int]:
        if min(weights, default=0) >= 0:
            return int((yield self._core.sum_naturals(weights, self._meter())))
        from .numbers import signed

        plus, minus = yield self._core.sum_signed_naturals(signed(weights), self._meter())
        return int(plus - minus)

    def rounded(self, weights: Sequence[Fraction]) -> Jobs[Estimate]:
        """Positive and negative terms are summed apart. Each weight has been rounded once."""
        from .answers import Estimate
        from .numbers import to_wide

        wides, zero = [(to_wide(each), 1) for each in watched(weights, self._limits)], ((0, 0), 0)
        if all(each.numerator >= 0 for each in weights):
            return Estimate.of_wide(*(yield self._core.sum_rounded(wides, self._meter())))
        signs = zip(weights, wides, strict=True)
        pairs = [(wide, zero) if each > 0 else (zero, wide) for each, wide in signs]
        plus, minus = yield self._core.sum_signed_rounded(pairs, self._meter())
        return Estimate.of_wide(*plus).plus(Estimate.of_wide(*minus), -1)

    def cheapest(self) -> Jobs[Assignment | None]:
        found = yield self._core.cheapest(self._prices, self._meter())
        return None if found is None else Assignment(*found)

    def optima(self) -> Jobs[tuple[int, int]]:
        inputs = [(price, 1) for price in self._prices]
        cost, ways = yield self._core.sum_optima(inputs, self._meter())
        return cost, ways

    def recorded(self) -> Jobs[Recorded]:
        from .answers import Recorded

        return Recorded((yield self._core.record(self._meter())))
