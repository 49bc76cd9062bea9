"""Conversions between Python's numbers and the core's, at any size."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from .._runtime.limits import Limits
from .._runtime.watching import watched

Number: TypeAlias = int | Decimal | Fraction
Weights: TypeAlias = Mapping[int, Fraction]  # holds both literals of a variable, or neither
Wide: TypeAlias = tuple[int, int]  # mantissa and binary exponent

DIGITS = 12  # of a rounded answer
ONE = Fraction(1)
_FACTOR_BITS = 2**14


def context(digits: int = 28) -> Context:
    return Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)


WORKING = context()


def to_wide(weight: Fraction) -> Wide:
    """The weight's absolute value, to the nearest 64-bit mantissa."""
    return _quotient(*weight.as_integer_ratio())


@lru_cache(4096)  # a fraction itself is slow to hash
def _quotient(top: int, bottom: int) -> Wide:
    top = abs(top)
    if not top:
        return 0, 0
    shift = 66 - top.bit_length() + bottom.bit_length()
    scaled = (top << shift) // bottom if shift >= 0 else top // (bottom << -shift)
    excess = scaled.bit_length() - 64
    return min((scaled >> excess - 1) + 1 >> 1, 2**64 - 1), excess - shift


def from_wide(number: Wide) -> Decimal:
    return WORKING.multiply(number[0], _power_of_two(number[1]))


@lru_cache(4096)
def _power_of_two(exponent: int) -> Decimal:
    return WORKING.power(2, exponent)


def to_decimal(number: Fraction | int) -> Decimal:
    """To the working precision, however long the number is."""

    def shortened(whole: int) -> Decimal | int:
        excess = whole.bit_length() - 128
        return from_wide((whole >> excess, excess)) if excess > 0 else whole

    return WORKING.divide(shortened(number.numerator), shortened(number.denominator))


def rounded(number: Decimal) -> Decimal:
    return context(DIGITS).normalize(number)


def presented(total: Number, multiplier: Fraction | int, is_weighted: bool, exact: bool) -> Number:
    """The total times a formula's multiplier, in the type that the caller is promised."""
    if isinstance(total, Decimal):
        return rounded(WORKING.multiply(total, to_decimal(multiplier)))
    if not is_weighted:
        return int(total * multiplier)
    return Fraction(total * multiplier) if exact else rounded(to_decimal(total * multiplier))


def literal_weights(weights: Weights, variables: int) -> list[Fraction]:
    """In the order 1, -1, 2, -2, ..."""
    return [weights.get(sign * each, ONE) for each in range(1, variables + 1) for sign in (1, -1)]


def as_integers(weights: Sequence[Fraction], limits: Limits) -> tuple[list[int], list[Fraction]]:
    """Scale each variable's two weights to coprime integers. Also returns factors that undo it."""
    scaled: list[int] = []
    factors: list[Fraction] = []
    tops = bottoms = 1
    for pair in watched(zip(weights[::2], weights[1::2], strict=True), limits):
        bottom = math.lcm(pair[0].denominator, pair[1].denominator)
        top = math.gcd(pair[0].numerator, pair[1].numerator) or 1
        scaled += (each.numerator // top * (bottom // each.denominator) for each in pair)
        tops, bottoms = tops * top, bottoms * bottom
        if tops.bit_length() + bottoms.bit_length() > _FACTOR_BITS:
            factors.append(Fraction(tops, bottoms))
            tops = bottoms = 1
    return scaled, [*factors, Fraction(tops, bottoms)]


def times(total: int, factors: Iterable[Fraction], limits: Limits) -> Fraction:
    """One factor at a time, as nothing could stop the reduction of two long numbers."""
    product = Fraction(total)
    for factor in factors:
        limits.check()
        product *= factor
    return product


def signed(integers: Sequence[int]) -> list[tuple[int, int]]:
    return [(max(each, 0), max(-each, 0)) for each in integers]
