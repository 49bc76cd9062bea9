"""What a form is, and what several of them share."""

from collections.abc import Callable
from typing import NamedTuple

from ... import _core
from ..._model.problem import Problem
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..rules import Freedom, simplify


class Form(NamedTuple):
    name: str
    # Takes an effort. Returns None if that changes too little, and may raise Unsatisfiable.
    rewrite: Callable[[Problem, Freedom, int, Limits], Reduction | None]
    price: Callable[[Problem], float]  # the effort from which it is tried; infinite for never
    supersedes: bool  # the result is no harder; otherwise both forms compete
    is_urgent: bool = False  # it need not wait until the first trees have had their chance
    is_for_constraints: bool = False  # the other forms wait until there are only clauses


def with_helpers(
    clauses: _core.Clauses | None, problem: Problem, limits: Limits
) -> Reduction | None:
    """For clauses that mean the same, with further variables that the problem's determine."""
    if clauses is None:
        return None
    reduction = simplify(Problem(clauses, hidden=problem.hidden), limits)
    reduction.helpers = clauses.variables - problem.variables
    return reduction
