"""Constraints as the recurrence takes them, and the choice of its axis."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._model.constraints import Constraint, Linear, Parity, Term
from ..._model.parities import row_of, shortest_spans, variables_in
from ..._runtime.limits import Limits

MOST_TOTAL = 2**61 - 1  # of a constraint's coefficients

_SHORTEST_ROW, _LONGEST_ROW = 8, 2**27
_SPARSEST = 16  # a row is worth its zeros if one in so many of its sums is reached
_MOST_BITS = 2**28  # of all parities as integers


class Sum(NamedTuple):
    """As in fields.hpp."""

    terms: Sequence[Term]
    least: int
    most: int
    is_parity: bool = False


def linear_sums(
    constraints: Sequence[Constraint], may_have_axis: bool
) -> tuple[list[Sum], Sum | None]:
    """The linear constraints that get a field, and the one that is the axis."""
    sums = [Sum(*each[:3]) for each in constraints if isinstance(each, Linear)]
    if not may_have_axis:
        return sums, None
    long = (at for at, each in enumerate(sums) if each.most >= _SHORTEST_ROW)
    rows = {at: _row_length(sums[at]) for at in long}
    for at in sorted(rows, key=lambda at: -len(sums[at].terms) * rows[at].bit_length()):
        if _SHORTEST_ROW <= rows[at] <= _LONGEST_ROW and _is_dense(sums[at], rows[at]):
            axis = Linear(tuple(sums[at].terms), *sums.pop(at)[1:3])
            return sums, Sum(*(axis.mirrored() if axis.most == axis.total else axis)[:3])
    return sums, None


def _row_length(own: Sum) -> int:
    return min(own.most, sum(coefficient for coefficient, _ in own.terms) - own.least) + 1


def _is_dense(own: Sum, length: int) -> bool:
    reached, mask = 1, (1 << length) - 1
    for count, (coefficient, _) in enumerate(sorted(own.terms), 1):
        reached |= reached << min(coefficient, length) & mask
        if 2**count * _SPARSEST >= length and _SPARSEST * reached.bit_count() >= length:
            return True
    return False


def parity_sums(
    constraints: Sequence[Constraint], line: Sequence[int] | None, limits: Limits
) -> list[Sum] | None:
    """Along a line, as few as possible cross each cut. None if they contradict each other."""
    parities = [each.literals for each in constraints if isinstance(each, Parity)]
    if line is not None and 0 < len(parities) * len(line) <= _MOST_BITS:
        place = {
            sign * (each + 1): sign * at for at, each in enumerate(line, 1) for sign in (1, -1)
        }
        rows = (row_of(map(place.__getitem__, literals)) for literals in parities)
        parities = []
        for row in shortest_spans(rows, limits.check_time):
            if row == 1:
                return None
            first, *rest = (line[at - 1] + 1 for at in variables_in(row))
            parities.append((first if row % 2 else -first, *rest))
    return [Sum([(1, one) for one in literals], 1, 1, True) for literals in parities]
