"""Weighted counting: exactly, or in floating point with a 64-bit mantissa and a wide exponent."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import Any, NamedTuple, Self, TypeAlias

from .._limits import Limits
from .._simplify.problem import Problem
from .._simplify.reduction import Reduction
from .._simplify.rules import simplify_thoroughly
from .semirings import Semiring, Source, Value, balanced

Weights: TypeAlias = Mapping[int, Fraction]  # holds both literals of a variable, or neither
Wide: TypeAlias = tuple[int, int]  # mantissa and binary exponent

DIGITS = 12  # of a rounded answer
_CANCELLATION = 1_000  # how much larger than a sum its terms may be, before it is done exactly
_ONE = Fraction(1)


def context(digits: int = 28) -> Context:
    return Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)


WORKING = context()


@lru_cache(4096)
def to_wide(weight: Fraction) -> Wide:
    """The weight's absolute value, to the nearest 64-bit mantissa."""
    top, bottom = abs(weight.numerator), weight.denominator
    if not top:
        return 0, 0
    shift = 66 - top.bit_length() + bottom.bit_length()
    scaled = (top << shift) // bottom if shift >= 0 else top // (bottom << -shift)
    excess = scaled.bit_length() - 64
    return min((scaled >> excess - 1) + 1 >> 1, 2**64 - 1), excess - shift


def from_wide(number: Wide) -> Decimal:
    return WORKING.multiply(number[0], WORKING.power(2, number[1]))


def to_decimal(number: Fraction | int) -> Decimal:
    """To the working precision, however long the number is."""

    def shortened(whole: int) -> Decimal:
        excess = max(whole.bit_length() - 128, 0)
        return from_wide((whole >> excess, excess))

    return WORKING.divide(shortened(number.numerator), shortened(number.denominator))


def rounded(number: Decimal) -> Decimal:
    return context(DIGITS).normalize(number)


def literal_weights(weights: Weights, variables: int) -> list[Fraction]:
    """In the order 1, -1, 2, -2, ..."""
    return [weights.get(sign * each, _ONE) for each in range(1, variables + 1) for sign in (1, -1)]


def as_integers(weights: Sequence[Fraction], limits: Limits) -> tuple[list[int], Fraction]:
    """Scale each variable's two weights to coprime integers. Also returns what undoes that."""
    scaled: list[int] = []
    tops, bottoms = [1], [1]
    for pair in zip(weights[::2], weights[1::2], strict=True):
        bottoms.append(math.lcm(pair[0].denominator, pair[1].denominator))
        tops.append(math.gcd(pair[0].numerator, pair[1].numerator) or 1)
        scaled += (each.numerator // tops[-1] * (bottoms[-1] // each.denominator) for each in pair)
    return scaled, Fraction(balanced(mul, tops, limits), balanced(mul, bottoms, limits))


def signed(integers: Sequence[int]) -> list[tuple[int, int]]:
    return [(max(each, 0), max(-each, 0)) for each in integers]


def _has_model(source: Source, limits: Limits) -> bool:
    return source.sum_wides([], limits.meter())[0] != 0


class _Weighted(Semiring[Value]):
    def __init__(self, weights: Weights) -> None:
        self.weights = weights

    def tracked(self, variables: int) -> list[bool]:
        weights = literal_weights(self.weights, variables)
        return [pair != (_ONE, _ONE) for pair in zip(weights[::2], weights[1::2], strict=True)]

    def simplify(self, problem: Problem, effort: int, limits: Limits) -> Reduction | None:
        weights = self.weights
        return simplify_thoroughly(
            problem, effort, limits, lambda each: weights.get(each) == weights.get(-each)
        )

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
    def of(cls, value: Decimal) -> Estimate:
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

    def question(self, problem: Problem) -> dict[str, Any] | None:
        """Ganak takes doubles, so only weights that are one without loss of range or digits."""
        if not all(weight == 0 or 1e-300 < weight < 1e300 for weight in self.weights.values()):
            return None
        return {"solver": "ganak", "weights": {one: float(w) for one, w in self.weights.items()}}

    def from_outside(self, reply: Any, problem: Problem, limits: Limits) -> Estimate | None:
        return None if reply is None else Estimate.of(from_wide(reply))
