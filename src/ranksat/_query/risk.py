"""The measures of risk: how the chance of the formula depends on each variable, in proportion.

Each follows from the variable's own chance, and the formula's if it is true and if it is false.
"""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

from .._model.problem import code_of
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._values.numbers import WORKING, rounded, to_decimal
from .importance import if_true_and_false, is_accurate, kept_share, require_chances
from .product import Product
from .recordings import Recordings
from .weighting import Weighting

INFINITY = Decimal("Infinity")
_KEPT_BY_A_QUOTIENT = 0.5  # of the accuracy, as the errors of its top and its bottom add up

# The top and the bottom of each quotient, from the variable's two weights and the two totals.
_QUOTIENTS: dict[str, Callable[[Any, Any, Any, Any], tuple[Any, Any]]] = {
    "criticality": lambda p, q, true, false: (p * (true - false), p * true + q * false),
    "diagnosis": lambda p, q, true, false: (p * true, p * true + q * false),
    "raw": lambda p, q, true, false: ((p + q) * true, p * true + q * false),
    "rrw": lambda p, q, true, false: (p * true + q * false, (p + q) * false),
}
MEASURES = tuple(_QUOTIENTS)


def risks(
    measure: str, recordings: Recordings, weighting: Weighting, is_exact: bool, limits: Limits
) -> dict[int, Decimal | Fraction]:
    require_chances(weighting, limits)
    result: dict[int, Decimal | Fraction] = {}
    for product in recordings.covering(weighting, is_exact, limits):
        if not product.total(weighting, False, limits):
            raise InputError(f"the chance of the formula is zero, so {measure} has no value")
        given = measure, product, recordings.shown, weighting, limits
        found = None if is_exact else _rounded(*given)
        result |= _exact(*given, is_exact) if found is None else found
    return dict(sorted(result.items()))


def _rounded(
    measure: str, product: Product, shown: frozenset[int], weighting: Weighting, limits: Limits
) -> dict[int, Decimal | Fraction] | None:
    """None if some value would lose its digits."""
    slopes, weights = product.rounded_slopes(weighting, limits), weighting.scales.fractions
    if slopes is None or weighting.scales.is_signed:
        return None
    result: dict[int, Decimal | Fraction] = {}
    kept = _KEPT_BY_A_QUOTIENT
    pairs = if_true_and_false(slopes.by_literal, shown, weighting, Decimal(0), limits)
    with localcontext(WORKING):
        for variable, *totals in pairs:
            own = [to_decimal(weights[code_of(each)]) for each in (variable, -variable)]
            if measure == "criticality" and own[0]:
                kept = min(kept, _KEPT_BY_A_QUOTIENT * kept_share(*totals))
            top, bottom = _QUOTIENTS[measure](*own, *totals)
            result[variable] = rounded(top / bottom) if bottom else INFINITY
    return result if is_accurate(slopes, kept, product, limits) else None


def _exact(
    measure: str,
    product: Product,
    shown: frozenset[int],
    weighting: Weighting,
    limits: Limits,
    as_fractions: bool,
) -> dict[int, Decimal | Fraction]:
    slopes = product.whole_slopes(weighting, as_fractions, limits)
    weights = weighting.scales.integers(limits)[0]
    result: dict[int, Decimal | Fraction] = {}
    for variable, *totals in if_true_and_false(slopes, shown, weighting, 0, limits):
        limits.check()
        own = [weights[code_of(each)] for each in (variable, -variable)]
        top, bottom = _QUOTIENTS[measure](*own, *totals)
        if not bottom:
            result[variable] = INFINITY
        elif as_fractions:
            result[variable] = Fraction(top, bottom)
        else:
            result[variable] = rounded(WORKING.divide(to_decimal(top), to_decimal(bottom)))
    return result
