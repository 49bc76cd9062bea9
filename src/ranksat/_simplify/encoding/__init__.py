"""Constraints as clauses. Each new variable is defined by the others, so every count is kept."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ... import _core
from ..._model.constraints import Constraint, Linear, Parity
from ..._model.gates import FALSE, TRUE, Gates
from ..._model.problem import Problem
from ..._runtime.limits import Limits
from .adders import Adders
from .diagram import Diagram, TooLarge
from .parity import add_parity

_MOST_PAIRWISE = 6  # literals up to which an at-most-one takes fewer clauses as pairs


def encoded(
    clauses: _core.Clauses, constraints: Sequence[Constraint], limits: Limits
) -> _core.Clauses:
    """The clauses, in their order, and then an encoding of the constraints."""
    gates = Gates(clauses.variables)
    _add_all(constraints, gates, limits)
    return gates.after(clauses)


def without_constraints(problem: Problem, limits: Limits) -> Problem:
    """A helper is hidden only if its constraint has a hidden variable."""
    gates, hidden = Gates(problem.variables), problem.hidden
    kinds: tuple[list[Constraint], ...] = [], []
    for each in problem.constraints:
        kinds[bool(hidden) and not hidden.isdisjoint(map(abs, each.literals))].append(each)
    _add_all(kinds[0], gates, limits)
    last_shown = gates.variables
    _add_all(kinds[1], gates, limits)
    hidden = hidden.union(range(last_shown + 1, gates.variables + 1))
    return problem.with_clauses(gates.clauses, gates.variables)._replace(
        hidden=hidden, constraints=()
    )


def _add_all(constraints: Sequence[Constraint], gates: Gates, limits: Limits) -> None:
    for constraint in constraints:
        limits.check()
        if isinstance(constraint, Parity):
            add_parity(constraint.literals, gates, limits)
        elif not _add_pairwise(constraint, gates):
            _add_linear(constraint, gates, limits)


def _add_pairwise(constraint: Linear, gates: Gates) -> bool:
    """Add a short at-most-one or exactly-one without helpers. False if it is something else."""
    if constraint.guard or constraint.total != len(constraint.terms):
        return False
    side = constraint if constraint.most == 1 else constraint.mirrored()
    if side.most != 1 or len(side.terms) > _MOST_PAIRWISE:
        return False
    literals = [literal for _, literal in side.terms]
    gates.clauses += ([-one, -other] for one, other in combinations(literals, 2))
    if side.least:
        gates.clauses.append(literals)
    return True


def _add_linear(constraint: Linear, gates: Gates, limits: Limits) -> None:
    """The sum is in range if it reaches `least`, and does not exceed `most`."""
    bounds = (constraint.least, constraint.most + 1)
    required = () if constraint.guard else (TRUE, FALSE)
    try:
        reaches, exceeds = Diagram(constraint.terms, limits).at_least(bounds, required, gates)
    except TooLarge:
        adders = Adders(constraint.terms, gates, limits)
        reaches, exceeds = map(adders.at_least, bounds)
    guard = constraint.guard or FALSE
    gates.add_clause([reaches, guard])
    gates.add_clause([-exceeds, guard])
    if constraint.is_equivalence:
        gates.add_clause([-reaches, exceeds, -guard])
