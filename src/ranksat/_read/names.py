"""Variables by their names."""

from __future__ import annotations

from functools import cached_property

from .._model import bounds
from .._model.statement import Statement
from .._runtime.errors import InputError
from .._runtime.options import as_integer

_KCONFIG_TYPES = (b"bool", b"tristate", b"nonbool", b"string", b"int", b"hex")
_COUNTED_THINGS = (b"clauses", b"variables", b"vars", b"literals", b"constraints", b"models")
_MOST_DIGITS = 100  # of a number in a list; a longer one is no literal, and slow to convert


class CommaList(str):
    """The text of a flag such as `--assume 3,-7,Motor`. Only the names tell where it splits."""


def likeness_to_a_name(text: bytes) -> int:
    """Of two comments that start with the same number, the higher one names the variable."""
    first, *rest = text.split(None, 2)
    if first.rstrip(b".,:") in _COUNTED_THINGS:
        return 0
    return 2 if not rest or rest[0] in _KCONFIG_TYPES else 1


class Names:
    """Finds a variable by its whole name, or else by the first word of that."""

    def __init__(self, statement: Statement) -> None:
        self._statement = statement

    @cached_property
    def _whole(self) -> dict[str, list[int]]:
        index: dict[str, list[int]] = {}
        for variable, name in self._statement.names.items():
            index.setdefault(name, []).append(variable)
        return index

    @cached_property
    def _first_words(self) -> dict[str, list[int]]:
        index: dict[str, list[int]] = {}
        for variable, name in self._statement.names.items():
            for word in name.split()[:1]:
                index.setdefault(word, []).append(variable)
        return index

    def literal(self, value: object) -> int:
        """A number, a name, or `-name` for the negation."""
        if isinstance(value, str):
            return self._only(self._matches(value), value)
        literal, variables = as_integer(value), self._statement.variables
        if literal and abs(literal) > bounds.VARIABLES:
            raise InputError(f"a variable is past the limit of {bounds.VARIABLES}")
        if not literal or abs(literal) > variables:
            raise InputError(f"{value!r:.40} is no literal of variables 1 to {variables}")
        return literal

    def variable(self, name: str) -> int:
        """Here a leading minus is part of the name."""
        return self._only(self._whole.get(name) or self._first_words.get(name, []), name)

    def _only(self, found: list[int], text: str) -> int:
        if not found:
            source = self._statement.source
            raise InputError(f"no variable of {source} is named {text!r:.80}; give a number")
        if len(found) > 1:
            variables = [abs(literal) for literal in found]
            raise InputError(f"variables {variables} share the name {text!r}; give a number")
        return found[0]

    def _matches(self, text: str) -> list[int]:
        return _signed(text, self._whole) or _signed(text, self._first_words)

    def split(self, text: CommaList) -> tuple[list[int | str], list[str]]:
        """The numbers and names in a list, and warnings where numbers could also be a name."""
        pieces = text.split(",")
        most_pieces = 1 + max((name.count(",") for name in self._whole), default=0)
        items: list[int | str] = []
        doubts: list[str] = []
        at = 0
        while at < len(pieces):
            taken = self._longest_name(pieces[at : at + most_pieces]) or pieces[at : at + 1]
            at += len(taken)
            name = ",".join(taken).strip()
            if not name:
                raise InputError(f"expected numbers or names, as in 3,Motor, not {text!r:.80}")
            if not all(map(_is_number, taken)):
                items.append(name)
                continue
            numbers = [int(piece) for piece in taken]
            items += numbers
            if (named := self._matches(name)) and named != numbers:
                doubts.append(
                    f"{self._statement.source}: {name} is read by number, though it also names "
                    f"variable {abs(named[0])}; for that one, give {named[0]}"
                )
        return items, doubts

    def _longest_name(self, pieces: list[str]) -> list[str]:
        """The most of the leading pieces that are one name."""
        while pieces and not self._matches(",".join(pieces).strip()):
            pieces = pieces[:-1]
        return pieces


def _signed(text: str, index: dict[str, list[int]]) -> list[int]:
    if text in index or not text.startswith("-"):
        return index.get(text, [])
    return [-variable for variable in index.get(text[1:], [])]


def _is_number(piece: str) -> bool:
    text = piece.strip()
    digits = text[1:] if text.startswith(("+", "-")) else text
    return digits.isdecimal() and len(digits) <= _MOST_DIGITS
