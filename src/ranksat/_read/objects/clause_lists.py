"""Python iterables of clauses and edges, checked and packed."""

from collections.abc import Iterable
from itertools import chain

from ... import _core
from ..._model import bounds
from ..._model.problem import unpacked
from ..._model.statement import EdgeList
from ..._runtime.errors import InputError
from ..._runtime.limits import Limits
from ..._runtime.options import as_integer, whole_number
from ..._runtime.watching import NO_LIMITS, watched
from ..iterables import iterate

# An object with one of these says more than its iterator does: it is some library's formula,
# table or graph, or an open file.
_TELLING_ATTRIBUTES = (
    *("clauses", "hard", "soft", "constraints", "atmosts", "xors", "weights"),
    *("nv", "nvars", "num_vars", "variables", "number_of_variables"),
    *("columns", "nodes", "read"),
)


def is_plain_iterable(source: object) -> bool:
    """Do its items tell all that it means?"""
    if isinstance(source, list | tuple) and not hasattr(source, "__dict__"):
        return True
    return isinstance(source, Iterable) and not any(
        hasattr(source, attribute) for attribute in _TELLING_ATTRIBUTES
    )


def from_edges(edges: object, vertices: int | None) -> EdgeList:
    listed = packed(checked_clauses(edges), vertices)
    if any(len(edge) != 2 or min(edge) < 0 for edge in unpacked(listed)):
        raise InputError("each edge must be a pair of vertices, numbered from 1")
    return EdgeList(listed)


def checked_clauses(clauses: object, limits: Limits = NO_LIMITS) -> list[list[int]]:
    listed = watched(iterate(clauses, "the clauses"), limits)
    return [_checked_clause(clause, index, limits) for index, clause in enumerate(listed)]


def _checked_clause(clause: object, index: int, limits: Limits) -> list[int]:
    is_formula = type(clause) is not list and (
        hasattr(clause, "clauses") or hasattr(clause, "implies")
    )
    if is_formula:
        raise InputError(
            f"clause {index} is of type {type(clause).__name__}; give its literals, or join "
            "expressions with ranksat.all_of"
        )
    values = (
        clause
        if type(clause) is list
        else list(watched(iterate(clause, f"clause {index}"), limits))
    )
    if {int}.issuperset(map(type, values)) and 0 not in values:
        return values.copy()
    for value in watched(values, limits):
        if not as_integer(value):
            raise InputError(
                f"clause {index} holds {value!r:.40}; a literal is an integer other than 0"
            )
    return [int(value) for value in values]


def largest_variable(lists: Iterable[list[int]]) -> int:
    largest = max(map(abs, chain.from_iterable(lists)), default=0)
    if largest > bounds.VARIABLES:
        raise InputError(f"a variable is past the limit of {bounds.VARIABLES}")
    return largest


def packed(lists: list[list[int]], variables: int | None, at_least: int = 0) -> _core.Clauses:
    """Without a number of variables, it is the largest in the clauses, or `at_least`."""
    largest = largest_variable(lists)
    if variables is None:
        variables = max(largest, at_least)
    return _core.Clauses(whole_number("variables", variables, largest, bounds.VARIABLES), lists)
