"""Parities and linear constraints as clauses, for the methods that know nothing else."""

from ..._model.constraints import Constraint, Parity
from ..._model.problem import Problem
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..rules import Freedom, simplify
from .form import Form

_WORK_PER_NODE = 10_000  # of a diagram or a chain, with the quick rules after it
_WORK_PER_LEAF = 1_500  # of the quick rules, over all that there was before
_MOST_NODES = 200_000  # past which adders are used, and a long wait would gain nothing


def _encode(problem: Problem, _: Freedom, __: int, limits: Limits) -> Reduction:
    from ..encoding import without_constraints

    limits.report("encoding")
    encoded = without_constraints(problem, limits)
    limits.spend(_WORK_PER_NODE * (encoded.variables - problem.variables))
    reduction = simplify(encoded, limits)
    reduction.helpers = encoded.variables - problem.variables
    return reduction


def _nodes(constraint: Constraint) -> int:
    """At most."""
    if isinstance(constraint, Parity):
        return len(constraint.literals)
    terms = len(constraint.terms)
    sums = min(constraint.most, constraint.total - constraint.least, 2 ** min(terms // 2, 30))
    return terms * sums if terms * sums < 5 * _MOST_NODES else _MOST_NODES + terms


def _price(problem: Problem) -> float:
    return _WORK_PER_NODE * sum(map(_nodes, problem.constraints)) + _WORK_PER_LEAF * problem.leaves


FORM = Form("encoding", _encode, _price, supersedes=False, is_urgent=True, is_for_constraints=True)
