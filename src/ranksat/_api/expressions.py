"""The functions that build expressions from many items.

Items are any iterable of expressions, or a mapping from expression to integer coefficient.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from .._read.expressions.kinds import Kind, Range
from .._read.expressions.nodes import Expression, as_expressions, is_expression
from .._read.iterables import iterate
from .._runtime.errors import InputError
from .._runtime.options import as_integer

Items: TypeAlias = Iterable[Any] | Mapping[Any, int]


def all_of(items: Items) -> Expression:
    """True if every item is, and so if there is none."""
    return Expression(Kind.AND, _unweighted(items, "all_of"))


def any_of(items: Items) -> Expression:
    """True if some item is."""
    return Expression(Kind.OR, _unweighted(items, "any_of"))


def odd_of(items: Items) -> Expression:
    """True if the true items add up to an odd number."""
    operands: list[Expression] = []
    for operand, coefficient in zip(*_weighted(items), strict=True):
        operands += [operand] if coefficient % 2 else [operand, operand]  # its variables count
    return Expression(Kind.XOR, operands)


def at_least(bound: int, items: Items) -> Expression:
    """True if the true items add up to `bound` or more."""
    return _sum(items, _integer(bound, "the bound"), None)


def at_most(bound: int, items: Items) -> Expression:
    """True if the true items add up to `bound` or less."""
    return _sum(items, None, _integer(bound, "the bound"))


def exactly(bound: int, items: Items) -> Expression:
    """True if the true items add up to `bound`."""
    bound = _integer(bound, "the bound")
    return _sum(items, bound, bound)


def _sum(items: Items, least: int | None, most: int | None) -> Expression:
    operands, coefficients = _weighted(items)
    return Expression(Kind.SUM, operands, Range(coefficients, least, most))


def _weighted(items: Items) -> tuple[list[Expression], tuple[int, ...]]:
    if isinstance(items, Mapping):
        coefficients = tuple([_integer(each, "a coefficient") for each in items.values()])
        return as_expressions(items), coefficients
    if is_expression(items):
        raise InputError("the items are one expression; put it in a list")
    if hasattr(items, "keys"):  # such as a pandas Series, which iterates over its values
        raise InputError(f"the items are of type {type(items).__name__}; give a list or a dict")
    operands = as_expressions(iterate(items, "the items"))
    return operands, (1,) * len(operands)


def _unweighted(items: Items, function: str) -> list[Expression]:
    operands, coefficients = _weighted(items)
    if min(coefficients, default=1) < 1:
        raise InputError(f"{function} takes only positive coefficients; use at_least")
    return operands


def _integer(value: object, what: str) -> int:
    number = value if type(value) is int else as_integer(value)
    if number is None:
        raise InputError(f"{what} is {value!r:.40}; give an integer")
    return number
