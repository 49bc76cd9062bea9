"""Parities and linear constraints under the quick rules, and without their guards."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from .._model.constraints import Clause, Constraint, Linear, Parity, normal_form, parity, simplified
from .._model.gates import TRUE, Gates
from .._model.problem import Problem, unpacked
from .._runtime.limits import Limits
from .._runtime.watching import watched


def unguarded(problem: Problem, constraints: Sequence[Constraint], limits: Limits) -> Problem:
    """The problem with these constraints. A guard becomes a term that outweighs all others."""
    gates, found = Gates(problem.variables), list[Clause | Constraint]()
    for constraint in constraints:
        limits.check_time()
        if isinstance(constraint, Parity):
            found += _parity(constraint)
        else:
            for linear in _ranges(constraint, gates) if constraint.guard else (constraint,):
                found += _linear(linear)
    return _with(problem.with_clauses(gates.clauses, gates.variables), found)


def substituted(problem: Problem, images: Mapping[int, int], limits: Limits) -> Problem:
    """Each of these literals becomes another, or TRUE or FALSE. The negations are listed too."""
    found: list[Clause | Constraint] = []
    for constraint in problem.constraints:
        literals = constraint.literals
        if images.keys().isdisjoint(literals):
            found.append(constraint)
            continue
        limits.check_time()
        literals = list(map(images.get, literals, literals))
        if isinstance(constraint, Parity):
            is_odd = literals.count(TRUE) % 2 == 0
            for each in parity((one for one in literals if abs(one) != TRUE), is_odd):
                found += _parity(each) if isinstance(each, Parity) else [each]
            continue
        terms = constraint.over(literals).terms
        reached = sum(own for own, one in terms if one == TRUE)
        left = (term for term in terms if abs(term[1]) != TRUE)
        found += _linear(normal_form(left, constraint.least - reached, constraint.most - reached))
    return _with(problem, found)


def harmless_hidden(problem: Problem, limits: Limits) -> list[int]:
    """Hidden literals whose negation nothing asks for. Making them true loses no shown model."""
    wanted = {one for clause in watched(unpacked(problem.clauses), limits) for one in clause}
    for each in watched(problem.constraints, limits):
        if isinstance(each, Parity) or each.least > 0:
            wanted.update(each.literals)
        if isinstance(each, Parity) or each.most < each.total:
            wanted.update(-one for one in each.literals)
    return sorted(one for one in wanted if abs(one) in problem.hidden and -one not in wanted)


def _with(problem: Problem, found: Iterable[Clause | Constraint]) -> Problem:
    constraints = [each for each in found if not isinstance(each, list)]
    clauses = [each for each in found if isinstance(each, list)]
    return problem.with_clauses(clauses)._replace(constraints=constraints)


def _parity(constraint: Parity) -> list[Clause | Constraint]:
    """Two variables are equal or opposite, which the rules see in clauses."""
    if len(constraint.literals) != 2:
        return [constraint]
    return [list(constraint.literals), [-one for one in constraint.literals]]


def _linear(constraint: Linear) -> list[Clause | Constraint]:
    """As clauses if it can be, and else with a unit for each literal that it forces."""
    found: list[Clause | Constraint] = [*simplified(constraint)]
    if found == [constraint]:
        slack, most = constraint.total - constraint.least, constraint.most
        found += ([one] for own, one in constraint.terms if own > slack)
        found += ([-one] for own, one in constraint.terms if own > most)
    return found


def _ranges(constraint: Linear, gates: Gates) -> Iterator[Linear]:
    sides = [side for side in (constraint, constraint.mirrored()) if side.least]
    if not constraint.is_equivalence:
        for side in sides:
            yield normal_form((*side.terms, (side.least, side.guard)), side.least, None)
        return
    failures = [constraint.guard] if len(sides) == 1 else [gates.helper() for _ in sides]
    if len(sides) != 1:
        gates.add_clause([-constraint.guard, *failures])
        gates.clauses += ([constraint.guard, -each] for each in failures)
    for side, failure in zip(sides, failures, strict=True):
        # Only a sum below the bound comes into range with this term, and only one above without.
        span = max(side.least, side.total - side.least + 1)
        yield normal_form((*side.terms, (span, failure)), side.least, side.least + span - 1)
