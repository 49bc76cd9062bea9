"""The assumptions, weights and projection that a caller gives, by number or by name."""

from collections.abc import Mapping
from fractions import Fraction

from .._model.statement import Statement
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import CommaList
from .._runtime.watching import NO_LIMITS, watched
from .iterables import iterate
from .names import Names
from .projection import DROPPED, hiding_weights
from .weights import NO_CHANCE, complemented, is_chance, weight_of


def checked_assumptions(
    values: object, statement: Statement, limits: Limits = NO_LIMITS
) -> list[int]:
    """From literals, or from a mapping of variables to their values."""
    if not isinstance(values, Mapping):
        return _literals(values, "the assumptions", statement, limits)
    literals = _literals(list(values), "the assumptions", statement, limits)
    for key, value in watched(values.items(), limits):
        if str(value) not in ("True", "False", "1", "0") or isinstance(value, str):
            raise InputError(f"{key!r:.40} is assumed to be {value!r:.40}; give True or False")
    return [one if value else -one for one, value in zip(literals, values.values(), strict=True)]


def restated(
    statement: Statement, weights: object, projection: object, limits: Limits
) -> Statement:
    """The statement with a caller's weights and projection. None keeps its own."""
    if weights is None and projection is None:
        return statement
    stale = DROPPED if weights is None else (DROPPED, NO_CHANCE)
    warnings = [each for each in statement.warnings if not each.endswith(stale)]
    if projection is not None:
        shown = _projection(projection, statement, limits)
        statement = statement._replace(projection=shown, determined=frozenset())
    if weights is not None:
        given = _weights(weights, statement, limits)
        warnings += _doubts_about_complements(given, statement, limits)
        statement = statement._replace(weights=complemented(given, limits))
    elif statement.weights is not None:
        statement = statement._replace(weights={**statement.weights, **statement.unused_weights})
    statement = statement._replace(warnings=tuple(warnings), unused_weights={})
    weighted = set(map(abs, statement.weights or ()))
    return hiding_weights(statement, weighted, lambda _: statement.source, limits)


def doubts_about(values: object, statement: Statement, limits: Limits) -> list[str]:
    """Warnings about the lists that the command line gave for one flag."""
    names = Names(statement, limits)
    texts = values if isinstance(values, list) else []
    lists = (text for text in texts if isinstance(text, CommaList))
    return [doubt for text in lists for doubt in names.split(text)[1]]


def _weights(weights: object, statement: Statement, limits: Limits) -> dict[int, Fraction]:
    if not isinstance(weights, Mapping):
        raise InputError("weights must map literals to numbers, as in {1: 0.3, -1: 0.7}")
    names = Names(statement, limits)
    given: dict[int, Fraction] = {}
    for key, value in watched(weights.items(), limits):
        literal, weight = _literal(key, names), weight_of(value, key)
        if given.setdefault(literal, weight) != weight:
            raise InputError(f"literal {literal} has two weights, one of them as {key!r}; keep one")
    return given


def _doubts_about_complements(
    given: Mapping[int, Fraction], statement: Statement, limits: Limits
) -> list[str]:
    """Of the first literal whose weight was taken for a chance, and is none."""
    for literal, weight in watched(given.items(), limits):
        if -literal not in given and not is_chance(weight):
            name = statement.names.get(abs(literal), abs(literal))
            own, other = (f"{'-' * (one < 0)}{name}" for one in (literal, -literal))
            cause = f"the weight of {own} is no chance from 0 to 1"
            return [f"{statement.source}: {cause}, but {other} {NO_CHANCE}"]
    return []


def _projection(values: object, statement: Statement, limits: Limits) -> frozenset[int] | None:
    """The shown variables, or None if that is all of them."""
    shown = frozenset(_literals(values, "the projection", statement, limits))
    if (least := min(shown, default=0)) < 0:
        raise InputError(f"the projection holds the negative literal {least}; give variables")
    return shown if len(shown) < statement.variables else None


def _literals(values: object, what: str, statement: Statement, limits: Limits) -> list[int]:
    if not isinstance(values, list | tuple):
        from .expressions.nodes import is_expression

        if is_expression(values):  # PySAT's iterate too, but over their clauses
            raise InputError(f"expected a list as {what}, not one expression")
    names = Names(statement, limits)
    literals: list[int] = []
    for value in watched(iterate(values, what), limits):
        items = names.split(value)[0] if isinstance(value, CommaList) else [value]
        literals += [_literal(item, names) for item in items]
    return literals


def _literal(value: object, names: Names) -> int:
    if not isinstance(value, int | str):
        from .expressions.nodes import as_literal, is_expression

        if is_expression(value):
            name, sign = as_literal(value)
            return sign * names.variable(name)
    return names.literal(value)
