"""At-most-one groups that are written as a clause for each pair, rewritten as ladders.

The pairs tie all of a group's variables together. A ladder passes one bit along them instead:
whether one has been true so far.
"""

from __future__ import annotations

import math
from collections import defaultdict

from ... import _core
from ..._model.problem import Problem, unpacked
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..rules import Freedom
from . import thorough
from .form import Form, with_helpers

_WORK_PER_LITERAL = 700
_LEAST_PAIRS = 4  # binary clauses for each variable; a large at-most-one group has more
_SMALLEST = 8  # of a group; a smaller one is no burden
_WORTHWHILE = 0.8  # of the clauses, above which the two forms would be much alike


def with_ladders(clauses: _core.Clauses, limits: Limits) -> _core.Clauses | None:
    """Clauses with the same count, whose new variables are defined. None if little is gained."""
    limits.spend(_WORK_PER_LITERAL * clauses.literals)
    excludes: dict[int, set[int]] = defaultdict(set)
    longer: dict[frozenset[int], list[int]] = {}
    for clause in unpacked(clauses):
        if len(clause) == 2:
            excludes[-clause[0]].add(-clause[1])
            excludes[-clause[1]].add(-clause[0])
        else:
            longer[frozenset(clause)] = clause
    result: list[list[int]] = []
    variables = clauses.variables
    for literal in sorted(excludes, key=abs):
        while len(group := _group_of(literal, excludes)) >= _SMALLEST:
            limits.check()
            for member in group:
                excludes[member].difference_update(group)
            needs_one = longer.pop(frozenset(group), None) is not None
            result += _ladder(sorted(group, key=abs), needs_one, variables)
            variables += len(group) - 2
    result += longer.values()
    result += ([-one, -other] for one, own in excludes.items() for other in own if one < other)
    if len(result) > _WORTHWHILE * len(clauses):
        return None
    return _core.Clauses(variables, result)


def _group_of(literal: int, excludes: dict[int, set[int]]) -> list[int]:
    """Literals that all exclude each other, found greedily."""
    group, candidates = [literal], excludes[literal]
    while candidates and len(group) + len(candidates) >= _SMALLEST:
        group.append(min(candidates, key=abs))
        candidates = candidates & excludes[group[-1]]
    return group


def _ladder(group: list[int], needs_one: bool, last_variable: int) -> list[list[int]]:
    clauses: list[list[int]] = []
    so_far = group[0]
    for either, literal in enumerate(group[1:-1], last_variable + 1):
        clauses += [-so_far, -literal], [-either, so_far, literal]
        clauses += [either, -so_far], [either, -literal]
        so_far = either
    if needs_one:
        clauses.append([so_far, group[-1]])
    return [*clauses, [-so_far, -group[-1]]]


def _rewrite(problem: Problem, _: Freedom, __: int, limits: Limits) -> Reduction | None:
    return with_helpers(with_ladders(problem.clauses, limits), problem, limits)


def _price(problem: Problem) -> float:
    is_dense = problem.clauses.length_counts().get(2, 0) > _LEAST_PAIRS * problem.variables
    if problem.costs is not None or problem.hidden or not is_dense:
        return math.inf
    return max(4 * thorough.price(problem), thorough.DEFINING_EFFORT / 4)


FORM = Form("ladders", _rewrite, _price, supersedes=False)
