"""A formula or a graph as the user stated it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from .. import _core

if TYPE_CHECKING:
    from fractions import Fraction

    from .constraints import Constraint

    Rational: TypeAlias = Fraction | int
else:
    Rational = object  # most runs need no fractions, which are slow to import


class Soft(NamedTuple):
    """A clause of an objective, and what falsifying it costs. It is never empty."""

    cost: int
    literals: tuple[int, ...]


class Naming(NamedTuple):
    """How else a caller may refer to a variable, besides its number and its name."""

    aliases: Sequence[tuple[str, int]] = ()  # further names, each of a literal
    prefix: str = ""  # this and a number are a name, as OPB's `x1` is
    by_first_word: bool = False  # of a name in a comment, which may go on with a remark
    owners: Mapping[str, object] = {}  # what names stand for in PySAT or SymPy


class Statement(NamedTuple):
    """A formula, with all that changes what is counted or optimised.

    The user's variables are 1..`variables`. The clauses and constraints may have helper variables
    above those. Each is a function of the user's, so it changes no count.
    """

    clauses: _core.Clauses
    variables: int
    weights: Mapping[int, "Fraction"] | None = None  # both literals of a variable, or neither
    costs: Sequence[int | None] | None = None  # of each clause; None for a hard one
    names: Mapping[int, str] = {}
    projection: frozenset[int] | None = None  # the shown variables, unless all are
    multiplier: Rational = 1
    warnings: Sequence[str] = ()
    source: str = "the formula"  # how a message names it
    remarks: Sequence[str] = ()  # how MaxSAT reads the input, where there was a choice
    determined: frozenset[int] = frozenset()  # hidden variables that the shown ones fix
    unused_weights: Mapping[int, "Fraction"] = {}  # of hidden variables, for another projection
    constraints: Sequence["Constraint"] = ()  # these are always hard
    derived: int = 0  # how many of the last clauses stand for other things, and are always hard
    objective: Sequence[Soft] | None = None  # in place of costs; only MaxSAT looks at it
    cost_offset: int = 0  # added to every cost
    complement: _core.Clauses | None = None  # of a DNF: its models are exactly the non-models
    cost_scale: int = 1  # what the user's costs were multiplied by, to make them whole
    naming: Naming = Naming()

    def as_stated(self, cost: int) -> Rational:
        """A cost in the user's own unit."""
        if self.cost_scale == 1:
            return cost
        from fractions import Fraction

        return Fraction(cost, self.cost_scale)

    @property
    def written(self) -> int:
        """How many of the first clauses the user wrote as clauses."""
        return len(self.clauses) - self.derived

    def with_derived(self, clauses: _core.Clauses) -> "Statement":
        """The statement for clauses that begin with its own, and go on with derived ones."""
        added = len(clauses) - len(self.clauses)
        costs = None if self.costs is None else [*self.costs, *[None] * added]
        return self._replace(clauses=clauses, costs=costs, derived=self.derived + added)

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
