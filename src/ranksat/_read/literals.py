"""Variables and literals that callers give by number or by name."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from .._model.statement import Statement
from .._runtime.errors import InputError
from .iterables import iterate
from .names import CommaList, Names
from .weights import complemented, weight_of


def literal_of(value: object, names: Names) -> int:
    if not isinstance(value, int | str):
        from .expressions.nodes import as_literal, is_expression

        if is_expression(value):
            name, sign = as_literal(value)
            return sign * names.variable(name)
    return names.literal(value)


def checked_assumptions(values: object, statement: Statement) -> list[int]:
    return _literals(values, "the assumptions", statement)


def checked_weights(weights: object, statement: Statement) -> dict[int, Fraction]:
    if not isinstance(weights, Mapping):
        raise InputError("weights must map literals to numbers, as in {1: 0.3, -1: 0.7}")
    names = Names(statement)
    given: dict[int, Fraction] = {}
    for key, value in weights.items():
        literal, weight = literal_of(key, names), weight_of(value, key)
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
    if not isinstance(values, list | tuple):
        from .expressions.nodes import is_expression

        if is_expression(values):  # PySAT's iterate too, but over their clauses
            raise InputError(f"expected a list as {what}, not one expression")
    items: list[object] = []
    for value in iterate(values, what):
        items += names.split(value)[0] if isinstance(value, CommaList) else [value]
    return [literal_of(item, names) for item in items]
