"""Constraints other than clauses, and their normal forms."""

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from math import gcd
from typing import NamedTuple, TypeAlias

from .gates import TRUE

Clause: TypeAlias = list[int]
Term: TypeAlias = tuple[int, int]  # a coefficient and a literal


class Parity(NamedTuple):
    """An odd number of the literals is true. No variable occurs twice."""

    literals: tuple[int, ...]

    def over(self, literals: Sequence[int]) -> "Parity":
        return Parity(tuple(literals))

    def holds(self, true: Set[int]) -> bool:
        """Under the assignment with these true variables."""
        return sum((abs(one) in true) == (one > 0) for one in self.literals) % 2 == 1


class Linear(NamedTuple):
    """The coefficients of the true literals add up to least..most, or else `guard` is true.

    The coefficients are positive and have no common divisor. No variable occurs twice, the guard's
    included. A guard of 0 is none. With `is_equivalence`, the guard is true exactly when the sum
    is out of range.
    """

    terms: tuple[Term, ...]
    least: int
    most: int
    guard: int = 0
    is_equivalence: bool = False

    @property
    def total(self) -> int:
        return sum([coefficient for coefficient, _ in self.terms])

    @property
    def literals(self) -> list[int]:
        """Those of the terms."""
        return [literal for _, literal in self.terms]

    def over(self, literals: Sequence[int]) -> "Linear":
        """With these in place of its literals."""
        terms = zip([coefficient for coefficient, _ in self.terms], literals, strict=True)
        return Linear(tuple(terms), *self[1:])

    def holds(self, true: Set[int]) -> bool:
        """Under the assignment with these true variables. It has no guard."""
        reached = sum(own for own, one in self.terms if (abs(one) in true) == (one > 0))
        return self.least <= reached <= self.most

    def mirrored(self) -> "Linear":
        """The same constraint, over the negated literals."""
        total = self.total
        terms = tuple((coefficient, -literal) for coefficient, literal in self.terms)
        return self._replace(terms=terms, least=total - self.most, most=total - self.least)


Constraint: TypeAlias = Parity | Linear


def parity(literals: Iterable[int], is_odd: bool = True) -> list[Clause | Parity]:
    """What says that an odd, or else an even, number of any literals or constants is true."""
    listed = list(literals)
    variables = set(map(abs, listed))
    if len(variables) < len(listed):
        variables = {each for each, times in Counter(map(abs, listed)).items() if times % 2}
    is_odd ^= (len([each for each in listed if each < 0]) + (TRUE in variables)) % 2 == 1
    variables.discard(TRUE)
    if not variables:
        return [[]] if is_odd else []
    first, *rest = sorted(variables)
    first = first if is_odd else -first
    return [Parity((first, *rest)) if rest else [first]]


def normal_form(
    terms: Iterable[Term],
    least: int | None,
    most: int | None,
    guard: int = 0,
    is_equivalence: bool = False,
) -> Linear:
    """Sorted by variable. A literal may be a constant, and None is no bound.

    The result may yet be trivial, or a clause.
    """
    slopes: dict[int, int] = {}  # what making each variable true adds to the sum
    constant = 0
    for coefficient, literal in terms:
        if literal < 0:
            constant += coefficient
            coefficient, literal = -coefficient, -literal
        slopes[literal] = slopes[literal] + coefficient if literal in slopes else coefficient
    constant += slopes.pop(TRUE, 0)
    if guard and abs(guard) in slopes:  # the sum matters only where the guard is false
        assert not is_equivalence, "the output of a gate is none of its inputs"
        slope = slopes.pop(abs(guard))
        constant += slope if guard < 0 else 0
    divisor = gcd(*slopes.values()) or 1
    positive, total = [], 0
    for variable in sorted(slopes):
        if (slope := slopes[variable]) < 0:
            constant += slope
            slope, variable = -slope, -variable
        if slope:
            total += slope
            positive.append((slope // divisor, variable))
    least = 0 if least is None or least < constant else -((constant - least) // divisor)  # round up
    most = total if most is None or most - constant > total else most - constant
    return Linear(tuple(positive), least, most // divisor, guard, is_equivalence)


def merged(constraints: Iterable[Linear]) -> list[Linear]:
    """Normal forms with the same guard and terms, also negated, become one range."""
    ranges: dict[object, Linear] = {}
    for index, each in enumerate(constraints):
        terms, _, _, guard, is_equivalence = each
        if is_equivalence or not terms:
            ranges[index] = each
            continue
        if terms[0][1] < 0:
            terms = tuple([(coefficient, -literal) for coefficient, literal in terms])
        if (earlier := ranges.setdefault((guard, terms), each)) is not each:
            alike = each if each.terms == earlier.terms else each.mirrored()
            least, most = max(earlier.least, alike.least), min(earlier.most, alike.most)
            ranges[guard, terms] = Linear(earlier.terms, least, most, guard)
    return list(ranges.values())


def simplified(constraint: Linear) -> list[Clause | Linear]:
    """A normal form as clauses, where these are no longer than it is."""
    guard = constraint.guard
    clauses = _as_clauses(constraint)
    if clauses is None:
        return [constraint]
    guarded: list[Clause | Linear] = [[*clause, guard] if guard else clause for clause in clauses]
    if not constraint.is_equivalence:
        return guarded
    if len(clauses) == 1:
        return [*guarded, *([-literal, -guard] for literal in clauses[0])]
    if all(len(clause) == 1 for clause in clauses):
        return [*guarded, [*(-clause[0] for clause in clauses), -guard]]
    return [constraint]


def _as_clauses(constraint: Linear) -> list[Clause] | None:
    """The range without its guard, if each of its ends is one clause or fixes every literal."""
    terms, least, most, _, _ = constraint
    if least > most:
        return [[]]
    total, smallest = 0, terms[0][0] if terms else 1
    for coefficient, _ in terms:
        total += coefficient
        if coefficient < smallest:
            smallest = coefficient
    clauses: list[Clause] = []
    for sign, needed in ((1, least), (-1, total - most)):
        if needed <= 0:
            continue
        if needed > total - smallest:
            clauses += [[sign * literal] for _, literal in terms]
        elif needed > smallest:
            return None
        else:
            clauses.append([sign * literal for _, literal in terms])
    return clauses
