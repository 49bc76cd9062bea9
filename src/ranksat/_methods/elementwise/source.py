"""The answers to a semiring's questions, as evaluations of one layout."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ..._model.problem import Problem
from ..._model.solution import Assignment
from ..._values.answers import TOLERANCE, Estimate, Recorded
from ..._values.numbers import ONE
from ..._values.sources import Jobs, Source
from . import primes
from .contraction import Contractor, ExactSum, LeastCost, RoundedSum


class Contracted(Source):
    def __init__(self, contractor: Contractor, problem: Problem, cores: int) -> None:
        self._contractor, self._problem, self._cores = contractor, problem, cores
        self.variables = problem.variables
        self.primes_to_come = 0  # after the job at hand, as far as one can tell
        self.wants_results = True  # a block's job only says what each query will cost

    def whole(self, weights: Sequence[int]) -> Jobs[int]:
        most_bits = math.inf
        if not weights and self._gains_by_an_estimate():
            self.primes_to_come = self._likely_primes()
            estimate = yield from self.rounded([])
            self.primes_to_come = 0
            most_bits = math.log2(10) * max(estimate.value.adjusted() + 2, 0)
        weights = weights or [1] * (2 * self.variables)
        found: list[int] = yield ExactSum(self._contractor, weights, most_bits=most_bits)
        return found[-1]

    def rounded(self, weights: Sequence[Fraction]) -> Jobs[Estimate]:
        weights = weights or [ONE] * (2 * self.variables)
        found: list[Estimate] = yield RoundedSum(self._contractor, weights)
        return found[-1]

    def cheapest(self) -> Jobs[Assignment | None]:
        found: Assignment | None = yield LeastCost(self._contractor, self._problem.costs or ())
        return found

    def recorded(self) -> Jobs[Recorded]:
        network, variables = self._contractor.layout.network, self.variables
        self.wants_results = False
        exact = ExactSum(self._contractor, [1] * (2 * variables), derivatives=True)
        rounded = RoundedSum(self._contractor, [ONE] * (2 * variables), derivatives=True)
        loses_digits = network.subtracts or self._contractor.rounding > TOLERANCE / 2
        yield exact if loses_digits or exact.work <= rounded.work else rounded
        return Recorded.of_plan(self._contractor, variables, network.absent)

    def _gains_by_an_estimate(self) -> bool:
        """Is the count likely to be so far below 2^n that a rounded pass spares its own cost?"""

        def rounds(passes: int) -> int:
            return math.ceil(passes * self._contractor.slices / self._cores)

        spared = rounds(primes.how_many(self.variables)) - rounds(self._likely_primes())
        network = self._contractor.layout.network
        return spared > RoundedSum.weight * rounds(1) and not network.subtracts

    def _likely_primes(self) -> int:
        """For the count, if the clauses were independent. Clauses overlap, so there is a floor."""
        lengths = self._problem.clauses.length_counts().items()
        lost = sum(-count * math.log2(1 - 0.5**length) for length, count in lengths if length)
        return primes.how_many(max(self.variables - lost, self.variables / 4))
