"""Reading models off a compiled formula: all of them, random ones, or the likeliest."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from .._model.problem import Problem, code_of
from .._model.solution import Assignment
from .._runtime.limits import Limits
from .._runtime.options import Options
from .._runtime.run import Run
from .._solve.solver import Solver
from .._values.costs import Cheapest
from .completing import Completion
from .factors import misfit
from .product import Product
from .weighting import Weighting

if TYPE_CHECKING:
    from random import Random

_FIRST_RANKS, _GROWTH = 16, 8  # of the batches in which models are listed
_COST_RANGE = 2**61  # of the integers that stand for the logarithms of the weights


class Walker:
    """For one recording, and weightings of the variables that it mentions."""

    def __init__(
        self, problem: Problem, shown: Sequence[int], product: Product, options: Options
    ) -> None:
        self._problem, self._shown, self._product, self._options = problem, shown, product, options
        self._completion: Completion | None = None

    def samples(
        self, count: int, weighting: Weighting, seeds: Random, limits: Limits
    ) -> Iterator[list[int]]:
        """The total must be above zero."""
        product = self._product
        while count:
            numbers, before = [seeds.getrandbits(64) for _ in range(count)[: product.batch]], count
            for literals in product.picked(numbers, True, weighting, limits):
                limits.check()
                count -= 1
                yield self._completed(literals, limits)
            if count == before and not product.total(weighting, False, limits):
                raise misfit()

    def models(self, weighting: Weighting, limits: Limits) -> Iterator[list[int]]:
        """The weighting must have only assumptions."""
        product = self._product
        if not product.has_weight(weighting, limits):
            return
        listed, end, size = 0, 0, _FIRST_RANKS
        while listed == end:
            end, size = end + min(size, product.batch), min(size * _GROWTH, product.batch)
            for literals in product.picked(range(listed, end), False, weighting, limits):
                listed += 1
                yield self._completed(literals, limits)

    def most_likely(self, weighting: Weighting, limits: Limits) -> list[int]:
        """Some model must weigh more than zero."""
        product, recorded = self._product, self._product.recorded
        if recorded.blocks and not weighting.scales.weighted:
            for literals in product.picked([0], False, weighting, limits):
                return self._completed(literals, limits)
        weights = weighting.fractions()
        costs = _costs(weights)
        if not recorded.blocks:
            found = recorded.circuit.cheapest(costs, limits.meter())
            if found is None:
                raise misfit()
            model = Assignment(*found).literals(self._problem.variables)
            known = [each if abs(each) in product.mentioned else 0 for each in model]
            return self._completed(known, limits)
        literals = [sign * each for each in self._shown for sign in (1, -1)]
        priced = [literal for literal in literals if costs[code_of(literal)]]
        own = [costs[code_of(one)] if weights[code_of(one)] else None for one in priced]
        clauses = self._problem.clauses.followed_by([[-literal] for literal in priced])
        problem = Problem(clauses, [*[None] * len(self._problem.clauses), *own])
        problem = problem._replace(constraints=self._problem.constraints)
        run = Run(self._options._replace(engine="rank"), limits)
        best = Solver(run).solve(problem, Cheapest())
        if best is None:
            raise misfit()
        model = best.literals(problem.variables)
        return [model[each - 1] for each in self._shown]

    def _completed(self, literals: list[int], limits: Limits) -> list[int]:
        """The shown variables of a model, from a 0 for each that is not mentioned."""
        if len(self._shown) == len(literals) == len(self._product.mentioned):
            return literals
        if 0 not in (shown := [literals[each - 1] for each in self._shown]):
            return shown
        given = [each for each in literals if each and abs(each) not in self._problem.hidden]
        known = frozenset(map(abs, given))
        if self._completion is None or self._completion.known != known:
            self._completion = Completion(self._problem, known, limits)
        model = self._completion.model(given, limits)
        return [model[each - 1] for each in self._shown]


def _costs(weights: Sequence[Fraction]) -> list[int]:
    """By how much each literal is less likely than its opposite. Zero costs more than all else."""
    logarithms = [math.log(w.numerator) - math.log(w.denominator) if w else None for w in weights]
    gaps: list[float | None] = []
    for code, own in enumerate(logarithms):
        other = logarithms[code ^ 1]
        gaps.append(None if own is None else 0 if other is None else max(other - own, 0))
    penalty = _COST_RANGE // (gaps.count(None) + 1)
    unit = penalty / 2 / (sum(filter(None, gaps)) or 1)
    return [penalty if gap is None else round(gap * unit) for gap in gaps]
