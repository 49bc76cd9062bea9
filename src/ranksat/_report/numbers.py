"""Numbers as text, at any size. Short integers, the usual answers, need no imports."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from .._runtime.limits import Limits

if TYPE_CHECKING:
    from .._model.statement import Rational
    from .._values.numbers import Number

_PLAIN_BITS = 2_000  # `str` may refuse more than 640 digits, and is quadratic before Python 3.12
_SHARE_DIGITS = 12  # as many as a rounded count has


def as_text(number: Number | float, limits: Limits) -> str:
    """An integer or a fraction in full, and any other number rounded."""
    if isinstance(number, int):
        return _digits(number, limits)
    if isinstance(number, float):  # a share: it reads 1 only if it is
        text = f"{number:.{_SHARE_DIGITS}g}"
        return repr(number) if text == "1" and number != 1 else text
    from decimal import Decimal

    if isinstance(number, Decimal):
        return f"{number:e}" if number else "0"
    return f"{_digits(number.numerator, limits)}/{_digits(number.denominator, limits)}"


def as_decimal(cost: Rational) -> str:
    """In full, and without an exponent. The costs in a file are decimals, so it ends."""
    if isinstance(cost, int) and cost.bit_length() <= _PLAIN_BITS:
        return str(cost)
    from decimal import Context

    digits = cost.numerator.bit_length() + cost.denominator.bit_length()  # more than enough
    return f"{Context(prec=digits).divide(cost.numerator, cost.denominator):f}"


def _digits(number: int, limits: Limits) -> str:
    """Split the bits in halves, and let the decimal module's fast products put them together."""
    if number.bit_length() <= _PLAIN_BITS:
        return str(number)
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    powers = [Decimal(2**_PLAIN_BITS)]  # for each level, what the high half is multiplied by
    while _PLAIN_BITS << len(powers) < number.bit_length():
        limits.check()
        powers.append(exact.multiply(powers[-1], powers[-1]))

    def convert(part: int, level: int) -> Decimal:
        if level < 0 or not part:
            return Decimal(part)
        limits.check()
        bits = _PLAIN_BITS << level
        high = convert(part >> bits, level - 1)
        low = convert(part & ((1 << bits) - 1), level - 1)
        return exact.add(exact.multiply(high, powers[level]), low)

    sign = "-" if number < 0 else ""
    return f"{sign}{convert(abs(number), len(powers) - 1):f}"


def log10(number: Number) -> float:
    """The logarithm of the absolute value, also where that is too large for a float."""
    if not number:
        return -math.inf
    if isinstance(number, int):
        return math.log10(abs(number))
    from decimal import Decimal

    from .._values.numbers import WORKING, to_decimal

    decimal = number if isinstance(number, Decimal) else to_decimal(number)
    return float(WORKING.log10(WORKING.abs(decimal)))
