"""Counts by the number of true variables, as the digits of one weighted count.

If each true variable weighs 2^b, and no count reaches that, then digit k of the total, in base 2^b,
counts the models with k true variables (Kronecker's substitution).
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from .._runtime.limits import Limits
from .factors import misfit
from .weighting import Scales


def _bytes_for(bits: int) -> int:
    return bits // 8 + 1


def by_size(shown: Iterable[int], variables: int, bits: int, limits: Limits) -> Scales:
    """The weights, for counts of at most so many bits."""
    base, one = Fraction(256 ** _bytes_for(bits)), Fraction(1)
    return Scales(
        {sign * each: base if sign > 0 else one for each in shown for sign in (1, -1)},
        variables,
        limits,
    )


def digits(total: int, bits: int, count: int) -> list[int]:
    width = _bytes_for(bits)
    if total >> 8 * width * count:
        raise misfit()
    raw = total.to_bytes(width * count, "little")
    return [int.from_bytes(raw[at : at + width], "little") for at in range(0, len(raw), width)]
