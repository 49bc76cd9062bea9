"""Weighted counting: exactly, or in floating point with a bound on the error."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from operator import mul
from typing import Self

from .._model.reduction import Reduction
from .._runtime.limits import Limits
from .._runtime.watching import balanced
from .answers import DECIMAL_UNIT, Estimate
from .numbers import ONE, WORKING, Weights, as_integers, literal_weights, times, to_decimal
from .semiring import Semiring, Value
from .sources import Jobs, Source


def _has_model(source: Source) -> Jobs[bool]:
    estimate = yield from source.rounded([])
    return bool(estimate.value if estimate.is_accurate else (yield from source.whole([])))


class _Weighted(Semiring[Value]):
    can_subtract = True

    def __init__(self, weights: Weights) -> None:
        self.weights = weights

    def tracked(self, variables: int) -> list[bool]:
        weights = literal_weights(self.weights, variables)
        return [pair != (ONE, ONE) for pair in zip(weights[::2], weights[1::2], strict=True)]

    def is_removable(self, variable: int) -> bool:
        return self.weights.get(variable) == self.weights.get(-variable)

    def is_neutral(self, variable: int) -> bool:
        return self.weights.get(variable, 1) == self.weights.get(-variable, 1) == 1

    def _merged(self, reduction: Reduction) -> dict[int, Fraction]:
        merged = dict(self.weights)
        for variable, image in reduction.equal.items():
            if variable in merged:
                for sign in (1, -1):
                    merged[sign * image] = merged.get(sign * image, 1) * merged.pop(sign * variable)
        return merged

    def narrowed(self, reduction: Reduction) -> list[Self]:
        merged = self._merged(reduction)
        return [
            type(self)(
                {
                    sign * inner: merged[sign * outer]
                    for inner, outer in enumerate(part.variables, 1)
                    if outer in merged
                    for sign in (1, -1)
                }
            )
            for part in reduction.parts
        ]

    def _factors(self, reduction: Reduction) -> list[Fraction]:
        """What the removed variables contribute."""
        merged = self._merged(reduction)
        free = [
            merged[each] + merged[-each] for each in reduction.free(filter(_is_variable, merged))
        ]
        settled = [
            merged[each] for each in (*reduction.fixed, *reduction.defined) if each in merged
        ]
        return [Fraction(1 << reduction.free_count - len(free)), *free, *settled]


def _is_variable(literal: int) -> bool:
    return literal > 0


class Exact(_Weighted[Fraction]):
    has_long_numbers = True

    def evaluate(self, source: Source, limits: Limits) -> Jobs[Fraction | None]:
        integers, factors = as_integers(literal_weights(self.weights, source.variables), limits)
        total = yield from source.whole(integers)
        has_model = total or (yield from _has_model(source))
        return times(total, factors, limits) if has_model else None

    def add(self, one: Fraction, other: Fraction, limits: Limits) -> Fraction:
        return one + other

    def combine(self, reduction: Reduction, values: Sequence[Fraction], limits: Limits) -> Fraction:
        return balanced(mul, [*self._factors(reduction), *values], limits)


class Rounded(_Weighted[Estimate]):
    """A part whose ten digits are not certain is redone exactly."""

    def evaluate(self, source: Source, limits: Limits) -> Jobs[Estimate | None]:
        estimate = yield from source.rounded(literal_weights(self.weights, source.variables))
        if estimate.is_accurate:
            return estimate if estimate.value or (yield from _has_model(source)) else None
        exact = yield from Exact(self.weights).evaluate(source, limits)
        return None if exact is None else Estimate.of(to_decimal(exact))

    def add(self, one: Estimate, other: Estimate, limits: Limits) -> Estimate:
        return one.plus(other)

    def combine(self, reduction: Reduction, values: Sequence[Estimate], limits: Limits) -> Estimate:
        """The factors' shares of error add up. One that is not accurate spoils all that follows."""
        factors = [*map(to_decimal, self._factors(reduction)), *(each.value for each in values)]
        product = balanced(WORKING.multiply, factors, limits)
        if not all(each.is_accurate for each in values):
            return Estimate(product, Decimal("Infinity"))
        return Estimate.of(
            product, sum(each.share for each in values) + DECIMAL_UNIT * len(factors)
        )
