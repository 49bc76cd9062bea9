"""Variables and literals that callers give by number or by name."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from .._model import bounds
from .._model.statement import Statement
from .._runtime.deferred import Deferred
from .._runtime.errors import InputError
from .._runtime.options import as_integer
from .iterables import iterate
from .names import CommaList, Names
from .weights import complemented, weight_of

if TYPE_CHECKING:
    from .expressions import kinds, nodes
else:
    nodes = Deferred("ranksat._read.expressions.nodes")
    kinds = Deferred("ranksat._read.expressions.kinds")


def literal_of(value: object, statement: Statement, names: Names | None = None) -> int:
    """Pass the statement's `names` when there are many values, so that they are indexed once."""
    if isinstance(value, str):
        return (names or Names(statement)).literal(value)
    if type(value) is not int and nodes.is_expression(value):
        return _literal_of_expression(value, names or Names(statement))
    literal = as_integer(value)
    if literal and abs(literal) > bounds.VARIABLES:
        raise InputError(f"a variable is past the limit of {bounds.VARIABLES}")
    if not literal or abs(literal) > statement.variables:
        raise InputError(f"{value!r:.40} is no literal of variables 1 to {statement.variables}")
    return literal


def _literal_of_expression(expression: object, names: Names) -> int:
    (first, *rest), _ = nodes.flattened(nodes.as_expressions([expression]))
    above = [node.kind for node in rest]
    if not isinstance(first.detail, str) or above not in ([], [kinds.Kind.NOT]):
        raise InputError(f"{expression!r:.40} is neither a variable nor the negation of one")
    variable = names.variable(first.detail)
    return -variable if rest else variable


def checked_assumptions(values: object, statement: Statement) -> list[int]:
    return _literals(values, "the assumptions", statement)


def checked_weights(weights: object, statement: Statement) -> dict[int, Fraction]:
    if not isinstance(weights, Mapping):
        raise InputError("weights must map literals to numbers, as in {1: 0.3, -1: 0.7}")
    names = Names(statement)
    given: dict[int, Fraction] = {}
    for key, value in weights.items():
        literal, weight = literal_of(key, statement, names), weight_of(value, key)
        if given.setdefault(literal, weight) != weight:
            raise InputError(f"literal {literal} has two weights, one of them as {key!r}; keep one")
    return complemented(given)


def checked_projection(values: object, statement: Statement) -> frozenset[int] | None:
    """The shown variables, or None if that is all of them."""
    shown = frozenset(_literals(values, "the projection", statement))
    if (least := min(shown, default=0)) < 0:
        raise InputError(f"the projection holds the negative literal {least}; give variables")
    return shown if len(shown) < statement.variables else None


def doubts_about(values: object, statement: Statement) -> list[str]:
    """Warnings about the lists that the command line gave for one flag."""
    names = Names(statement)
    texts = values if isinstance(values, list) else []
    lists = (text for text in texts if isinstance(text, CommaList))
    return [doubt for text in lists for doubt in names.split(text)[1]]


def _literals(values: object, what: str, statement: Statement) -> list[int]:
    names = Names(statement)
    # PySAT's expressions iterate too, but over their clauses.
    if not isinstance(values, list | tuple) and nodes.is_expression(values):
        raise InputError(f"expected a list as {what}, not one expression")
    items: list[object] = []
    for value in iterate(values, what):
        items += names.split(value)[0] if isinstance(value, CommaList) else [value]
    return [literal_of(item, statement, names) for item in items]
