"""Formulas and graphs as users hold them, and the checks on what Python callers pass."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, overload

from .. import _core
from .._errors import InputError
from .._limits import Limits
from .._options import as_integer, whole_number
from . import bounds

if TYPE_CHECKING:
    from fractions import Fraction


class Formula:
    """A formula in conjunctive normal form over the variables 1..`variables`.

    `weights` maps literals to numbers, for weighted counting. Where only one literal of a
    variable has a weight W, the other has 1 - W; where neither has one, both have 1.
    `costs` has one entry for each clause, for MaxSAT: what falsifying it costs, or None if it is
    hard. `names` maps variables to names. `projection` lists the variables that are counted.
    """

    def __init__(
        self,
        clauses: Iterable[Iterable[int]] = (),
        *,
        variables: int | None = None,
        weights: Mapping[int, object] | None = None,
        costs: Iterable[int | None] | None = None,
        names: Mapping[int, str] | None = None,
        projection: Iterable[int] | None = None,
    ) -> None:
        self._packed = packed(clauses, variables, weights if isinstance(weights, Mapping) else ())
        self._weights: Mapping[int, Fraction] | None = None
        self._costs: Sequence[int | None] | None = None
        self.names: Mapping[int, str] = {}
        self._projection: frozenset[int] | None = None
        self._multiplier: Fraction | int = 1
        self.warnings: Sequence[str] = ()  # about the file that it was read from
        self._source = "the formula"
        if weights is not None:
            self._weights = self._checked_weights(weights)
        if costs is not None:
            self._costs = _checked_costs(costs, len(self._packed))
        if names is not None:
            if not isinstance(names, Mapping):
                raise InputError('names must map variables to names, as in {1: "Motor"}')
            self.names = {self._variable(each): str(name) for each, name in names.items()}
        if projection is not None:
            shown = frozenset(map(self._variable, _iterate(projection, "the projection")))
            self._projection = shown if len(shown) < self.variables else None

    @property
    def variables(self) -> int:
        return self._packed.variables

    @property
    def clauses(self) -> Sequence[list[int]]:
        return _ClauseView(self._packed)

    @property
    def weights(self) -> Mapping[int, Fraction] | None:
        return None if self._weights is None else MappingProxyType(self._weights)

    @property
    def costs(self) -> Sequence[int | None] | None:
        return self._costs

    @property
    def projection(self) -> frozenset[int] | None:
        return self._projection

    @property
    def multiplier(self) -> Fraction | int:
        """What scales the count."""
        return self._multiplier

    def __repr__(self) -> str:
        return f"<Formula with {self.variables} variables and {len(self._packed)} clauses>"

    def _variable(self, value: object) -> int:
        return whole_number(f"the variable {value!r:.40}", value, 1, self.variables)

    def _literals(self, values: Iterable[int | str]) -> list[int]:
        """Assumptions as literals. A name stands for its variable, and `-name` for the negation."""
        return [self._literal(value) for value in _iterate(values, "the assumptions")]

    def _literal(self, value: object) -> int:
        if isinstance(value, str):
            for sign, name in ((1, value), (-1, value[1:] if value[:1] == "-" else None)):
                found = [each for each, known in self.names.items() if known == name]
                if len(found) > 1:
                    raise InputError(f"variables {found} share the name {name!r}; give a number")
                if found:
                    return sign * found[0]
            raise InputError(f"no variable of {self._source} is named {value!r}; give a number")
        literal = as_integer(value)
        if literal and abs(literal) > bounds.VARIABLES:
            raise InputError(f"a variable is past the limit of {bounds.VARIABLES}")
        if not literal or abs(literal) > self.variables:
            raise InputError(f"{value!r:.40} is no literal of variables 1 to {self.variables}")
        return literal

    def _checked_weights(self, weights: Mapping[int, object]) -> dict[int, Fraction]:
        from .weights import complemented, weight_of

        if not isinstance(weights, Mapping):
            raise InputError("weights must map literals to numbers, as in {1: 0.3, -1: 0.7}")
        return complemented({self._literal(one): weight_of(weights[one], one) for one in weights})


class Graph:
    """A simple graph on the vertices 1..`vertices`. Loops and repeated edges change nothing."""

    def __init__(self, edges: Iterable[Iterable[int]] = (), *, vertices: int | None = None) -> None:
        self._packed = packed(edges, vertices)
        if any(len(edge) != 2 or min(edge) < 0 for edge in _ClauseView(self._packed)):
            raise InputError("each edge must be a pair of vertices, numbered from 1")
        self.names: Mapping[int, str] = {}
        self.warnings: Sequence[str] = ()

    @property
    def vertices(self) -> int:
        return self._packed.variables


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


def unpacked(clauses: _core.Clauses) -> Iterator[list[int]]:
    return map(clauses.__getitem__, range(len(clauses)))


def packed(clauses: object, variables: int | None, mentioned: Iterable[int] = ()) -> _core.Clauses:
    """Without a number of variables, it is the largest in the clauses or among those mentioned."""
    lists = [_checked_clause(each, at) for at, each in enumerate(_iterate(clauses, "the clauses"))]
    largest = max((max(max(clause), -min(clause)) for clause in lists if clause), default=0)
    if largest > bounds.VARIABLES:
        raise InputError(f"a variable is past the limit of {bounds.VARIABLES}")
    if variables is None:
        variables = max([largest, *(abs(as_integer(each) or 0) for each in mentioned)])
    return _core.Clauses(whole_number("variables", variables, largest, bounds.VARIABLES), lists)


def _iterate(values: object, what: str) -> Iterator[Any]:
    if isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping):
        return iter(values)
    raise InputError(f"{what} must be a list or another iterable, not {values!r:.40}")


def _checked_clause(clause: object, index: int) -> list[int]:
    values = clause if type(clause) is list else list(_iterate(clause, f"clause {index}"))
    if {int}.issuperset(map(type, values)) and 0 not in values:
        return values.copy()
    for value in values:
        if not as_integer(value):
            raise InputError(
                f"clause {index} holds {value!r:.40}; a literal is an integer other than 0"
            )
    return [int(value) for value in values]


def _checked_costs(costs: Iterable[int | None], clauses: int) -> list[int | None]:
    checked = [
        None if cost is None else whole_number(f"the cost of clause {index}", cost, 0, bounds.COST)
        for index, cost in enumerate(_iterate(costs, "the costs"))
    ]
    if len(checked) != clauses:
        raise InputError(f"there are {len(checked)} costs for {clauses} clauses; give one each")
    if sum(filter(None, checked)) > bounds.TOTAL_COST:
        raise InputError(f"the sum of the costs is past the limit of {bounds.TOTAL_COST}")
    return checked


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def from_object(source: Any, limits: Limits) -> Formula:
    """A Formula, an iterable of clauses, or a PySAT CNF or WCNF."""
    if isinstance(source, Formula):
        return source
    if getattr(source, "atmosts", None) or getattr(source, "atms", None):
        raise InputError("cardinality constraints are not supported; encode them as clauses")
    clauses, costs = getattr(source, "clauses", source), None
    if all(hasattr(source, field) for field in ("hard", "soft", "wght")):
        clauses, costs = [*source.hard, *source.soft], [None] * len(source.hard) + [*source.wght]

    def watched() -> Iterator[Any]:
        for index, clause in enumerate(_iterate(clauses, "the clauses")):
            if index % 1024 == 0:
                limits.check()
            yield clause

    return Formula(watched(), variables=getattr(source, "nv", None), costs=costs)
