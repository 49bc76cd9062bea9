"""Eliminating the variables that occur only in parities, stated or written out as clauses."""

import math

from ..._model.constraints import Linear, Parity
from ..._model.parities import (
    clauses_of,
    may_hold_parities,
    recognise,
    row_of,
    shortest_spans,
)
from ..._model.problem import Problem, unpacked
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..rules import Freedom, simplify
from .form import Form

_LOOKING_PER_LITERAL, _RECOGNISING_PER_LITERAL = 50, 500
_LONGEST_LEFT = 4  # of a parity that remains as clauses


def _eliminate(problem: Problem, freedom: Freedom, _: int, limits: Limits) -> Reduction | None:
    """Where all was clauses, all must remain so: None if a long parity would be left."""
    others, parities = _apart(problem, limits)
    if not parities:
        return None
    from ..gauss import Elimination

    private = {abs(one) for each in parities for one in each.literals}
    private.difference_update(
        others.where(b"\1" * len(others.clauses), limits).compacted(limits)[1]
    )
    if problem.costs is None:
        private = {each for each in private if each in problem.hidden or freedom.is_removable(each)}
    if not private:
        return None
    found = Elimination(parities, private, problem.hidden, limits)
    rest = list(found.rest())
    clauses = [each for each in rest if isinstance(each, list)]
    parities = [each for each in rest if isinstance(each, Parity)]
    if not problem.constraints:
        written = _written_out(parities, limits)
        if written is None:
            return None
        clauses, parities = clauses + written, []
    others = others.with_clauses(clauses)._replace(constraints=[*others.constraints, *parities])
    reduction = simplify(others, limits)
    reduction.defined += found.gone
    reduction.fill_in = found.fill_in
    return reduction if found.gone else None


def _apart(problem: Problem, limits: Limits) -> tuple[Problem, list[Parity]]:
    """The problem without its parities, and those."""
    parities = [each for each in problem.constraints if isinstance(each, Parity)]
    linear = [each for each in problem.constraints if isinstance(each, Linear)]
    hard = problem.hard_clauses(limits)
    if not may_hold_parities(hard):
        return problem._replace(constraints=linear), parities
    limits.spend(_RECOGNISING_PER_LITERAL * hard.literals)
    found, clauses = recognise(unpacked(hard))
    is_soft = bytes(cost is not None for cost in problem.costs or [None] * len(hard))
    soft = problem.where(is_soft, limits)._replace(constraints=linear)
    return soft.with_clauses(clauses), parities + found


def _written_out(parities: list[Parity], limits: Limits) -> list[list[int]] | None:
    if all(len(each.literals) <= _LONGEST_LEFT for each in parities):
        return [clause for each in parities for clause in clauses_of(row_of(each.literals))]
    rows = shortest_spans((row_of(each.literals) for each in parities), limits.check_time)
    if any((row >> 1).bit_count() > _LONGEST_LEFT for row in rows):
        return None
    return [clause for row in rows for clause in clauses_of(row)]


def _price(problem: Problem) -> float:
    return _LOOKING_PER_LITERAL * problem.clauses.literals


def _stated_price(problem: Problem) -> float:
    return 0 if any(isinstance(each, Parity) for each in problem.constraints) else math.inf


FORM = Form("Gauss", _eliminate, _price, supersedes=True, is_urgent=True)
STATED = FORM._replace(price=_stated_price, is_for_constraints=True)
