"""Derivatives whose differences keep their digits, where those of rounded ones would cancel."""

from collections.abc import Callable, Iterable, Mapping
from decimal import MAX_PREC, Decimal

from .._methods.elementwise import primes
from .._values.numbers import WORKING, context, to_decimal

UNROUNDED = context(MAX_PREC)
_WITNESSES = 2  # of 1.6e13 primes, fewer than b / 49 divide a number of b bits


def are_equal(
    pairs: Iterable[tuple[int, int]], slopes_modulo: Callable[[int], Mapping[int, int]]
) -> bool:
    """Do the two literals of each pair have one derivative? That of the literal 0 is zero.

    No is certain. Yes is wrong with a chance below (b / 8e14)^2, if the numbers have b bits.
    """
    listed = list(pairs)
    for _ in range(_WITNESSES if listed else 0):
        prime = primes.at_random()
        slopes = {0: 0, **slopes_modulo(prime)}
        if any((slopes[one] - slopes[other]) % prime for one, other in listed):
            return False
    return True


def apart(one: int, other: int, unit: Decimal) -> tuple[Decimal, Decimal]:
    """Both times the unit. If they are close, the first has more digits, for their difference."""
    second = WORKING.multiply(to_decimal(other), unit)
    if one == other:
        return second, second
    if abs(one - other) >= min(one, other):
        return WORKING.multiply(to_decimal(one), unit), second
    return UNROUNDED.add(second, WORKING.multiply(to_decimal(one - other), unit)), second
