"""Python objects as statements, and the checks on what callers pass."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .. import _core
from .._model import bounds
from .._model.problem import unpacked
from .._model.statement import EdgeList, Statement
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import as_integer, whole_number
from .literals import checked_projection, checked_weights, iterate, variable_of


def from_parts(
    clauses: object,
    variables: int | None = None,
    weights: Mapping[int, object] | None = None,
    costs: Iterable[int | None] | None = None,
    names: Mapping[int, str] | None = None,
    projection: Iterable[int] | None = None,
) -> Statement:
    """The statement for the arguments of `Formula`."""
    listed = packed(clauses, variables, weights if isinstance(weights, Mapping) else ())
    statement = Statement(listed, listed.variables)
    if names is not None:
        if not isinstance(names, Mapping):
            raise InputError('names must map variables to names, as in {1: "Motor"}')
        checked = {variable_of(each, statement): str(name) for each, name in names.items()}
        statement = statement._replace(names=checked)
    if weights is not None:
        statement = statement._replace(weights=checked_weights(weights, statement))
    if costs is not None:
        statement = statement._replace(costs=_checked_costs(costs, len(listed)))
    if projection is not None:
        statement = statement._replace(projection=checked_projection(projection, statement))
    return statement


def from_edges(edges: object, vertices: int | None) -> EdgeList:
    listed = packed(edges, vertices)
    if any(len(edge) != 2 or min(edge) < 0 for edge in unpacked(listed)):
        raise InputError("each edge must be a pair of vertices, numbered from 1")
    return EdgeList(listed)


def packed(clauses: object, variables: int | None, mentioned: Iterable[int] = ()) -> _core.Clauses:
    """Without a number of variables, it is the largest in the clauses or among those mentioned."""
    lists = [_checked_clause(each, at) for at, each in enumerate(iterate(clauses, "the clauses"))]
    largest = max((max(max(clause), -min(clause)) for clause in lists if clause), default=0)
    if largest > bounds.VARIABLES:
        raise InputError(f"a variable is past the limit of {bounds.VARIABLES}")
    if variables is None:
        variables = max([largest, *(abs(as_integer(each) or 0) for each in mentioned)])
    return _core.Clauses(whole_number("variables", variables, largest, bounds.VARIABLES), lists)


def _checked_clause(clause: object, index: int) -> list[int]:
    values = clause if type(clause) is list else list(iterate(clause, f"clause {index}"))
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
        for index, cost in enumerate(iterate(costs, "the costs"))
    ]
    if len(checked) != clauses:
        raise InputError(f"there are {len(checked)} costs for {clauses} clauses; give one each")
    if sum(filter(None, checked)) > bounds.TOTAL_COST:
        raise InputError(f"the sum of the costs is past the limit of {bounds.TOTAL_COST}")
    return checked


def from_object(source: Any, limits: Limits) -> Statement:
    """A statement, an iterable of clauses, or a PySAT CNF or WCNF."""
    if isinstance(source, Statement):
        return source
    if getattr(source, "atmosts", None) or getattr(source, "atms", None):
        raise InputError("cardinality constraints are not supported; encode them as clauses")
    clauses, costs = getattr(source, "clauses", source), None
    if all(hasattr(source, field) for field in ("hard", "soft", "wght")):
        clauses, costs = [*source.hard, *source.soft], [None] * len(source.hard) + [*source.wght]

    def watched() -> Iterator[Any]:
        for index, clause in enumerate(iterate(clauses, "the clauses")):
            if index % 1024 == 0:
                limits.check()
            yield clause

    return from_parts(watched(), variables=getattr(source, "nv", None), costs=costs)
