"""Totals, shares, derivatives and models of a recorded formula: the product of its factors."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from operator import mul

from .. import _core
from .._model.problem import code_of
from .._runtime.limits import Limits
from .._runtime.watching import balanced, watched
from .._values.answers import TOLERANCE, Recorded
from .._values.numbers import WORKING, times, to_decimal
from .._values.numbers import Number as AnyNumber
from .blocks import Planned, factor_of
from .factors import Factor, Gates, Number, Slopes, misfit
from .weighting import Weighting

_GATES_BATCH, _BLOCKS_BATCH = 2**16, 2**25  # literals, of a byte each
_LITERALS_PER_PICK = 200  # that take as much memory as its state


class Product:
    def __init__(self, recorded: Recorded, threads: int, limits: Limits) -> None:
        self.recorded = recorded
        self.gates = Gates(recorded.circuit, limits)
        blocks = [factor_of(block, threads) for block in recorded.blocks]
        self._pickers: list[Gates | Planned] = [self.gates, *blocks]
        self._factors: Sequence[Factor] = self._pickers
        self.mentioned = frozenset().union(*(factor.variables for factor in self._factors))
        self._latest_slopes: tuple[object, dict[int, int]] | None = None

    def missing(self, variables: frozenset[int]) -> frozenset[int]:
        """Those of the variables about which this recording knows nothing."""
        return variables - self.mentioned if self.recorded.circuit.root else frozenset()

    @property
    def batch(self) -> int:
        """How many picks should share a pass. Those of a circuit have nothing to gain by it."""
        literals = _BLOCKS_BATCH if self.recorded.blocks else _GATES_BATCH
        return literals // (self.recorded.circuit.variables + _LITERALS_PER_PICK) + 1

    def has_weight(self, weighting: Weighting, limits: Limits) -> bool:
        """Is there a model none of whose literals weighs zero? No weight may be negative."""
        return all(factor.has_weight(weighting, limits) for factor in self._pickers)

    def picked(
        self, numbers: Sequence[int], is_random: bool, weighting: Weighting, limits: Limits
    ) -> Iterator[list[int]]:
        """The models with these seeds or ranks, with 0 for each variable that is not mentioned.

        A rank past the last gives none, and so does a rare seed: see picks.hpp.
        """
        picks = _core.Picks(self.recorded.circuit.variables, numbers, is_random)
        for factor in self._pickers:
            factor.pick(weighting, picks, limits)
        return (model for model in map(picks.model, range(len(picks))) if model is not None)

    def total(self, weighting: Weighting, is_exact: bool, limits: Limits) -> AnyNumber:
        found = None if is_exact else self.rounded_total(weighting, limits)
        if found is not None and self.gates.error.is_within(TOLERANCE - found.error, limits):
            return found.total
        total, scales = self.exact_total(weighting, limits), weighting.scales
        return times(total, scales.integers(limits)[1], limits) if scales.weighted else total

    def exact_total(self, weighting: Weighting, limits: Limits) -> int:
        """In the weighting's integers."""
        totals = [factor.exact_total(weighting, limits) for factor in self._factors]
        total: int = balanced(mul, totals, limits)
        return total

    def rounded_total(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        """Its error is that of the blocks. The gates add theirs."""
        found = [factor.rounded_total(weighting, limits) for factor in self._factors]
        totals = [each for each in found if each is not None]
        if len(totals) < len(found):
            return None
        total = balanced(WORKING.multiply, [each.total for each in totals], limits)
        return Slopes(total, {}, sum(each.error for each in totals))

    def shares(
        self, weighting: Weighting, is_exact: bool, limits: Limits
    ) -> dict[int, float | Fraction] | None:
        """Of each variable that is mentioned. None if the total is zero."""
        shares: dict[int, float | Fraction] = {}
        for factor in self._factors:
            own = None if is_exact else _rounded_shares(factor, weighting, limits)
            if own is None:
                own = _exact_shares(factor, weighting, is_exact, limits)
            if own is None:
                return None
            shares |= own
        return shares

    def whole_slopes(self, weighting: Weighting, is_exact: bool, limits: Limits) -> dict[int, int]:
        """The derivatives of the product in the weighting's integers, exact or at least precise.

        They are slow to find, and several measures of importance follow from the same ones.
        """
        if self._latest_slopes is None or self._latest_slopes[0] != (weighting, is_exact):
            found = [
                (each.exact_slopes if is_exact else each.precise_slopes)(weighting, limits)
                for each in self._factors
            ]
            slopes = of_product(found, mul, 1, limits).by_literal
            self._latest_slopes = (weighting, is_exact), slopes
        return self._latest_slopes[1]

    def rounded_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        """Their error is that of the blocks. The gates add theirs."""
        found = []
        for factor in self._factors:
            slopes = factor.rounded_slopes(weighting, limits)
            if slopes is None:
                return None
            found.append(slopes)
        return of_product(found, WORKING.multiply, Decimal(1), limits)


class Chances(Product):
    """The shares and derivatives only of some unweighted variables, whose chances are known.

    Unless the query is exact, it is enough that their distances from 0, 1/2 and 1 have ten digits.
    """

    def __init__(self, product: Product, chances: Mapping[int, Fraction]) -> None:
        vars(self).update(vars(product))
        self._chances = chances

    def shares(
        self, weighting: Weighting, is_exact: bool, limits: Limits
    ) -> dict[int, float | Fraction]:
        listed = watched(self._chances.items(), limits)
        return {
            each: own if is_exact else _as_float(*own.as_integer_ratio()) for each, own in listed
        }

    def whole_slopes(self, weighting: Weighting, is_exact: bool, limits: Limits) -> dict[int, int]:
        total, slopes = self.exact_total(weighting, limits), {}
        for variable, chance in watched(self._chances.items(), limits):
            slopes[variable] = (2 * total * chance.numerator // chance.denominator + 1) // 2
            slopes[-variable] = total - slopes[variable]
        return slopes

    def rounded_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        found = self.rounded_total(weighting, limits)
        if found is None:
            return None
        by_literal = {
            literal: WORKING.multiply(found.total, to_decimal(own))
            for variable, chance in watched(self._chances.items(), limits)
            for literal, own in ((variable, chance), (-variable, 1 - chance))
        }
        return found._replace(by_literal=by_literal)


def of_product(
    factors: Sequence[Slopes[Number]],
    multiply: Callable[[Number, Number], Number],
    one: Number,
    limits: Limits,
) -> Slopes[Number]:
    totals = [factor.total for factor in factors]
    before = list(accumulate(totals, multiply, initial=one))
    after = list(accumulate(reversed(totals), multiply, initial=one))[::-1]
    result: dict[int, Number] = {}
    for at, factor in enumerate(factors):
        others = multiply(before[at], after[at + 1])
        for literal, own in watched(factor.by_literal.items(), limits):
            result[literal] = multiply(own, others)
    return Slopes(before[-1], result, sum(factor.error for factor in factors))


def _rounded_shares(
    factor: Factor, weighting: Weighting, limits: Limits
) -> dict[int, float | Fraction] | None:
    """None if the total is zero, or rounding is not good enough."""
    if weighting.scales.is_signed:
        return None
    if isinstance(factor, Gates):
        valuation = factor.valuation(weighting, False, limits)
        has_weight = valuation.total_without([], limits.meter())[0]
        if not (has_weight and factor.error.is_within(TOLERANCE / 2, limits)):
            return None
        listed = valuation.marginals(limits.meter())
        return {variable: listed[variable - 1] for variable in factor.variables}
    slopes, weights = factor.rounded_slopes(weighting, limits), weighting.fractions()
    if slopes is None or not slopes.total or slopes.error > TOLERANCE / 2:
        return None
    shares: dict[int, float | Fraction] = {}
    for variable in watched(factor.variables, limits):
        if_true, if_false = (
            WORKING.multiply(slopes.by_literal[literal], to_decimal(weights[code_of(literal)]))
            for literal in (variable, -variable)
        )
        if not (whole := WORKING.add(if_true, if_false)):
            raise misfit()
        share = float(WORKING.divide(if_true, whole))
        is_certain = not (if_true and if_false)
        shares[variable] = share if is_certain else _off_the_ends(share, 0.5)
    return shares


def _exact_shares(
    factor: Factor, weighting: Weighting, as_fractions: bool, limits: Limits
) -> dict[int, float | Fraction] | None:
    slopes = (factor.exact_slopes if as_fractions else factor.precise_slopes)(weighting, limits)
    weights = weighting.integers(limits)
    if not slopes.total:
        return None
    shares: dict[int, float | Fraction] = {}
    for variable in factor.variables:
        limits.check()
        part, rest = (
            slopes.by_literal[one] * weights[code_of(one)] for one in (variable, -variable)
        )
        if not part + rest:
            raise misfit()
        shares[variable] = (Fraction if as_fractions else _as_float)(part, part + rest)
    return shares


def _as_float(part: int, whole: int) -> float:
    """It is 0 or 1 only if that is exact."""
    near = part / whole
    if near not in (0, 1) or part == int(near) * whole:
        return near
    is_above = (part - int(near) * whole > 0) == (whole > 0)
    return _off_the_ends(near, math.inf if is_above else -math.inf)


def _off_the_ends(share: float, towards: float) -> float:
    return math.nextafter(share, towards) if share in (0, 1) else share
