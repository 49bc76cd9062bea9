"""A formula or a graph as the user stated it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from .. import _core


class Statement(NamedTuple):
    """A formula, with all that changes what is counted or optimised."""

    clauses: _core.Clauses
    variables: int
    weights: Mapping[int, Fraction] | None = None  # both literals of a variable, or neither
    costs: Sequence[int | None] | None = None  # of each clause; None for a hard one
    names: Mapping[int, str] = {}
    projection: frozenset[int] | None = None  # the shown variables, unless all are
    multiplier: Fraction | int = 1
    warnings: Sequence[str] = ()
    source: str = "the formula"  # how a message names it
    remarks: Sequence[str] = ()  # how MaxSAT reads the input, where there was a choice
    determined: frozenset[int] = frozenset()  # hidden variables that the shown ones fix
    unused_weights: Mapping[int, Fraction] = {}  # of hidden variables, for another projection

    @property
    def asks_for_a_count(self) -> bool:
        return self.weights is not None or self.projection is not None or self.multiplier != 1


class EdgeList(NamedTuple):
    """A graph. Its vertices are stored as variables, and each edge as a clause of two."""

    clauses: _core.Clauses
    names: Mapping[int, str] = {}
    warnings: Sequence[str] = ()

    @property
    def variables(self) -> int:
        return self.clauses.variables
