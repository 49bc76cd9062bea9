"""Formulas and graphs as users hold them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any, overload

from .. import _core
from .._model.problem import unpacked
from .._model.statement import Statement
from .._read.expressions.nodes import Expression
from .._read.given import from_parts
from .._read.objects.clause_lists import from_edges
from .._runtime.limits import Limits
from .._solve.preparing import as_clauses
from .doubts import warn_of


class Formula:
    """A formula over the variables 1..`variables`, made from clauses or from an expression.

    `weights` maps literals to numbers, for weighted counting. Where only one literal of a
    variable has a weight W, the other has 1 - W; where neither has one, both have 1.
    `costs` has one entry for each clause, for MaxSAT: what falsifying it costs, or None if it is
    hard. `names` maps variables to names. `projection` lists the variables that are counted.
    """

    def __init__(
        self,
        clauses: Iterable[Iterable[int]] | Expression | Formula = (),
        *,
        variables: int | None = None,
        weights: Mapping[Any, object] | None = None,
        costs: Iterable[float | Decimal | Fraction | None] | None = None,
        names: Mapping[int, str] | None = None,
        projection: Iterable[int | str | Expression] | None = None,
    ) -> None:
        self._statement = from_parts(
            unwrapped(clauses), variables, weights, costs, names, projection
        )
        warn_of(self.warnings, unwrapped(clauses))

    @property
    def variables(self) -> int:
        return self._statement.variables

    @property
    def clauses(self) -> Sequence[list[int]]:
        """Other constraints follow as an encoding, with helper variables above `variables`."""
        return _ClauseView(self._as_clauses.clauses)

    @property
    def weights(self) -> Mapping[int, Fraction] | None:
        weights = self._statement.weights
        return None if weights is None else MappingProxyType(weights)

    @property
    def costs(self) -> Sequence[Fraction | int | None] | None:
        return self._costs

    @property
    def names(self) -> Mapping[int, str]:
        return self._statement.names or {}

    @property
    def projection(self) -> frozenset[int] | None:
        return self._statement.projection

    @property
    def multiplier(self) -> Fraction | int:
        """What scales the count."""
        return self._statement.multiplier

    @property
    def warnings(self) -> Sequence[str]:
        """Doubts about the input that it was made from."""
        return self._statement.warnings

    @cached_property
    def _as_clauses(self) -> Statement:
        return as_clauses(self._statement, Limits())

    @cached_property
    def _costs(self) -> Sequence[Fraction | int | None] | None:
        costs, as_stated = self._as_clauses.costs, self._statement.as_stated
        return costs and [None if cost is None else as_stated(cost) for cost in costs]

    def __repr__(self) -> str:
        clauses, others = len(self._statement.clauses), len(self._statement.constraints)
        if others:
            size = f", {clauses} clauses and {others} other constraints"
        else:
            size = f" and {clauses} clauses"
        return f"<Formula with {self.variables} variables{size}>"


class Graph:
    """A simple graph on the vertices 1..`vertices`. Loops and repeated edges change nothing."""

    def __init__(self, edges: Iterable[Iterable[int]] = (), *, vertices: int | None = None) -> None:
        self._edges = from_edges(edges, vertices)

    @property
    def vertices(self) -> int:
        return self._edges.variables


def as_formula(statement: Statement) -> Formula:
    formula = Formula()
    formula._statement = statement
    return formula


def unwrapped(source: Any) -> Any:
    """The plain data inside a Formula or a Graph. Any other source stays as it is."""
    if isinstance(source, Formula):
        return source._statement
    if isinstance(source, Graph):
        return source._edges
    return source


class _ClauseView(Sequence[list[int]]):
    """Clauses stay packed, and become lists one at a time."""

    def __init__(self, clauses: _core.Clauses) -> None:
        self._clauses = clauses

    def __len__(self) -> int:
        return len(self._clauses)

    @overload
    def __getitem__(self, index: int) -> list[int]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[int]]: ...
    def __getitem__(self, index: int | slice) -> list[int] | list[list[int]]:
        chosen = range(len(self))[index]
        if isinstance(chosen, int):
            return self._clauses[chosen]
        return [self._clauses[each] for each in chosen]

    def __iter__(self) -> Iterator[list[int]]:
        return iter(unpacked(self._clauses))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(self[:20])[:-1] + (", ...]" if len(self) > 20 else "]")
