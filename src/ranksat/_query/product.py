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
from .blocks import Joined, Planned, factor_of
from .factors import Factor, Gates, Number, Slopes, misfit
from .precision import UNROUNDED, apart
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
        self._latest_slopes: tuple[Weighting, Slopes[Decimal]] | None = None
        self.has_joins = any(isinstance(block, Joined) for block in blocks)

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
            if is_exact or weighting.scales.is_signed:
                own = _exact_shares(factor, weighting, is_exact, limits)
            else:
                own = _rounded_shares(factor, weighting, limits)
            if own is None:
                return None
            shares |= own
        return shares

    def exact_slopes(self, weighting: Weighting, limits: Limits) -> dict[int, int]:
        """The derivatives of the product, in the weighting's integers."""
        found = [factor.exact_slopes(weighting, limits) for factor in self._factors]
        return of_product(found, mul, 1, limits).by_literal

    def precise_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal]:
        """They are slow to find, and several measures of importance follow from the same ones."""
        if self._latest_slopes is None or self._latest_slopes[0] != weighting:
            found = [factor.precise_slopes(weighting, limits) for factor in self._factors]
            self._latest_slopes = (
                weighting,
                of_product(found, UNROUNDED.multiply, Decimal(1), limits),
            )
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

    def exact_slopes(self, weighting: Weighting, limits: Limits) -> dict[int, int]:
        total, slopes = self.exact_total(weighting, limits), {}
        for variable, chance in watched(self._chances.items(), limits):
            slopes[variable] = total * chance.numerator // chance.denominator
            slopes[-variable] = total - slopes[variable]
        return slopes

    def precise_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal]:
        total, slopes = self.total(weighting, False, limits), {}
        total = total if isinstance(total, Decimal) else to_decimal(total)
        for variable, chance in watched(self._chances.items(), limits):
            part, whole = chance.as_integer_ratio()
            unit = WORKING.divide(total, to_decimal(whole))
            slopes[variable], slopes[-variable] = apart(part, whole - part, unit)
        return Slopes(total, slopes)

    def rounded_slopes(self, weighting: Weighting, limits: Limits) -> None:
        return None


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
    """None if the total is zero."""
    if isinstance(factor, Gates) and factor.error.is_within(TOLERANCE / 2, limits):
        valuation = factor.valuation(weighting, False, limits)
        if not valuation.total_without([], limits.meter())[0]:
            return None
        listed = valuation.marginals(limits.meter())
        return {variable: listed[variable - 1] for variable in factor.variables}
    slopes = None if isinstance(factor, Gates) else factor.rounded_slopes(weighting, limits)
    if slopes is None or slopes.error > TOLERANCE / 2:
        slopes = factor.precise_slopes(weighting, limits)
    if not slopes.total:
        return None
    weights = weighting.fractions()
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
    slopes, weights = factor.exact_slopes(weighting, limits), weighting.integers(limits)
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
