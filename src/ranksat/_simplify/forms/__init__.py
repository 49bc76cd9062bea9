"""The other forms that a problem can take, at a price. The scheduler tries each in due time."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ... import _core
from ..._model.problem import Problem, unpacked
from ..._model.reduction import Reduction
from ..._runtime.deferred import Deferred
from ..._runtime.limits import Limits
from ..rules import Freedom, simplify, simplify_thoroughly, without_hidden

if TYPE_CHECKING:
    from ..._model import netlist, parities
    from .. import factoring, groups, parity
else:
    netlist = Deferred("ranksat._model.netlist")
    parities = Deferred("ranksat._model.parities")
    groups = Deferred("ranksat._simplify.forms.ladders")
    parity = Deferred("ranksat._simplify.forms.gauss")
    factoring = Deferred("ranksat._simplify.forms.factoring")

_WORTHWHILE = 0.98  # of its size, below which a problem is worth starting afresh
_MUCH_SMALLER = 0.7  # likewise, once much work has gone into it
_MEAN_LENGTHS = 3.5, 20  # of the clauses of a join written out: one literal for each of its tables
_LEAST_PAIRS = 4  # binary clauses for each variable; a large at-most-one group has more
_DEFINING_EFFORT = 2**26  # most parts are solved before this, and need no questions to a solver
_FEWER = 0.9  # of its variables, below which the same holds, even if the clauses have grown
_DEFINING_AGAIN = 32  # times the effort, after which the questions get a larger budget


class Form(NamedTuple):
    # Takes an effort. Returns None if that changes too little, and may raise Unsatisfiable.
    rewrite: Callable[[Problem, Freedom, int, Limits], Reduction | None]
    price: Callable[[Problem], float]  # the effort from which it is tried
    supersedes: bool  # the result is no harder; otherwise both forms compete
    is_urgent: bool = False  # it need not wait until the first trees have had their chance


def with_helpers(
    clauses: _core.Clauses | None, problem: Problem, limits: Limits
) -> Reduction | None:
    """For clauses that mean the same, with further variables that the problem's determine."""
    if clauses is None:
        return None
    reduction = simplify(Problem(clauses, hidden=problem.hidden), limits)
    reduction.helpers = clauses.variables - problem.variables
    return reduction


def _show_gates(problem: Problem, _: Freedom, __: int, limits: Limits) -> Reduction | None:
    """A gate over shown variables has one value in each model, so it need not be hidden."""
    hidden = set(problem.hidden)
    gates = netlist.find_gates(list(unpacked(problem.clauses)), hidden.__contains__).gates
    for variable, gate in gates.items():
        if hidden.isdisjoint(map(abs, gate.inputs)):
            hidden.remove(variable)
    if len(hidden) == len(problem.hidden):
        return None
    return simplify(problem._replace(hidden=frozenset(hidden)), limits)


def showing_price(problem: Problem) -> float:
    return 500 * problem.clauses.literals if problem.hidden else math.inf


def _gauss(problem: Problem, freedom: Freedom, _: int, limits: Limits) -> Reduction | None:
    if not parities.may_hold_parities(problem.clauses):
        return None
    found = parity.without_private_parities(problem, freedom.is_removable, limits)
    if found is None:
        return None
    reduction = simplify(problem._replace(clauses=found[0]), limits)
    reduction.defined += found[1]
    return reduction


def _gauss_price(problem: Problem) -> float:
    return 50 * problem.clauses.literals if problem.costs is None else math.inf


def _ladders(problem: Problem, _: Freedom, __: int, limits: Limits) -> Reduction | None:
    return with_helpers(groups.with_ladders(problem.clauses, limits), problem, limits)


def _ladders_price(problem: Problem) -> float:
    is_plain = problem.costs is None and not problem.hidden
    pairs = problem.clauses.length_counts().get(2, 0)
    is_dense = pairs > _LEAST_PAIRS * problem.variables
    return (
        max(4 * _thorough_price(problem), _DEFINING_EFFORT / 4)
        if is_plain and is_dense
        else math.inf
    )


def _factor(problem: Problem, _: Freedom, __: int, limits: Limits) -> Reduction | None:
    return with_helpers(factoring.factored(problem.clauses, limits), problem, limits)


def _factoring_price(problem: Problem) -> float:
    literals = problem.clauses.literals
    is_plain = problem.costs is None and not problem.hidden
    has_long_clauses = _MEAN_LENGTHS[0] < literals / len(problem.clauses) < _MEAN_LENGTHS[1]
    if not (is_plain and has_long_clauses):
        return math.inf
    are_most_pairs = 2 * problem.clauses.length_counts().get(2, 0) > len(problem.clauses)
    return math.inf if are_most_pairs else 1_000 * literals


def _hides_fewer(reduction: Reduction, problem: Problem) -> bool:
    return len(reduction.hidden) < _WORTHWHILE * len(problem.hidden)


def _if_simpler(reduction: Reduction, problem: Problem) -> Reduction | None:
    has_fewer = sum(len(part.variables) for part in reduction.parts) < _FEWER * problem.variables
    is_smaller = reduction.size < _WORTHWHILE * problem.size
    return reduction if has_fewer or is_smaller or _hides_fewer(reduction, problem) else None


def _thorough(problem: Problem, freedom: Freedom, effort: int, limits: Limits) -> Reduction | None:
    return _if_simpler(simplify_thoroughly(problem, freedom, 12 * effort, limits), problem)


def _thorough_price(problem: Problem) -> float:
    price = 5_000 * problem.leaves + 400 * problem.clauses.literals
    return price / 4 if problem.hidden else price  # hidden variables nearly always go


def _define(problem: Problem, freedom: Freedom, effort: int, limits: Limits) -> Reduction | None:
    reduction = simplify_thoroughly(problem, freedom, 8 * effort, limits, True)
    if problem.hidden and not _hides_fewer(reduction, problem):  # listing would start over
        return reduction if reduction.size < _MUCH_SMALLER * problem.size else None
    return _if_simpler(reduction, problem)


def _defining_price(problem: Problem) -> float:
    if problem.costs is not None:
        return math.inf
    return max(2 * _thorough_price(problem), _DEFINING_EFFORT)


def _resolve_hidden(problem: Problem, _: Freedom, effort: int, limits: Limits) -> Reduction | None:
    return without_hidden(problem, 4 * effort, limits)


def _resolving_price(problem: Problem) -> float:
    is_promising = 0 < len(problem.hidden) < problem.variables / 2
    return _defining_price(problem) if is_promising else math.inf


# What a form gives is in turn offered the forms after it.
FORMS = (
    Form(_show_gates, showing_price, supersedes=True),
    Form(_gauss, _gauss_price, supersedes=True, is_urgent=True),
    Form(_factor, _factoring_price, supersedes=False),
    Form(_thorough, _thorough_price, supersedes=True),
    Form(_ladders, _ladders_price, supersedes=False),
    Form(_define, _defining_price, supersedes=True),
    Form(_resolve_hidden, _resolving_price, supersedes=False),
    Form(_define, lambda problem: _DEFINING_AGAIN * _defining_price(problem), supersedes=True),
)
