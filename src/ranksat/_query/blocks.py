"""The factors that are kept as a method's plan, and computed anew for each query."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .. import _core
from .._methods.elementwise.contraction import (
    Contractor,
    ExactSum,
    PreciseDerivatives,
    RoundedSum,
    scaled,
)
from .._methods.tables.shapes import Shape
from .._model.problem import code_of
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .._values.answers import Block, Estimate
from .._values.numbers import WORKING, signed, to_decimal, to_wide
from .._values.sources import Native
from .factors import Slopes, in_decimals, misfit
from .precision import are_equal
from .weighting import Weighting

_KEPT_BITS = 38  # of each precise derivative and difference. A total keeps more, as totals multiply
_TOTALS_SPARE = 20
_MOST_RANKS = 2**63  # more than any pick has


class Planned(ABC):
    """The subclasses see only the block's own literals. Their lists end with the total."""

    def __init__(self, block: Block, threads: int) -> None:
        self._literals, self._threads = block.literals, threads
        self.variables: Sequence[int] = [abs(one) for own in block.literals[::2] for one in own]
        self._has_model: bool | None = None

    @abstractmethod
    def _exact(self, weights: list[int], derivatives: bool, limits: Limits) -> list[int]: ...

    @abstractmethod
    def _rounded(
        self, weights: list[Fraction], derivatives: bool, limits: Limits
    ) -> list[Estimate] | None: ...

    @abstractmethod
    def pick(self, weighting: Weighting, picks: _core.Picks, limits: Limits) -> None: ...

    def has_weight(self, weighting: Weighting, limits: Limits) -> bool:
        allowed = [int(bool(each)) for each in self._inner(weighting.fractions())]
        if not all(allowed):
            return self._allows_a_model(allowed, limits)
        if self._has_model is None:
            self._has_model = self._allows_a_model(allowed, limits)
        return self._has_model

    def exact_total(self, weighting: Weighting, limits: Limits) -> int:
        return self._exact(self._inner(weighting.integers(limits)), False, limits)[-1]

    def rounded_total(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        found = self._rounded(self._inner(weighting.fractions()), False, limits)
        return None if found is None else Slopes(found[-1].value, {}, found[-1].share)

    def exact_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[int]:
        weights = weighting.integers(limits)
        return self._outer(self._exact(self._inner(weights), True, limits), weights)

    def precise_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal]:
        return in_decimals(self.exact_slopes(weighting, limits), weighting, limits)

    def rounded_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        weights = weighting.fractions()
        found = self._rounded(self._inner(weights), True, limits)
        if found is None:
            return None
        by_literal, error = {}, found[-1].share
        for own, derivative in zip(watched(self._literals, limits), found[:-1], strict=True):
            for literal in own:
                beside = to_decimal(_beside(literal, own, weights)) if own[1:] else 1
                by_literal[literal] = WORKING.multiply(derivative.value, beside)
                error = max(error, derivative.share)
        return Slopes(found[-1].value, by_literal, error)

    def _allows_a_model(self, allowed: list[int], limits: Limits) -> bool:
        found = self._rounded(list(map(Fraction, allowed)), False, limits)
        if found is not None and found[-1].share < 1:
            return bool(found[-1].value)
        return bool(self._exact(allowed, False, limits)[-1])

    def _outer(self, found: Sequence[int], weights: list[int]) -> Slopes[int]:
        by_literal = {
            literal: derivative * _beside(literal, own, weights)
            for own, derivative in zip(self._literals, found[:-1], strict=True)
            for literal in own
        }
        return Slopes(found[-1], by_literal)

    def _inner(self, weights: Sequence[Any]) -> list[Any]:
        """The weight of each of the block's literals: the product over those equal to it."""
        return [
            weights[code_of(own[0])] if len(own) == 1 else _beside(0, own, weights)
            for own in self._literals
        ]


def _beside(literal: int, equals: Sequence[int], weights: Sequence[Any]) -> Any:
    return math.prod(weights[code_of(each)] for each in equals if each != literal)


