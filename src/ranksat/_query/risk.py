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
from .importance import accurate_slopes, if_true_and_false, require_chances
from .product import Product
from .recordings import Recordings
from .weighting import Weighting

INFINITY = Decimal("Infinity")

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
        must_be_exact = is_exact or weighting.scales.is_signed
        result |= _exact(*given, is_exact) if must_be_exact else _rounded(*given)
    return dict(sorted(result.items()))


def _rounded(
    measure: str, product: Product, shown: frozenset[int], weighting: Weighting, limits: Limits
) -> dict[int, Decimal | Fraction]:
    slopes = accurate_slopes(product, shown, weighting, measure == "criticality", limits)
    weights = weighting.scales.fractions
    result: dict[int, Decimal | Fraction] = {}
    pairs = if_true_and_false(slopes, shown, weighting, Decimal(0), limits)
    with localcontext(WORKING):
        for variable, *totals in pairs:
            own = [to_decimal(weights[code_of(each)]) for each in (variable, -variable)]
            top, bottom = _QUOTIENTS[measure](*own, *totals)
            result[variable] = rounded(top / bottom) if bottom else INFINITY
    return result


def _exact(
    measure: str,
    product: Product,
    shown: frozenset[int],
    weighting: Weighting,
    limits: Limits,
    as_fractions: bool,
) -> dict[int, Decimal | Fraction]:
    slopes = product.exact_slopes(weighting, limits)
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
