"""The value of a network by the elementwise join, as jobs that can run anywhere, in any order."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any, Generic, TypeVar

from ... import _core
from ..._model.solution import Assignment
from ..._runtime.limits import Limits
from ..._runtime.threads import run_all
from ..._runtime.watching import watched
from ..._values.answers import DOUBLE_UNIT, TOLERANCE, Estimate
from ..._values.numbers import ONE, WORKING, from_wide, to_wide
from . import primes
from .network import Layout

Result = TypeVar("Result")

# Work is in nanoseconds, for residues. Other numbers cost their `weight` times as much.
_WORK_PER_PASS = 0.25  # of one entry
_WORK_PER_VARIABLE = 500
_BACKWARDS = 4  # the cost of all derivatives, over that of the total
# That one term suffers: two in its weight, and the sum and the two products of its step.
_ROUNDINGS_PER_VARIABLE = 5
_PRECISE_BITS = 102  # that one operation on a pair of doubles keeps
MOST_ROUNDED = TOLERANCE / DOUBLE_UNIT / _ROUNDINGS_PER_VARIABLE  # variables, for ten right digits


def least_exact_work(variables: int) -> float:
    """Of a count, even if all tables are tiny."""
    return _WORK_PER_VARIABLE * variables * primes.how_many(variables)


class Contractor:
    """A layout with its plan, which is made again after pickling."""

    def __init__(self, layout: Layout, threads: int = 1) -> None:
        self.layout = layout
        self._threads = threads  # for which the plan has lanes, at some cost in memory
        self.slices = 1 << layout.sliced

    def __reduce__(self) -> tuple[Any, ...]:
        return Contractor, (self.layout,)

    @property
    def work(self) -> float:
        """Of one pass over one slice."""
        return _WORK_PER_PASS * self.plan.passes + _WORK_PER_VARIABLE * len(self.layout.order)

    @property
    def is_narrow(self) -> bool:
        """Do the steps themselves cost more than their entries, so that no order is much better?"""
        return self.work < 2 * _WORK_PER_VARIABLE * len(self.layout.order)

    @property
    def rounding(self) -> float:
        """The most by which a rounded term is off, as a share of it."""
        return _ROUNDINGS_PER_VARIABLE * len(self.layout.order) * DOUBLE_UNIT

    @cached_property
    def plan(self) -> _core.Contraction:
        network, order, sliced = self.layout
        meter = _core.Meter(lambda: None)
        return _core.Contraction(network.clauses, order, sliced, self._threads, meter)


class Evaluation(ABC, Generic[Result]):
    """Job number j is pass j // slices over slice j % slices."""

    weight = 1.0
    entry_bytes = 8

    def __init__(self, contractor: Contractor, passes: int, derivatives: bool = False) -> None:
        self.contractor, self.derivatives = contractor, derivatives
        self.jobs = passes * contractor.slices
        self._idle: list[_core.Workspace] = []

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_idle": []}

    @property
    def work_per_job(self) -> float:
        return self.contractor.work * self.weight * (_BACKWARDS if self.derivatives else 1)

    @property
    def work(self) -> float:
        return self.jobs * self.work_per_job

    @property
    def bytes_per_job(self) -> float:
        plan = self.contractor.plan
        return self.entry_bytes * (plan.room + self.derivatives * plan.lasting_room)

    def run(self, job: int, limits: Limits, threads: int = 1) -> Any:
        """The outcome of one job."""
        limits.check_time()
        try:
            workspace = self._idle.pop()
        except IndexError:
            if self.bytes_per_job > limits.allowance():
                raise MemoryError from None
            workspace = _core.Workspace()
        round_, slice_ = divmod(job, self.contractor.slices)
        outcome = self._compute(round_, slice_, threads, workspace, limits.meter())
        self._idle.append(workspace)
        return outcome

    def run_some(self, jobs: Sequence[int], threads: int, limits: Limits) -> list[Any]:
        """Jobs side by side as far as memory allows, and the other threads within each job."""
        fitting = len(self._idle) + int(limits.allowance() / self.bytes_per_job)
        lanes = max(min(threads, len(jobs), fitting), 1)
        return run_all(lambda job, own: self.run(job, own, threads // lanes), jobs, lanes, limits)

    def run_bundle(self, jobs: Sequence[int], limits: Limits) -> list[Any]:
        """What a worker calls."""
        return self.run_some(jobs, 1, limits)

    def run_everything(self, threads: int, limits: Limits) -> Result:
        return self.result(self.run_some(range(self.jobs), threads, limits), limits)

    def _by_pass(self, outcomes: Sequence[Any]) -> list[Sequence[Any]]:
        slices = self.contractor.slices
        return [outcomes[start : start + slices] for start in range(0, self.jobs, slices)]

    @abstractmethod
    def _compute(self, round_: int, *where: Any) -> Any: ...

    @abstractmethod
    def result(self, outcomes: Sequence[Any], limits: Limits) -> Result:
        """From the outcomes of all jobs, in order."""


class ExactSum(Evaluation[list[int]]):
    """Under an integer weight for each literal, in the order 1, -1, 2, -2, ...

    The result ends with the total. With `derivatives`, the total's derivative by each of those
    weights comes first. `most_bits` bounds the total, and so spares primes. With a prime of 50
    bits as the `modulus`, the results are only residues.
    """

    def __init__(
        self,
        contractor: Contractor,
        weights: Sequence[int],
        derivatives: bool = False,
        most_bits: float = math.inf,
        modulus: int = 0,
    ) -> None:
        pairs = zip(weights[::2], weights[1::2], strict=True)
        if_free = sum(math.log2(max(abs(one) + abs(other), 1)) for one, other in pairs)
        self._modulus = modulus
        self._count = 1 if modulus else primes.how_many(min(if_free, most_bits))
        super().__init__(contractor, self._count, derivatives)
        self._literals, self._weights = len(weights), contractor.layout.network.weights(weights)
        self._are_small = max(map(abs, weights), default=0) < 2**49

    def _primes(self, count: int) -> list[int]:
        return [self._modulus] if self._modulus else primes.largest(count)

    def _compute(self, round_: int, *where: Any) -> list[int]:
        plan, prime = self.contractor.plan, self._primes(round_ + 1)[-1]
        weights = self._weights if self._are_small else [each % prime for each in self._weights]
        halving = pow(2, -self.contractor.layout.network.halved, prime)
        if not self.derivatives:
            return [int(plan.residue(prime, weights, *where)) * halving]
        found = plan.residue_derivatives(prime, weights, *where)
        return [int(each) * halving for each in (*found[: self._literals], found[-1])]

    def result(self, outcomes: Sequence[Any], limits: Limits) -> list[int]:
        by_prime = [list(map(sum, zip(*own, strict=True))) for own in self._by_pass(outcomes)]
        return primes.reconstructed(by_prime, self._primes(self._count), limits)


class RoundedSum(Evaluation[list[Estimate]]):
    """As ExactSum, in floating point.

    If terms may cancel, a second pass adds their magnitudes, which bounds the rounding error.
    """

    weight = 4.0
    entry_bytes = 16

    def __init__(
        self, contractor: Contractor, weights: Sequence[Fraction], derivatives: bool = False
    ) -> None:
        self._given, self._literals = weights, len(weights)
        is_negative = any(weight.numerator < 0 for weight in weights)
        may_cancel = is_negative or min(contractor.layout.network.signs, default=0) < 0
        super().__init__(contractor, 2 if may_cancel else 1, derivatives)

    @cached_property
    def _weights(self) -> list[list[tuple[float, int]]]:
        """For each pass. Most evaluations are only asked for their cost, so this waits."""
        network = self.contractor.layout.network
        switches = network.clauses.variables - network.own_variables
        signed = [*map(scaled, self._given), *[(1.0, 0)] * (2 * (switches - network.halved))]
        signed += [(1.0, -1)] * (2 * network.halved)
        signed += ((float(sign), 0) for sign in network.signs)
        return [signed, [(abs(mantissa), exponent) for mantissa, exponent in signed]]

    def _compute(self, round_: int, *where: Any) -> list[tuple[float, int]]:
        if not self.derivatives:
            return [self.contractor.plan.rounded(self._weights[round_], *where)]
        found = self.contractor.plan.rounded_derivatives(self._weights[round_], *where)
        return [*found[: self._literals], found[-1]]

    def result(self, outcomes: Sequence[Any], limits: Limits) -> list[Estimate]:
        by_pass = (watched(zip(*own, strict=True), limits) for own in self._by_pass(outcomes))
        sums = [list(map(_sum, own)) for own in by_pass]
        share = self.contractor.rounding
        pairs = zip(sums[0], sums[-1], strict=True)  # the last pass has the magnitudes
        return [Estimate.of(value, share, magnitude) for value, magnitude in pairs]


def scaled(weight: Fraction) -> tuple[float, int]:
    if weight is ONE:  # most are, and fractions are slow
        return 1.0, 0
    mantissa, exponent = to_wide(weight)
    return float(-mantissa if weight.numerator < 0 else mantissa), exponent


def _sum(terms: Sequence[tuple[float, int]]) -> Decimal:
    exact = (from_wide((int(one * 2**52), exponent - 52)) for one, exponent in terms if one)
    return reduce(WORKING.add, exact, Decimal(0))


class PreciseDerivatives(Evaluation[list[tuple[int, int]]]):
    """As ExactSum with derivatives, to about 90 bits. Each result comes with its greatest error."""

    weight = 8.0
    entry_bytes = 24

    def __init__(self, contractor: Contractor, weights: Sequence[int]) -> None:
        self._literals, own = len(weights), contractor.layout.network.weights(weights)
        self._weights = [list(map(_split, own))]
        if min(own) < 0:  # a second pass adds the terms' magnitudes
            self._weights.append([_split(abs(each)) for each in own])
        super().__init__(contractor, len(self._weights), derivatives=True)

    def _compute(self, round_: int, *where: Any) -> list[int]:
        found = self.contractor.plan.precise_derivatives(self._weights[round_], *where)
        return [_joined(*each) for each in (*found[: self._literals], found[-1])]

    def result(self, outcomes: Sequence[Any], limits: Limits) -> list[tuple[int, int]]:
        sums = [list(map(sum, zip(*own, strict=True))) for own in self._by_pass(outcomes)]
        network, order, _ = self.contractor.layout
        roundings = _ROUNDINGS_PER_VARIABLE * len(order) + 1
        found = []
        for value, magnitude in watched(zip(sums[0], sums[-1], strict=True), limits):
            error = magnitude * roundings >> _PRECISE_BITS + network.halved
            cut = (self.contractor.slices + 2) * bool(magnitude)  # by the shifts
            found.append((value >> network.halved, error + cut))
        return found


def _split(weight: int) -> tuple[float, float, int]:
    excess = max(weight.bit_length() - 120, 0)
    high = float(weight >> excess)
    return high, float((weight >> excess) - int(high)), excess


def _joined(high: float, low: float, exponent: int) -> int:
    """Rounded down."""
    mantissa = int(high * 2.0**120) + int(low * 2.0**120)
    return mantissa and (
        mantissa << exponent - 120 if exponent > 120 else mantissa >> 120 - exponent
    )


class LeastCost(Evaluation[Assignment | None]):
    """`costs` has one for each clause, None if it is hard."""

    MOST = 2**62 - 2  # of all costs together

    def __init__(self, contractor: Contractor, costs: Sequence[int | None]) -> None:
        super().__init__(contractor, 1)
        self._costs = [-1 if cost is None else cost for cost in costs]
        if sum(filter(None, costs)) < 2**30 - 1:
            self.weight, self.entry_bytes = 0.7, 4

    @property
    def bytes_per_job(self) -> float:
        choices = self.contractor.plan.lasting_room / 8  # one bit for each entry
        return super().bytes_per_job + choices

    def _compute(self, round_: int, *where: Any) -> Assignment | None:
        found = self.contractor.plan.cheapest(self._costs, *where)
        return None if found is None else Assignment(*found)

    def result(self, outcomes: Sequence[Any], limits: Limits) -> Assignment | None:
        return min(filter(None, outcomes), key=lambda each: each.cost, default=None)
