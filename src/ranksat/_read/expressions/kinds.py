"""What a node of an expression is, apart from its operands."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple


class Kind(Enum):
    VARIABLE = "Variable"
    NOT = "~"
    AND = "all_of"
    OR = "any_of"
    XOR = "odd_of"
    SUM = "sum"
    # Other libraries have these too. They are rewritten in terms of those above.
    IMPLIES = "implies"
    EQUAL = "equal"
    CHOICE = "if, then, else"

    __hash__ = object.__hash__  # Enum's own is a Python function


class Range(NamedTuple):
    """The coefficients of a sum's operands, and its bounds. None is no bound."""

    coefficients: tuple[int, ...]
    least: int | None
    most: int | None


Detail = str | Range | None  # a variable's name, or a sum's range
Flat = tuple[Kind, Sequence[int], Detail]  # a node in a list, with its operands' positions
