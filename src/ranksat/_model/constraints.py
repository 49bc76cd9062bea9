"""Constraints other than clauses, and their normal forms."""

from collections.abc import Iterable, Sequence, Set
from math import gcd
from typing import NamedTuple, TypeAlias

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
    """What says that an odd, or else an even, number of any literals is true."""
    variables: set[int] = set()
    for literal in literals:
        variables ^= {abs(literal)}
        is_odd ^= literal < 0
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
    """Sorted by variable. None is no bound. It may yet be trivial, or a clause."""
    slopes: dict[int, int] = {}  # what making each variable true adds to the sum
    constant = 0
    for coefficient, literal in terms:
        if literal < 0:
            constant += coefficient
            coefficient = -coefficient
        slopes[abs(literal)] = slopes.get(abs(literal), 0) + coefficient
    if abs(guard) in slopes:  # the sum matters only where the guard is false
        assert not is_equivalence, "the output of a gate is none of its inputs"
        slope = slopes.pop(abs(guard))
        constant += slope if guard < 0 else 0
    constant += sum(slope for slope in slopes.values() if slope < 0)
    divisor = gcd(*slopes.values()) or 1
    positive = tuple(
        (abs(slope) // divisor, variable if slope > 0 else -variable)
        for variable, slope in sorted(slopes.items())
        if slope
    )
    total = sum(coefficient for coefficient, _ in positive)
    least = 0 if least is None else max(0, -((constant - least) // divisor))  # rounded up
    most = total if most is None else min(total, (most - constant) // divisor)
    return Linear(positive, least, most, guard, is_equivalence)


def merged(constraints: Iterable[Linear]) -> list[Linear]:
    """Normal forms with the same guard and terms, also negated, become one range."""
    ranges: dict[object, Linear] = {}
    for index, each in enumerate(constraints):
        if each.is_equivalence or not each.terms:
            ranges[index] = each
            continue
        mirror = each.mirrored()
        key = (each.guard, max(each.terms, mirror.terms))
        earlier = ranges.setdefault(key, each)
        alike = each if each.terms == earlier.terms else mirror
        least, most = max(earlier.least, alike.least), min(earlier.most, alike.most)
        ranges[key] = earlier._replace(least=least, most=most)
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
    if constraint.least > constraint.most:
        return [[]]
    total = constraint.total
    smallest = min((coefficient for coefficient, _ in constraint.terms), default=1)
    clauses: list[Clause] = []
    for sign, needed in ((1, constraint.least), (-1, total - constraint.most)):
        literals = [sign * literal for _, literal in constraint.terms]
        if needed > total - smallest and needed > 0:
            clauses += ([literal] for literal in literals)
        elif needed > smallest:
            return None
        elif needed > 0:
            clauses.append(literals)
    return clauses
