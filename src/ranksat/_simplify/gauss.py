"""Gaussian elimination of some variables from parities, and the way back to their values."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set

from .._model.constraints import Clause, Parity, parity
from .._model.parities import solve_for, variables_in
from .._runtime.limits import Limits

_WORK_PER_LITERAL = 300


class Elimination:
    """Each of the `spare` variables that goes is then a function of the others.

    A shown variable is never defined by one of the `hidden`. While a variable is in at most two
    rows, these are sets, in which 0 says that the sum is odd. The rest become integers.
    """

    def __init__(
        self, parities: Iterable[Parity], spare: Set[int], hidden: Set[int], limits: Limits
    ) -> None:
        self._spare, self._hidden, self._limits = spare, hidden, limits
        self._rows = dict(enumerate(map(_as_set, parities)))
        limits.spend(_WORK_PER_LITERAL * sum(map(len, self._rows.values())))
        self._sparse: list[tuple[int, set[int]]] = []  # definitions, in the order of their going
        self._eliminate_sparse()
        self._names = [0, *sorted(set().union(*self._rows.values()) - {0})]  # of the bits
        self._dense: list[tuple[int, int]] = []  # likewise, as bits
        self._rest = self._eliminate_dense()
        self.gone = [each for each, _ in self._sparse] + [self._names[at] for at, _ in self._dense]

    def rest(self) -> Iterator[Clause | Parity]:
        """What the parities still say about the other variables."""
        for row in self._rest:
            self._limits.check_time()
            yield from parity(map(self._names.__getitem__, variables_in(row)), row % 2 == 1)

    def fill_in(self, true: set[int]) -> None:
        """Add the variables that went to the true ones, where their rows say so."""
        values = 1 + sum(1 << at for at, each in enumerate(self._names) if each in true)
        for at, row in reversed(self._dense):
            if (row & values).bit_count() % 2:
                values |= 1 << at
                true.add(self._names[at])
        for variable, members in reversed(self._sparse):
            if (len(members & true) + (0 in members)) % 2:
                true.add(variable)

    def _eliminate_sparse(self) -> None:
        rows, holders = self._rows, defaultdict[int, set[int]](set)
        for index, row in rows.items():
            self._limits.check_time()
            for variable in row & self._spare:
                holders[variable].add(index)
        waiting = [variable for variable, own in holders.items() if len(own) <= 2]
        while waiting:
            self._limits.check_time()
            variable = waiting.pop()
            own = sorted(holders[variable], key=lambda index: len(rows[index]))
            if not own or not (variable in self._hidden or self._hidden.isdisjoint(rows[own[0]])):
                continue
            row = rows.pop(own[0])
            self._sparse.append((variable, row))
            for index in own[1:]:
                rows[index] ^= row
            for member in row & self._spare:
                had = len(holders[member])
                holders[member].symmetric_difference_update(own)
                if len(holders[member]) <= 2 < had:
                    waiting.append(member)

    def _eliminate_dense(self) -> list[int]:
        """Hidden variables go first, so that as many rows as possible have none."""
        bit_of = {variable: at for at, variable in enumerate(self._names)}
        rows = [sum(1 << bit_of[each] for each in row) for row in self._rows.values()]
        hidden, check = self._hidden & bit_of.keys(), self._limits.check_time

        def solve(rows: list[int], variables: Set[int]) -> tuple[list[int], list[tuple[int, int]]]:
            rest, pivots = solve_for(rows, (bit_of[each] for each in variables), check)
            return rest, sorted(pivots.items(), reverse=True)

        rows, self._dense = solve(rows, hidden & self._spare)
        rows, staying = solve(rows, hidden - self._spare)
        rows, shown = solve(rows, self._spare & bit_of.keys() - hidden)
        self._dense += shown
        for _, row in staying:
            check()
            for at, pivot in shown:
                row ^= pivot if row >> at & 1 else 0
            rows.append(row)
        return rows


def _as_set(constraint: Parity) -> set[int]:
    members = set(map(abs, constraint.literals))
    if sum([one < 0 for one in constraint.literals]) % 2 == 0:
        members.add(0)
    return members
