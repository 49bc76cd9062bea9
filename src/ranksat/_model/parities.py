"""Parity constraints as linear equations over GF(2).

A row is an integer. Bit v says that variable v is in it, and bit 0 that the sum is odd.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product

from .. import _core
from .constraints import Parity

_LONGEST = 12  # of a parity that is recognised in its 2^(k - 1) clauses
_MOST_BINARY, _MOST_DISTINCT = 0.5, 0.9  # shares of the clauses


def row_of(literals: Iterable[int]) -> int:
    """The row that says that an odd number of the literals is true."""
    row = 1
    for literal in literals:
        row ^= 1 << abs(literal) | (literal < 0)
    return row


def variables_in(row: int) -> Iterator[int]:
    """The highest first."""
    digits, at = f"{row >> 1:b}", -1
    while (at := digits.find("1", at + 1)) >= 0:
        yield len(digits) - at


def clauses_of(row: int) -> list[list[int]]:
    """One against each assignment of the wrong parity."""
    choices = product(*((variable, -variable) for variable in variables_in(row)))
    return [list(each) for each in choices if sum(one < 0 for one in each) % 2 != row % 2]


def may_hold_parities(clauses: _core.Clauses) -> bool:
    """A quick look: a parity is several clauses over the same variables, and none is binary."""
    if clauses.length_counts().get(2, 0) > _MOST_BINARY * len(clauses):
        return False
    return clauses.distinct_scopes() < _MOST_DISTINCT * len(clauses)


def recognise(clauses: Iterable[list[int]]) -> tuple[list[Parity], list[list[int]]]:
    """The parities of three or more variables that are written out, and all other clauses.

    No clause may hold a variable twice.
    """
    by_scope: dict[frozenset[int], list[list[int]]] = defaultdict(list)
    for clause in clauses:
        by_scope[frozenset(map(abs, clause))].append(clause)
    parities, others = [], []
    for scope, own in by_scope.items():
        if not (3 <= len(scope) <= _LONGEST and len(own) >= 1 << len(scope) - 1):
            others += own
            continue
        halves: tuple[set[frozenset[int]], ...] = set(), set()  # by the parity of their negations
        for clause in own:
            halves[math.prod(clause) < 0].add(frozenset(clause))
        for is_even, half in enumerate(halves):
            if len(half) == 1 << len(scope) - 1:
                first, *rest = sorted(scope)
                parities.append(Parity((-first if is_even else first, *rest)))
            else:
                others += map(sorted, half)
    return parities, others


def solve_for(
    rows: Sequence[int], variables: Iterable[int], check: Callable[[], None]
) -> tuple[list[int], dict[int, int]]:
    """Remove the rows that define these variables. Gives the others, and the row of each defined.

    Of these variables, a defining row has none that is higher than its own.
    """
    wanted = row_of(variables) ^ 1
    pivots: dict[int, int] = {}
    rest = []
    for row in rows:
        check()
        while (variable := (row & wanted).bit_length() - 1) in pivots:
            row ^= pivots[variable]
        if variable > 0:
            pivots[variable] = row
        elif row:
            rest.append(row)
    return rest, pivots


def shortest_spans(rows: Iterable[int], check: Callable[[], None]) -> list[int]:
    """The same equations, of which no two begin or end at the same variable.

    As few rows as possible then cross each cut of the line 1, 2, ...: the cut's rank. These are the
    states of a code's minimal trellis. The row 1, which nothing satisfies, may be among them.
    """
    by_last: dict[int, int] = {}
    for row in rows:
        check()
        while row.bit_length() in by_last:
            row ^= by_last[row.bit_length()]
        if row:
            by_last[row.bit_length()] = row
    by_first: dict[int, int] = {}
    for row in sorted(by_last.values()):  # adding a row that ends sooner keeps the end
        check()
        while (first := row >> 1 & -(row >> 1)) in by_first:
            row ^= by_first[first]
        by_first[first] = row
    return list(by_first.values())
