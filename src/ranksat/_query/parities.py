"""The variables that occur only in parities, which Gaussian elimination can take out."""

from collections.abc import Set

from .. import _core
from .._model.constraints import Linear, Parity
from .._model.parities import may_hold_parities, recognise
from .._model.problem import Problem, unpacked
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .._simplify.gauss import Elimination

_SPARE_TRIES = 10  # past those after which one variable is likely to be missed


def parities_of(problem: Problem) -> list[Parity]:
    return [each for each in problem.constraints if isinstance(each, Parity)]


def only_in_parities(problem: Problem, limits: Limits) -> set[int]:
    private = {abs(one) for each in parities_of(problem) for one in each.literals}
    if private:
        others = _without_parities(problem).where(b"\1" * len(problem.clauses), limits)
        private.difference_update(others.compacted(limits)[1])
    return private


def _without_parities(problem: Problem) -> Problem:
    return problem._replace(constraints=[c for c in problem.constraints if isinstance(c, Linear)])


def eliminated(problem: Problem, spare: Set[int], limits: Limits) -> tuple[Problem, Elimination]:
    """The spare variables that go are then hidden, and unconstrained."""
    elimination = Elimination(parities_of(problem), spare, problem.hidden, limits)
    rest = list(elimination.rest())
    others = _without_parities(problem).with_clauses([one for one in rest if isinstance(one, list)])
    constraints = [*others.constraints, *(each for each in rest if isinstance(each, Parity))]
    hidden = problem.hidden.union(elimination.gone)
    return others._replace(constraints=constraints, hidden=hidden), elimination


def balanced_variables(problem: Problem, weighted: Set[int], limits: Limits) -> frozenset[int]:
    """Some, nearly always all, of those that the parities alone make true in half of the weight.

    Two solutions that differ only in unweighted variables of parities say what to flip to get from
    any model to another of equal weight. Each variable in which they differ is balanced.
    """
    if may_hold_parities(problem.clauses):
        tidy = problem.rewrite([], [], limits)[0].clauses
        found, others = recognise(watched(unpacked(tidy), limits))
        clauses = _core.Clauses(problem.variables, others)
        problem = Problem(clauses, constraints=[*problem.constraints, *found])
    spare = only_in_parities(problem, limits) - weighted
    if not spare:
        return frozenset()
    import random

    elimination = Elimination(parities_of(problem), spare, frozenset(), limits)
    free, coins = sorted(spare.difference(elimination.gone)), random.Random(0)
    first: set[int] = set()
    elimination.fill_in(first)
    balanced: set[int] = set()
    for _ in range(len(spare).bit_length() + _SPARE_TRIES):
        limits.check()
        true = {each for each in free if coins.getrandbits(1)}
        elimination.fill_in(true)
        balanced |= true ^ first
    return frozenset(balanced)
