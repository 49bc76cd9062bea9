"""The plan for partial sums: an order of the variables, and what each does to a state."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ... import _core
from ..._decompose.sweeping import sweep_order
from ..._model.constraints import Constraint, Linear, Parity
from ..._model.parities import row_of, shortest_spans, variables_in
from ..._runtime.limits import Limits

_WORD = 64
_LARGEST_SUM = 2**62
_PATIENCE = 0.3  # of the sweep


class Update(NamedTuple):
    """As in partial_sums.hpp."""

    word: int
    shift: int
    mask: int
    if_true: int
    if_false: int
    least: int
    most: int
    safe_least: int
    safe_most: int
    safe: int


class Line(NamedTuple):
    order: Sequence[int]
    words: int  # of a state
    flips: list[int]  # for each position, the parities that its variable is in, as bits of a state
    updates: list[list[Update]]


def can_follow(constraint: Constraint) -> bool:
    if isinstance(constraint, Parity):
        return True
    is_one_sided = constraint.least == 0 or constraint.most == constraint.total
    return constraint.total < _LARGEST_SUM // 2 and (is_one_sided or not constraint.is_equivalence)


def orders(
    variables: list[int], constraints: Sequence[Constraint], seed: int, limits: Limits
) -> list[list[int]]:
    """The user's order, which is often the best, and one that keeps few constraints open."""
    number = {variable: at for at, variable in enumerate(variables, 1)}
    scopes = [[number[abs(one)] for one in _literals(each)] for each in constraints]
    local = [scope for scope in scopes if len(scope) < len(variables)]
    swept = sweep_order(_core.Clauses(len(variables), local), _PATIENCE, seed, limits)
    return [variables, [variables[each] for each in swept]] if local else [variables]


def _literals(constraint: Constraint) -> Sequence[int]:
    if isinstance(constraint, Parity):
        return constraint.literals
    return [*(literal for _, literal in constraint.terms), *filter(None, [constraint.guard])]


def line_for(
    order: Sequence[int], constraints: Sequence[Constraint], limits: Limits
) -> Line | None:
    """None if the parities contradict each other. No constraint may be empty."""
    position = {sign * each: sign * at for at, each in enumerate(order, 1) for sign in (1, -1)}
    parities = (each.literals for each in constraints if isinstance(each, Parity))
    rows = [row_of(map(position.__getitem__, literals)) for literals in parities]
    rows = shortest_spans(rows, limits.check_time)
    if 1 in rows:
        return None
    opening: dict[int, list[int | Linear]] = defaultdict(list)  # by the first position
    for row in rows:
        opening[min(variables_in(row))].append(row)
    for constraint in constraints:
        for own in _unguarded(constraint) if isinstance(constraint, Linear) else ():
            terms = ((coefficient, position[literal]) for coefficient, literal in own.terms)
            placed = own._replace(terms=tuple(sorted(terms, key=lambda term: abs(term[1]))))
            opening[abs(placed.terms[0][1])].append(placed)
    planner = _Planner(len(order))
    for at in sorted(opening):
        limits.check()
        planner.reach(at)
        for each in opening[at]:
            planner.add_parity(each) if isinstance(each, int) else planner.add_sum(each)
    return Line(order, planner.bits // _WORD + 1, planner.flips, planner.updates)


def _unguarded(constraint: Linear) -> Iterator[Linear]:
    """A guard becomes a term that is large enough to satisfy its side of the range alone."""
    guard, mirror = constraint.guard, constraint.mirrored()
    if not guard:
        yield constraint
        return
    for side, other in ((constraint, mirror), (mirror, constraint)):
        if side.least:
            yield _at_least(side.terms, side.least, guard)
            if constraint.is_equivalence:
                yield _at_least(other.terms, side.total - side.least + 1, -guard)


def _at_least(terms: Sequence[tuple[int, int]], least: int, unless: int) -> Linear:
    total = least + sum(coefficient for coefficient, _ in terms)
    return Linear((*terms, (least, unless)), least, total)


class _Planner:
    """Gives each constraint a field from its first position to its last. Literals are positions."""

    def __init__(self, length: int) -> None:
        self.bits = 0
        self.flips = [0] * length
        self.updates: list[list[Update]] = [[] for _ in range(length)]
        self._free: dict[int, list[int]] = defaultdict(list)  # fields, by their width
        self._ending: list[list[tuple[int, int]]] = [[] for _ in range(length + 1)]
        self._reached = 0

    def reach(self, position: int) -> None:
        for ended in self._ending[self._reached : position]:
            for width, field in ended:
                self._free[width].append(field)
        self._reached = position

    def add_parity(self, row: int) -> None:
        last, parity = row.bit_length() - 1, row & 1
        field = self._field(1, last)
        for position in variables_in(row):
            self.flips[position - 1] |= 1 << field
        check = Update(*divmod(field, _WORD), 1, 0, 0, parity, parity, parity, parity, 0)
        self.updates[last - 1].append(check)

    def add_sum(self, constraint: Linear) -> None:
        least, most, remaining = constraint.least, constraint.most, constraint.total
        width = max((least if most >= remaining else most).bit_length(), 1)
        word, shift = divmod(self._field(width, abs(constraint.terms[-1][1])), _WORD)
        for coefficient, literal in constraint.terms:
            remaining -= coefficient
            added = (coefficient, 0) if literal > 0 else (0, coefficient)
            alive = max(least - remaining, 0), most
            safe = (least, most - remaining) if least <= most - remaining else (1, 0)
            stand_in = least if remaining else 0
            update = Update(word, shift, (1 << width) - 1, *added, *alive, *safe, stand_in)
            self.updates[abs(literal) - 1].append(update)

    def _field(self, width: int, last: int) -> int:
        if not self._free[width]:
            if self.bits % _WORD + width > _WORD:
                self.bits += -self.bits % _WORD
            self._free[width].append(self.bits)
            self.bits += width
        field = self._free[width].pop()
        self._ending[last].append((width, field))
        return field
