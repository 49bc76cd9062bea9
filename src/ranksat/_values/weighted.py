"""Weighted counting: exactly, or in floating point with a 64-bit mantissa and a wide exponent."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from operator import mul
from typing import NamedTuple, Self

from .._model.reduction import Reduction
from .._runtime.limits import Limits
from .numbers import (
    ONE,
    WORKING,
    Weights,
    as_integers,
    balanced,
    from_wide,
    literal_weights,
    signed,
    to_decimal,
    to_wide,
)
from .semiring import Semiring, Source, Value

_CANCELLATION = 1_000  # how much larger than a sum its terms may be, before it is done exactly


def _has_model(source: Source, limits: Limits) -> bool:
    return source.sum_wides([], limits.meter())[0] != 0


class _Weighted(Semiring[Value]):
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

    def evaluate(self, source: Source, prices: Sequence[int], limits: Limits) -> Fraction | None:
        integers, scale = as_integers(literal_weights(self.weights, source.variables), limits)
        if min(integers, default=0) < 0:
            plus, minus = source.sum_signed_naturals(signed(integers), limits.meter())
        else:
            plus, minus = source.sum_naturals(integers, limits.meter()), 0
        return (plus - minus) * scale if plus or minus or _has_model(source, limits) else None

    def add(self, one: Fraction, other: Fraction, limits: Limits) -> Fraction:
        return one + other

    def combine(self, reduction: Reduction, values: Sequence[Fraction], limits: Limits) -> Fraction:
        return balanced(mul, [*self._factors(reduction), *values], limits)


class Estimate(NamedTuple):
    value: Decimal
    scale: Decimal  # the rounding error is in proportion to this, not to the value

    @property
    def is_accurate(self) -> bool:
        return self.scale <= WORKING.multiply(_CANCELLATION, WORKING.abs(self.value))

    @classmethod
    def of(cls, value: Decimal) -> Self:
        return cls(value, WORKING.abs(value))


class Rounded(_Weighted[Estimate]):
    """Positive and negative terms are summed apart. If they nearly cancel, the sum is redone."""

    def evaluate(self, source: Source, prices: Sequence[int], limits: Limits) -> Estimate | None:
        weights = literal_weights(self.weights, source.variables)
        if all(weight.numerator >= 0 for weight in weights):
            total = from_wide(source.sum_wides(list(map(to_wide, weights)), limits.meter()))
            return Estimate.of(total) if total or _has_model(source, limits) else None
        pairs = [
            (to_wide(each), (0, 0)) if each > 0 else ((0, 0), to_wide(each)) for each in weights
        ]
        plus, minus = map(from_wide, source.sum_signed_wides(pairs, limits.meter()))
        estimate = Estimate(WORKING.subtract(plus, minus), WORKING.add(plus, minus))
        if estimate.value and estimate.is_accurate:
            return estimate
        exact = Exact(self.weights).evaluate(source, prices, limits)
        return None if exact is None else Estimate.of(to_decimal(exact))

    def add(self, one: Estimate, other: Estimate, limits: Limits) -> Estimate:
        return Estimate(WORKING.add(one.value, other.value), WORKING.add(one.scale, other.scale))

    def combine(self, reduction: Reduction, values: Sequence[Estimate], limits: Limits) -> Estimate:
        """A product is as accurate as its factors. One that is not spoils all that follows."""
        factors = [*map(to_decimal, self._factors(reduction)), *(each.value for each in values)]
        product = balanced(WORKING.multiply, factors, limits)
        if all(each.is_accurate for each in values):
            return Estimate.of(product)
        return Estimate(product, Decimal("Infinity"))
