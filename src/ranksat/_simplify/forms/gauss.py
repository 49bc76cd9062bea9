"""Gaussian elimination of the variables that occur only in parities."""

from __future__ import annotations

from collections.abc import Callable

from ... import _core
from ..._model.parities import clauses_of, recognise, shortest_spans, solve_for, variables_in
from ..._model.problem import Problem, unpacked
from ..._runtime.limits import Limits

_WORK_PER_LITERAL = 500
_LONGEST_LEFT = 4  # of a parity that may remain, as clauses


def without_private_parities(
    problem: Problem, is_removable: Callable[[int], bool], limits: Limits
) -> tuple[_core.Clauses, list[int]] | None:
    """The clauses that remain, and the variables that went. None if that would not be simpler."""
    limits.spend(_WORK_PER_LITERAL * problem.clauses.literals)
    rows, others = recognise(unpacked(problem.clauses))
    private = {variable for row in rows for variable in variables_in(row)}
    private -= {abs(literal) for clause in others for literal in clause}
    if problem.hidden:  # a shown variable must not be defined by a hidden one
        private &= problem.hidden
    rest, gone = solve_for(rows, filter(is_removable, private), limits.check_time)
    if any(row.bit_count() > _LONGEST_LEFT + 1 for row in rest):
        rest = shortest_spans(rest, limits.check_time)
    if not gone or any((row >> 1).bit_count() > _LONGEST_LEFT for row in rest):
        return None
    written = [clause for row in rest for clause in clauses_of(row)]
    return _core.Clauses(problem.variables, others + written), gone
