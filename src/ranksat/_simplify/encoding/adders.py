"""A sum in binary. It propagates poorly, but its size is only that of the coefficients' digits."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from itertools import combinations

from ..._model.constraints import Term
from ..._model.gates import FALSE, TRUE, Gates
from ..._runtime.limits import Limits
from .parity import odd_of


class Adders:
    def __init__(self, terms: Sequence[Term], gates: Gates, limits: Limits) -> None:
        self._gates = gates
        self._bits: list[int] = []  # of the sum, the lowest first
        carries: deque[int] = deque()
        for place in range(sum(coefficient for coefficient, _ in terms).bit_length()):
            limits.check()
            column = deque(literal for coefficient, literal in terms if coefficient >> place & 1)
            column += carries
            carries = deque()
            while len(column) > 1:
                limits.check()
                inputs = [column.popleft() for _ in range(min(3, len(column)))]
                column.append(odd_of(inputs, gates))
                carries.append(self._two_of(inputs))
            self._bits.append(column[0] if column else FALSE)

    def at_least(self, bound: int) -> int:
        """A literal that is true exactly when the sum reaches a bound that is not negative."""
        if bound >> len(self._bits):
            return FALSE
        reaches = TRUE  # in the places so far
        for place, bit in enumerate(self._bits):
            combine = self._gates.all_of if bound >> place & 1 else self._gates.any_of
            reaches = combine([bit, reaches])
        return reaches

    def _two_of(self, inputs: list[int]) -> int:
        """The carry of two or three bits."""
        if len(inputs) == 2:
            return self._gates.all_of(inputs)
        carry = self._gates.helper()
        for one, other in combinations(inputs, 2):
            self._gates.add_clause([-one, -other, carry])
            self._gates.add_clause([one, other, -carry])
        return carry