class Joined(Planned):
    """Of the elementwise join."""

    def __init__(self, block: Block, threads: int) -> None:
        super().__init__(block, threads)
        self._contractor: Contractor = block.plan
        self._subtracts = self._contractor.layout.network.subtracts

    def rounded_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        """A short count takes so few primes that exact numbers are the cheaper ones."""
        if not weighting.scales.weighted:
            exact = ExactSum(self._contractor, self._inner(weighting.integers(limits)))
            if exact.work <= RoundedSum(self._contractor, ()).work:
                return super().precise_slopes(weighting, limits)
        return super().rounded_slopes(weighting, limits)

    def precise_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal]:
        weights, contractor = weighting.integers(limits), self._contractor
        inner = self._inner(weights)
        job, exact = PreciseDerivatives(contractor, inner), ExactSum(contractor, inner, True)
        if job.work >= exact.work or job.bytes_per_job > limits.allowance():
            return super().precise_slopes(weighting, limits)
        found = job.run_everything(self._threads, limits)
        slopes, errors = (self._outer(each, weights) for each in zip(*found, strict=True))
        values, bounds = {0: 0, **slopes.by_literal}, {0: 0, **errors.by_literal}
        pairs = [*((one, 0) for one in slopes.by_literal), *((v, -v) for v in self.variables)]
        ties = [
            (one, other)
            for one, other in watched(pairs, limits)
            if bounds[one] + bounds[other] << _KEPT_BITS > abs(values[one] - values[other])
        ]

        def slopes_modulo(prime: int) -> dict[int, int]:
            job = ExactSum(contractor, inner, derivatives=True, modulus=prime)
            return self._outer(job.run_everything(self._threads, limits), weights).by_literal

        is_total_right = errors.total << _KEPT_BITS + _TOTALS_SPARE <= slopes.total
        if not (is_total_right and are_equal(ties, slopes_modulo)):
            return super().precise_slopes(weighting, limits)
        for one, other in ties:
            slopes.by_literal[one] = values[one] = values[other]
        return in_decimals(slopes, weighting, limits)

    def _allows_a_model(self, allowed: list[int], limits: Limits) -> bool:
        """The SAT solver mostly needs far less than a pass."""
        contractor = self._contractor
        if not self._subtracts:
            solver = _core.Solver(contractor.layout.network.clauses, limits.meter())
            literals = (sign * each for each in range(1, len(allowed) // 2 + 1) for sign in (1, -1))
            true = [-literal for literal, own in zip(literals, allowed, strict=True) if not own]
            found = solver.solve(true, int(contractor.work * contractor.slices), limits.meter())
            if found is not None:
                return found
        return super()._allows_a_model(allowed, limits)

    def _exact(self, weights: list[int], derivatives: bool, limits: Limits) -> list[int]:
        job = ExactSum(self._contractor, weights, derivatives)
        return job.run_everything(self._threads, limits)

    def _rounded(
        self, weights: list[Fraction], derivatives: bool, limits: Limits
    ) -> list[Estimate]:
        job = RoundedSum(self._contractor, weights, derivatives)
        return job.run_everything(self._threads, limits)

    def pick(self, weighting: Weighting, picks: _core.Picks, limits: Limits) -> None:
        if self._subtracts:
            self._pick_by_ranks(self._inner(weighting.integers(limits)), picks, limits)
            return
        plan, weights = self._contractor.plan, self._inner(weighting.fractions())
        if RoundedSum.entry_bytes * plan.lasting_room > limits.allowance():
            raise MemoryError
        plan.pick(list(map(scaled, weights)), self._literals, picks, self._threads, limits.meter())

    def _pick_by_ranks(self, weights: list[int], picks: _core.Picks, limits: Limits) -> None:
        """A sample is the model of a random rank."""
        from random import Random

        from .._methods.elementwise.ranks import unranked

        (total,) = self._exact(weights, False, limits)
        if total <= 0:
            raise misfit()
        ranks = {each: picks.next(each, min(total, _MOST_RANKS)) for each in range(len(picks))}
        if picks.is_random:
            ranks = {each: Random(ranks[each]).randrange(total) for each in watched(ranks, limits)}
        layout, equals = self._contractor.layout, self._literals
        for pick, codes in unranked(layout, weights, total, ranks, self._threads, limits):
            picks.set_all(pick, [literal for code in codes for literal in equals[code]])


class Walked(Planned):
    """Of the recurrence, which has been up its tree once, and so has a model."""

    def __init__(self, block: Block, threads: int) -> None:
        super().__init__(block, threads)
        self._shape: Shape = block.plan
        self._has_model = True

    def _exact(self, weights: list[int], derivatives: bool, limits: Limits) -> list[int]:
        shape = self._shape
        if not derivatives:
            return [shape.answer(Native(shape, (), limits).whole(weights), self._threads, limits)]
        found = _core.exact_table_derivatives(
            shape, signed(weights), limits.allowance(), limits.meter()
        )
        return [plus - minus for plus, minus in found]

    def _rounded(
        self, weights: list[Fraction], derivatives: bool, limits: Limits
    ) -> list[Estimate] | None:
        shape = self._shape
        if not derivatives:
            return [shape.answer(Native(shape, (), limits).rounded(weights), self._threads, limits)]
        if any(each.numerator < 0 for each in weights):
            return None
        wides = [(to_wide(each), 1) for each in watched(weights, limits)]
        found = _core.rounded_table_derivatives(shape, wides, limits.allowance(), limits.meter())
        return [Estimate.of_wide(*each) for each in watched(found, limits)]

    def pick(self, weighting: Weighting, picks: _core.Picks, limits: Limits) -> None:
        wides = list(map(to_wide, watched(self._inner(weighting.fractions()), limits)))
        _core.pick_from_tables(
            self._shape, wides, self._literals, picks, limits.allowance(), limits.meter()
        )


def factor_of(block: Block, threads: int) -> Planned:
    return (Walked if isinstance(block.plan, Shape) else Joined)(block, threads)
