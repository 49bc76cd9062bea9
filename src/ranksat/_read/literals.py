"""Variables and literals that callers give by number or by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from .._model import bounds
from .._model.statement import Statement
from .._runtime.errors import InputError
from .._runtime.options import as_integer, whole_number
from .weights import complemented, weight_of


def iterate(values: object, what: str) -> Iterator[Any]:
    if isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping):
        return iter(values)
    raise InputError(f"{what} must be a list or another iterable, not {values!r:.40}")


def variable_of(value: object, statement: Statement) -> int:
    return whole_number(f"the variable {value!r:.40}", value, 1, statement.variables)


def literal_of(value: object, statement: Statement) -> int:
    """A name stands for its variable, and `-name` for the negation."""
    if isinstance(value, str):
        for sign, name in ((1, value), (-1, value[1:] if value[:1] == "-" else None)):
            found = [each for each, known in statement.names.items() if known == name]
            if len(found) > 1:
                raise InputError(f"variables {found} share the name {name!r}; give a number")
            if found:
                return sign * found[0]
        raise InputError(f"no variable of {statement.source} is named {value!r}; give a number")
    literal = as_integer(value)
    if literal and abs(literal) > bounds.VARIABLES:
        raise InputError(f"a variable is past the limit of {bounds.VARIABLES}")
    if not literal or abs(literal) > statement.variables:
        raise InputError(f"{value!r:.40} is no literal of variables 1 to {statement.variables}")
    return literal


def checked_assumptions(values: object, statement: Statement) -> list[int]:
    return [literal_of(value, statement) for value in iterate(values, "the assumptions")]


def checked_weights(weights: object, statement: Statement) -> dict[int, Fraction]:
    if not isinstance(weights, Mapping):
        raise InputError("weights must map literals to numbers, as in {1: 0.3, -1: 0.7}")
    given = {literal_of(one, statement): weight_of(weights[one], one) for one in weights}
    return complemented(given)


def checked_projection(values: object, statement: Statement) -> frozenset[int] | None:
    """The shown variables, or None if that is all of them."""
    shown = frozenset(variable_of(each, statement) for each in iterate(values, "the projection"))
    return shown if len(shown) < statement.variables else None
