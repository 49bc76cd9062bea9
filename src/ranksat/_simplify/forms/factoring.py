"""Factoring clauses that are a product written out, as the lineage of a database join is.

The clauses (A1 or R), (A2 or R), ... for every R of some set say the same as (g or R) for every R,
where a new variable g is defined as A1 and A2 and ... That keeps the count, and cuts the edges
between all the A and all the R.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from ... import _core
from ..._model.problem import Problem, unpacked
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..rules import Freedom
from .form import Form, with_helpers

Clause: TypeAlias = frozenset[int]

_MEAN_LENGTHS = 3.5, 20  # of the clauses of a join written out: one literal for each of its tables
_LONGEST = 40  # of a clause to look at: the work grows with the square of its length
_LEAST_SHARED = 4  # clauses, from which twins are worth a variable
_WORTHWHILE = 0.9  # of the literals, above which the two forms would be much alike
_MOST_PASSES = 12
_WORK_PER_LITERAL = 800  # in one pass


def factored(clauses: _core.Clauses, limits: Limits) -> _core.Clauses | None:
    """Clauses with the same count, whose new variables are defined. None if little is gained."""
    formula = _Factoring(clauses)
    size = clauses.literals
    for _ in range(_MOST_PASSES):
        limits.spend(_WORK_PER_LITERAL * size)
        formula.factor_products(limits)
        before, size = size, sum(map(len, formula.clauses))
        if size > _WORTHWHILE * before:
            break
    formula.merge_twins()
    if sum(map(len, formula.clauses)) > _WORTHWHILE * clauses.literals:
        return None
    return _core.Clauses(formula.variables, [*map(sorted, formula.clauses), *formula.definitions])


class _Factoring:
    def __init__(self, clauses: _core.Clauses) -> None:
        self.variables = clauses.variables
        self.clauses = dict.fromkeys(map(frozenset, unpacked(clauses)))
        self.definitions: list[list[int]] = []
        self._disjunctions: dict[Clause, int] = {}

    def factor_products(self, limits: Limits) -> None:
        """Factor products that share no clause, the largest first."""
        products = self._products(limits)
        products.sort(key=lambda pair: len(pair[0]) * len(pair[1]), reverse=True)
        for heads, tails in products:
            written_out = [head | tail for head in heads for tail in tails]
            if not all(clause in self.clauses for clause in written_out):
                continue
            for clause in written_out:
                del self.clauses[clause]
            common = frozenset.intersection(*heads)
            gate = -self._disjunction(-self._disjunction(head - common) for head in heads)
            self.clauses.update(dict.fromkeys(common | tail | {gate} for tail in tails))

    def merge_twins(self) -> None:
        """Literals that are always together, in several clauses, become one."""
        twins: dict[frozenset[Clause], list[int]] = defaultdict(list)
        for literal, own in self._holding().items():
            if len(own) >= _LEAST_SHARED:
                twins[frozenset(own)].append(literal)
        merged = {
            literal: self._disjunction(group)
            for group in twins.values()
            if len(group) > 1
            for literal in group
        }
        self.clauses = {
            frozenset(map(merged.get, clause, clause)) if len(clause) <= _LONGEST else clause: None
            for clause in self.clauses
        }

    def _holding(self) -> dict[int, list[Clause]]:
        holding: dict[int, list[Clause]] = defaultdict(list)
        for clause in self.clauses:
            if len(clause) <= _LONGEST:
                for literal in clause:
                    holding[literal].append(clause)
        return holding

    def _products(self, limits: Limits) -> list[tuple[list[Clause], frozenset[Clause]]]:
        """Heads and tails, such that each head with each tail is a clause.

        A literal's head is what all its clauses share, and its tails are the rest of each.
        """
        heads: dict[frozenset[Clause], dict[Clause, None]] = defaultdict(dict)
        for own in self._holding().values():
            if len(own) > 1:
                limits.check_time()
                head = frozenset.intersection(*own)
                heads[frozenset(clause - head for clause in own)][head] = None
        return [(list(found), tails) for tails, found in heads.items() if len(found) > 1]

    def _disjunction(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when one of these is."""
        inputs = frozenset(literals)
        if len(inputs) == 1:
            return min(inputs)
        if inputs not in self._disjunctions:
            self.variables += 1
            gate = self._disjunctions[inputs] = self.variables
            self.definitions += [[gate, -each] for each in sorted(inputs)]
            self.definitions.append([-gate, *sorted(inputs)])
        return self._disjunctions[inputs]


def _rewrite(problem: Problem, _: Freedom, __: int, limits: Limits) -> Reduction | None:
    return with_helpers(factored(problem.clauses, limits), problem, limits)


def _price(problem: Problem) -> float:
    clauses = problem.clauses
    is_plain = problem.costs is None and not problem.hidden
    if not (is_plain and _MEAN_LENGTHS[0] < clauses.literals / len(clauses) < _MEAN_LENGTHS[1]):
        return math.inf
    are_most_pairs = 2 * clauses.length_counts().get(2, 0) > len(clauses)
    return math.inf if are_most_pairs else 1_000 * clauses.literals


FORM = Form("factoring", _rewrite, _price, supersedes=False)
