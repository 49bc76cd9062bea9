"""A problem as a product of small factors, and the order in which to sum it."""

from collections.abc import Sequence
from typing import NamedTuple

from ... import _core


class Network(NamedTuple):
    """Each clause is a factor: its sign, 0 or -1, where it is false, and 1 elsewhere.

    The variables after the problem's own are switches, by which a long clause is subtracted
    instead of multiplied in: see `networks.py`.
    """

    clauses: _core.Clauses
    signs: Sequence[int]
    own_variables: int
    halved: int = 0  # so many switches, the last ones, weigh a half either way
    absent: frozenset[int] = frozenset()  # variables that the others determine; here they are true

    @property
    def subtracts(self) -> bool:
        return self.clauses.variables > self.own_variables

    def weights(self, own: Sequence[int]) -> list[int]:
        """Of all literals and then of the clauses, from those of the problem's. None is halved."""
        return [*own, *[1] * (2 * (self.clauses.variables - self.own_variables)), *self.signs]


class Layout(NamedTuple):
    network: Network
    order: Sequence[int]  # of all the network's variables, numbered from 0
    sliced: int  # how many, at the end of the order, are fixed in each possible way instead
