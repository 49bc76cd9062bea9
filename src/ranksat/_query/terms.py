"""Reading models off the terms of a DNF, which needs no recording."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, islice
from typing import TYPE_CHECKING

from .._model.problem import Problem, code_of, unpacked
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .weighting import Weighting

if TYPE_CHECKING:
    from random import Random


class Terms:
    """It answers as a Walker does. `others` has a clause against each term."""

    def __init__(self, others: Problem, limits: Limits) -> None:
        clauses = watched(unpacked(others.rewrite([], [], limits)[0].clauses), limits)
        self._terms = [frozenset(-literal for literal in clause) for clause in clauses]
        self._variables = range(1, others.variables + 1)

    def samples(
        self, count: int, weighting: Weighting, seeds: Random, limits: Limits
    ) -> Iterator[list[int]]:
        """Karp and Luby's way: draw a term, then a model of it, which counts if it is its first."""
        weights = weighting.integers(limits)
        odds = list(zip(self._variables, weights[::2], weights[1::2], strict=True))
        sums = [if_true + if_false for _, if_true, if_false in odds]
        chances = self._shares(weights, sums, limits)
        unit = math.lcm(*(each.denominator for each in chances))
        ends = list(accumulate(int(each * unit) for each in watched(chances, limits)))
        while count:
            limits.check()
            first = bisect(ends, seeds.randrange(ends[-1]))
            model = [each if seeds.randrange(a + b) < a else -each for each, a, b in odds]
            true = set(_with(self._terms[first], model))
            if not any(map(true.issuperset, islice(self._terms, first))):
                count -= 1
                yield model

    def models(self, weighting: Weighting, limits: Limits) -> Iterator[list[int]]:
        """Depth first. A literal is tried only if some term allows it."""
        false = {-literal for literal in weighting.assumed}
        if not false.isdisjoint(weighting.assumed):
            return
        model: list[int] = []
        pending = [(0, [term for term in self._terms if term.isdisjoint(false)])]
        while pending:
            limits.check()
            literal, terms = pending.pop()
            if not terms:
                continue
            model[abs(literal) - 1 :] = [literal] if literal else []
            if len(model) == len(self._variables):
                yield list(model)
                continue
            for one in {len(model) + 1, -len(model) - 1} - false:
                pending.append((one, [term for term in terms if -one not in term]))

    def most_likely(self, weighting: Weighting, limits: Limits) -> list[int]:
        weights = weighting.integers(limits)
        shares = self._shares(weights, list(map(max, weights[::2], weights[1::2])), limits)
        likelier = [
            max(-each, each, key=lambda one: weights[code_of(one)]) for each in self._variables
        ]
        return _with(self._terms[shares.index(max(shares))], likelier)

    def _shares(self, weights: list[int], wholes: list[int], limits: Limits) -> list[Fraction]:
        """For each term, the product of its literals' weights, each over its variable's whole."""
        return [
            Fraction(
                math.prod(weights[code_of(one)] for one in term),
                math.prod(wholes[abs(one) - 1] for one in term),
            )
            for term in watched(self._terms, limits)
        ]


def _with(term: frozenset[int], model: list[int]) -> list[int]:
    """Changes the model."""
    for literal in term:
        model[abs(literal) - 1] = literal
    return model
