"""The rules that cost more than many formulas take to solve, in three strengths."""

import math

from ..._model.problem import Problem
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..rules import ROUNDS, Freedom, Simplifier
from .form import Form

_GROWTHS = (8, 64, 512)  # the clauses that one hidden variable may add, in successive passes
_MOST_GROWTH = 30  # times its size, past which a problem is no better for hiding nothing
_WORTH_A_ROUND = 0.97  # of its size, below which a problem gets another round of the rules
_WORTHWHILE = 0.98  # of its size, below which a problem is worth starting afresh
_MUCH_SMALLER = 0.7  # likewise, once much work has gone into it
_FEWER = 0.9  # of its variables, below which the same holds, even if the clauses have grown
_DEFINING_EFFORT = 2**26  # most parts are solved before this, and need no questions to a solver
_DEFINING_AGAIN = 32  # times the effort, after which the questions get a larger budget


def simplify_thoroughly(
    problem: Problem, freedom: Freedom, effort: int, limits: Limits, by_solver: bool = False
) -> Reduction:
    """Also remove what the caller can spare.

    `by_solver` also finds the definitions that are not written out as gates, and needless clauses.
    """
    simplifier = Simplifier(problem, limits, effort)
    if problem.costs is None:  # gates that nothing reads, which are often all
        simplifier.remove_defined(freedom.is_removable, None)
    simplifier.fix_backbone(effort * (1 if problem.hidden else 12 if by_solver else 4))
    simplifier.settle()
    if by_solver and not problem.hidden:  # listing needs the implied clauses, to propagate
        simplifier.strengthen()
        simplifier.sparsify()
        simplifier.remove_defined(freedom.is_removable)  # gates that nothing needs any more
    if by_solver:
        simplifier.find_determined(freedom.is_removable)
    for _ in range(ROUNDS):
        before = simplifier.problem.size
        if problem.costs is None:
            simplifier.remove_defined(freedom.is_removable, _GROWTHS[0] if by_solver else 0)
            simplifier.strengthen()
        if freedom.needs_one_optimum:
            simplifier.fix_dominant()
        simplifier.settle()
        if simplifier.problem.size > _WORTH_A_ROUND * before:
            break
    if by_solver and not problem.hidden and simplifier.has_removed:
        simplifier.find_determined(freedom.is_removable)  # easier to prove in what is left
        simplifier.remove_defined(freedom.is_removable)
        simplifier.sparsify()  # resolution leaves needless clauses of its own
        simplifier.settle()
    return simplifier.finish()


def _hides_fewer(reduction: Reduction, problem: Problem) -> bool:
    return len(reduction.hidden) < _WORTHWHILE * len(problem.hidden)


def _has_fewer(reduction: Reduction, problem: Problem) -> bool:
    return sum(len(part.variables) for part in reduction.parts) < _FEWER * problem.variables


def _if_simpler(reduction: Reduction, problem: Problem) -> Reduction | None:
    is_smaller = reduction.size < _WORTHWHILE * problem.size or _has_fewer(reduction, problem)
    return reduction if is_smaller or _hides_fewer(reduction, problem) else None


def _thorough(problem: Problem, freedom: Freedom, effort: int, limits: Limits) -> Reduction | None:
    return _if_simpler(simplify_thoroughly(problem, freedom, 20 * effort, limits), problem)


def _work(problem: Problem) -> float:
    work = 2_000 * problem.leaves + 200 * problem.clauses.literals
    return work / 4 if problem.hidden else work  # hidden variables nearly always go


def _price(problem: Problem) -> float:
    return _work(problem) / (4 if problem.may_shrink_far and not problem.hidden else 1)


def _define(problem: Problem, freedom: Freedom, effort: int, limits: Limits) -> Reduction | None:
    reduction = simplify_thoroughly(problem, freedom, 4 * effort, limits, True)
    if problem.hidden and not _hides_fewer(reduction, problem):  # listing would start over
        return reduction if reduction.size < _MUCH_SMALLER * problem.size else None
    return _if_simpler(reduction, problem)


def _define_again(
    problem: Problem, freedom: Freedom, effort: int, limits: Limits
) -> Reduction | None:
    """By now, much work would be lost with the old form."""
    reduction = simplify_thoroughly(problem, freedom, effort, limits, True)
    is_worthwhile = reduction.size < _MUCH_SMALLER * problem.size or _has_fewer(reduction, problem)
    return reduction if is_worthwhile or _hides_fewer(reduction, problem) else None


def _defining_price(problem: Problem) -> float:
    return max(5 * _work(problem), _DEFINING_EFFORT) if problem.costs is None else math.inf


def _resolve(problem: Problem, _: Freedom, effort: int, limits: Limits) -> Reduction | None:
    """Resolve away all hidden variables, though the clauses grow. None if some remain."""
    simplifier = Simplifier(problem, limits, 4 * effort)
    for growth in _GROWTHS:
        simplifier.remove_defined(lambda _: False, growth)
        simplifier.settle()
        if simplifier.problem.size > _MOST_GROWTH * problem.size:
            break
    reduction = simplifier.finish()
    return None if any(part.problem.hidden for part in reduction.parts) else reduction


def _resolving_price(problem: Problem) -> float:
    is_promising = 0 < len(problem.hidden) < problem.variables / 2
    return _defining_price(problem) if is_promising else math.inf


FORM = Form("thorough rules", _thorough, _price, supersedes=True)
DEFINABILITY = Form("definability", _define, _defining_price, supersedes=True)
DEFINABILITY_AGAIN = DEFINABILITY._replace(
    rewrite=_define_again, price=lambda own: _DEFINING_AGAIN * _defining_price(own)
)
RESOLVING = Form("resolving", _resolve, _resolving_price, supersedes=False)
