"""How much each variable matters: the mean of F(it is true) - F(it is false) over the others.

That is the total's derivative by the one weight, less that by the other, where each variable's two
weights add up to one. Assumptions are part of F.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import TypeVar

from .._model.problem import code_of
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.watching import balanced, watched
from .._values.answers import TOLERANCE
from .._values.numbers import WORKING, rounded, to_decimal
from .product import Product
from .recordings import Recordings
from .sizes import by_size, digits
from .weighting import Scales, Weighting

Number = TypeVar("Number", int, Decimal)

MEASURES = ("banzhaf", "birnbaum", "shapley")

_SHAPLEY_UNIT = Decimal("1e-13")  # what the quadrature resolves
_SHAPLEY_ERROR = 2e-13  # of each of two chances, whose difference has twelve right places
# With m nodes, Gauss's rule errs by about exp(-2 m^2 / n) on a chance that depends on n variables.
_NODES_PER_ROOT = 4.7


def by_chances(
    recordings: Recordings, weighting: Weighting, is_exact: bool, limits: Limits
) -> dict[int, Decimal | Fraction]:
    """Birnbaum's measure, which under equal weights is Banzhaf's."""
    require_chances(weighting, limits)
    result: dict[int, Decimal | Fraction] = {}
    for product in recordings.covering(weighting, is_exact, limits):
        if is_exact or weighting.scales.is_signed:
            result |= _exact(product, recordings.shown, weighting, is_exact, limits)
        else:
            result |= _rounded(product, recordings.shown, weighting, limits)
    zero = Fraction(0) if is_exact else Decimal(0)
    return {variable: result.get(variable, zero) for variable in sorted(recordings.shown)}


def require_chances(weighting: Weighting, limits: Limits) -> None:
    weights = weighting.scales.fractions
    for variable in watched(sorted(weighting.scales.weighted), limits):
        if not weights[code_of(variable)] + weights[code_of(-variable)]:
            raise InputError(f"the weights of {variable} add up to zero, so they are no chances")


def accurate_slopes(
    product: Product, shown: frozenset[int], weighting: Weighting, subtracts: bool, limits: Limits
) -> dict[int, Decimal]:
    """Good enough for a quotient of two, and for a difference if the caller subtracts.

    The join's doubles nearly always lose some difference, so they are not tried for that.
    """
    slopes = None if subtracts and product.has_joins else product.rounded_slopes(weighting, limits)
    if slopes is not None:
        pairs = if_true_and_false(slopes.by_literal, shown, weighting, Decimal(0), limits)
        kept = min((_kept_share(*own) for _, *own in pairs), default=1) if subtracts else 1
        spare = TOLERANCE / 2 * kept - slopes.error
        if spare > 0 and product.gates.error.is_within(spare, limits):
            return slopes.by_literal
    return product.precise_slopes(weighting, limits).by_literal


def _kept_share(if_true: Decimal, if_false: Decimal) -> float:
    """How much of two totals is left in their difference."""
    terms = WORKING.add(WORKING.abs(if_true), WORKING.abs(if_false))
    return abs(float(WORKING.divide(WORKING.subtract(if_true, if_false), terms))) if terms else 1


def if_true_and_false(
    slopes: Mapping[int, Number],
    shown: frozenset[int],
    weighting: Weighting,
    zero: Number,
    limits: Limits,
) -> Iterator[tuple[int, Number, Number]]:
    """Each variable, with the total if it is true and if it is false."""
    false = {-literal for literal in weighting.assumed}
    for variable in watched(shown.intersection(slopes), limits):
        if_true, if_false = (zero if one in false else slopes[one] for one in (variable, -variable))
        yield variable, if_true, if_false


def _rounded(
    product: Product, shown: frozenset[int], weighting: Weighting, limits: Limits
) -> dict[int, Decimal | Fraction]:
    slopes = accurate_slopes(product, shown, weighting, True, limits)
    weights = weighting.scales.fractions
    sums = {
        each: to_decimal(weights[2 * each - 2] + weights[2 * each - 1])
        for each in watched(shown, limits)
    }
    whole = balanced(WORKING.multiply, [Decimal(1), *sums.values()], limits)
    result: dict[int, Decimal | Fraction] = {}
    for variable, *totals in if_true_and_false(slopes, shown, weighting, Decimal(0), limits):
        others = WORKING.divide(whole, sums[variable])
        result[variable] = rounded(WORKING.divide(WORKING.subtract(*totals), others))
    return result


def _exact(
    product: Product,
    shown: frozenset[int],
    weighting: Weighting,
    as_fractions: bool,
    limits: Limits,
) -> dict[int, Decimal | Fraction]:
    slopes = product.exact_slopes(weighting, limits)
    weights = weighting.scales.integers(limits)[0]
    sums = {each: weights[2 * each - 2] + weights[2 * each - 1] for each in shown}
    whole = balanced(mul, [1, *sums.values()], limits)
    result: dict[int, Decimal | Fraction] = {}
    for variable, if_true, if_false in if_true_and_false(slopes, shown, weighting, 0, limits):
        limits.check()
        part = (if_true - if_false) * sums[variable]
        if as_fractions:
            result[variable] = Fraction(part, whole)
        else:
            result[variable] = rounded(WORKING.divide(to_decimal(part), to_decimal(whole)))
    return result


def shapley(
    recordings: Recordings, assumed: list[int], is_exact: bool, limits: Limits
) -> dict[int, Decimal | Fraction]:
    """The integral of Birnbaum's measure, as all variables' chance goes from 0 to 1."""
    shown = recordings.shown
    product = recordings.mentioning(shown, limits)
    if is_exact:
        return _exact_shapley(product, recordings, assumed, limits)
    sums = dict.fromkeys(sorted(shown), Decimal(0))
    nodes = _gauss_legendre(
        min(len(shown) // 2, int(_NODES_PER_ROOT * len(shown) ** 0.5)) + 2, limits
    )
    allowed = _SHAPLEY_ERROR
    for done, (chance, width) in enumerate(nodes):
        limits.report(f"{done} of {len(nodes)} points of the integral done")
        weights = dict.fromkeys(shown, chance) | dict.fromkeys(
            (-each for each in shown), 1 - chance
        )
        weighting = Weighting(Scales(weights, recordings.problem.variables, limits), assumed)
        slopes = product.rounded_slopes(weighting, limits)
        allowed -= math.inf if slopes is None else float(width) * slopes.error
        if slopes is None or not product.gates.error.is_within(allowed, limits):
            return _in_units(_exact_shapley(product, recordings, assumed, limits))
        for variable, if_true, if_false in if_true_and_false(
            slopes.by_literal, shown, weighting, Decimal(0), limits
        ):
            difference = WORKING.subtract(if_true, if_false)
            sums[variable] = WORKING.fma(width, difference, sums[variable])
    return _in_units(sums)


def _in_units(values: Mapping[int, Decimal | Fraction]) -> dict[int, Decimal | Fraction]:
    decimals = (one if isinstance(one, Decimal) else to_decimal(one) for one in values.values())
    near = (rounded(WORKING.quantize(each, _SHAPLEY_UNIT)) or Decimal(0) for each in decimals)
    return dict(zip(values, near, strict=True))


def _exact_shapley(
    product: Product, recordings: Recordings, assumed: list[int], limits: Limits
) -> dict[int, Decimal | Fraction]:
    """In a random order, k given others precede a variable with chance k! (n - 1 - k)! / n!."""
    shown, count = recordings.shown, len(recordings.shown)
    weighting = Weighting(by_size(shown, recordings.problem.variables, count + 1, limits), assumed)
    slopes = product.exact_slopes(weighting, limits)
    factorials = list(accumulate(watched(range(1, count + 1), limits), mul, initial=1))
    orders = [factorials[k] * factorials[count - 1 - k] for k in watched(range(count), limits)]
    result: dict[int, Decimal | Fraction] = dict.fromkeys(sorted(shown), Fraction(0))
    for variable, *totals in if_true_and_false(slopes, shown, weighting, 0, limits):
        limits.check()
        if_true, if_false = (
            sum(map(mul, digits(each, count + 1, count), orders)) for each in totals
        )
        result[variable] = Fraction(if_true - if_false, factorials[count])
    return result


def _gauss_legendre(count: int, limits: Limits) -> list[tuple[Fraction, Decimal]]:
    """The nodes in (0, 1), each with its weight. Newton's method finds the polynomial's roots."""
    nodes = []
    for index in range(count):
        root = math.cos(math.pi * (index + 0.75) / (count + 0.5))
        for _ in range(6):
            limits.check()
            value, previous = root, 1.0
            for degree in range(2, count + 1):
                following = ((2 * degree - 1) * root * value - (degree - 1) * previous) / degree
                value, previous = following, value
            slope = count * (previous - root * value) / ((1 - root) * (1 + root))
            root -= value / slope
        nodes.append(((1 + Fraction(root)) / 2, Decimal(1 / ((1 - root) * (1 + root) * slope**2))))
    return nodes
