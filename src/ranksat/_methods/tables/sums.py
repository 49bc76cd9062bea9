"""Constraints as the recurrence takes them, and the choice of its axis."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ..._model.constraints import Constraint, Linear, Parity, Term
from ..._model.parities import row_of, shortest_spans, variables_in
from ..._runtime.limits import Limits
from ..._simplify.rules import Unsatisfiable

_MOST_TOTAL = 2**61 - 1  # of a constraint's coefficients
_SHORTEST_ROW, _LONGEST_ROW = 8, 2**27
_SPARSEST = 16  # a row is worth its zeros if one in so many of its sums is reached
_MOST_BITS = 2**28  # of all parities as integers


class Sum(NamedTuple):
    """As in sums.hpp."""

    terms: Sequence[Term]
    least: int
    most: int
    is_parity: bool = False
    checks: Sequence[tuple[int, int, int]] = ()  # a range for the first so many terms

    @property
    def total(self) -> int:
        return sum([coefficient for coefficient, _ in self.terms])

    def mirrored(self) -> "Sum":
        """The same, over the negated literals."""
        totals = [0, *accumulate(coefficient for coefficient, _ in self.terms)]
        checks = [(at, totals[at] - most, totals[at] - least) for at, least, most in self.checks]
        terms = [(coefficient, -literal) for coefficient, literal in self.terms]
        return Sum(terms, totals[-1] - self.most, totals[-1] - self.least, False, checks)


def can_add(constraints: Sequence[Constraint]) -> bool:
    """Do all sums fit in a word?"""
    return all(each.total <= _MOST_TOTAL for each in constraints if isinstance(each, Linear))


def linear_sums(constraints: Sequence[Constraint]) -> list[Sum]:
    return [
        Sum(each.terms, each.least, each.most) for each in constraints if isinstance(each, Linear)
    ]


def chained(sums: Sequence[Sum], line: Sequence[int], limits: Limits) -> list[Sum]:
    """A sum whose terms are the first of another along this line becomes a check of that one."""
    place = _places(line)
    chains: dict[Term, list[Sum]] = defaultdict(list)  # by their first term
    for own in sorted(sums, key=lambda each: len(each.terms)):
        limits.check_time()
        own = own._replace(terms=sorted(own.terms, key=lambda term: abs(place[term[1]])))
        own = own if own.terms[0][1] > 0 else own.mirrored()
        alike = chains[own.terms[0]]
        for at, (terms, least, most, _, checks) in enumerate(alike):
            if len(terms) < len(own.terms) and own.terms[: len(terms)] == terms:
                alike[at] = own._replace(checks=[*checks, (len(terms), least, most)])
                break
        else:
            alike.append(own)
    return [own for alike in chains.values() for own in alike]


def with_axis(sums: list[Sum]) -> tuple[list[Sum], Sum | None]:
    """Those that get a field, and the axis, which is best at an upper bound."""
    long = (at for at, each in enumerate(sums) if each.most + 1 >= _SHORTEST_ROW)
    rows = {at: min(sums[at].most, sums[at].total - sums[at].least) + 1 for at in long}
    rows |= {at: each.most + 1 for at, each in enumerate(sums) if each.checks}
    for at in sorted(rows, key=lambda at: -len(sums[at].terms) * rows[at].bit_length()):
        if _SHORTEST_ROW <= rows[at] <= _LONGEST_ROW and _is_dense(axis := sums[at], rows[at]):
            return sums[:at] + sums[at + 1 :], axis.mirrored() if axis.most == axis.total else axis
    return sums, None


def _is_dense(own: Sum, length: int) -> bool:
    reached, mask = 1, (1 << length) - 1
    for count, (coefficient, _) in enumerate(sorted(own.terms), 1):
        reached |= reached << min(coefficient, length) & mask
        if 2**count * _SPARSEST >= length and _SPARSEST * reached.bit_count() >= length:
            return True
    return False


def parity_sums(constraints: Sequence[Constraint]) -> list[Sum]:
    parities = (each.literals for each in constraints if isinstance(each, Parity))
    return [Sum([(1, one) for one in literals], 1, 1, True) for literals in parities]


def trellis(parities: list[Sum], line: Sequence[int], limits: Limits) -> list[Sum]:
    """The same, of which as few as possible cross each cut of the line. May raise Unsatisfiable."""
    if not 0 < len(parities) * len(line) <= _MOST_BITS:
        return parities
    place, found = _places(line), []
    rows = [row_of([place[literal] for _, literal in each.terms]) for each in parities]
    for row in shortest_spans(rows, limits.check_time):
        if row == 1:
            raise Unsatisfiable
        found.append(
            Sum([(1, line[at - 1] + 1) for at in variables_in(row)], row % 2, row % 2, True)
        )
    return found


def _places(line: Sequence[int]) -> dict[int, int]:
    """Each literal, with the variables numbered along the line."""
    return {sign * (each + 1): sign * at for at, each in enumerate(line, 1) for sign in (1, -1)}
