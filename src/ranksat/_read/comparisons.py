"""A sum compared with a bound, as OPB and CNF+ write it."""

from collections.abc import Iterable

from .._model import bounds
from .._model.conjunction import Conjunction
from .._model.constraints import Term
from .tokens import Lines, quoted

RELATIONS = (b">=", b"<=", b"==", b"!=", b"=", b">", b"<")
_PLAIN_DIGITS = 600  # Python's limit on the digits that `int` takes cannot be set this low


def integer_in(word: bytes, what: str, lines: Lines) -> int:
    """An integer of almost any size."""
    digits = word[1:] if word.startswith((b"+", b"-")) else word
    if not digits.isdigit():
        raise lines.error(f"{quoted(word)} is not a whole number; expected {what}")
    if len(digits) > bounds.COEFFICIENT_DIGITS:
        raise lines.error(f"{what} is past the limit of {bounds.COEFFICIENT_DIGITS} digits")
    return -_natural(digits) if word.startswith(b"-") else _natural(digits)


def _natural(digits: bytes) -> int:
    if len(digits) <= _PLAIN_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return int(_natural(digits[:-half]) * 10**half + _natural(digits[-half:]))


def add_comparison(terms: Iterable[Term], relation: bytes, bound: int, into: Conjunction) -> None:
    if relation == b"!=":
        into.add_clause([literal_for(terms, relation, bound, into)])
    else:
        into.add_linear(terms, *_range(relation, bound))


def literal_for(terms: Iterable[Term], relation: bytes, bound: int, into: Conjunction) -> int:
    """A literal that is true exactly when the comparison holds."""
    if relation == b"!=":
        return -into.in_range(terms, bound, bound)
    return into.in_range(terms, *_range(relation, bound))


def _range(relation: bytes, bound: int) -> tuple[int | None, int | None]:
    if relation in (b">=", b">"):
        return bound + (relation == b">"), None
    if relation in (b"<=", b"<"):
        return None, bound - (relation == b"<")
    return bound, bound
