"""Variables by their numbers and names."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain
from typing import TypeAlias

from .._model import bounds
from .._model.statement import Statement
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import CommaList, as_integer
from .._runtime.watching import watched

Index: TypeAlias = dict[str, list[int]]  # the literals of each name

_MOST_DIGITS = 100  # of a number in a list; a longer one is no literal, and slow to convert


class Names:
    """Finds a variable by its number, a whole name, or what the statement's `naming` allows."""

    def __init__(self, statement: Statement, limits: Limits) -> None:
        self._statement, self._limits = statement, limits
        self._owners: dict[str, object] = {}  # of the foreign names that were asked for

    @cached_property
    def _whole(self) -> Index:
        names = ((name, variable) for variable, name in self._statement.names.items())
        return self._index(chain(names, self._statement.naming.aliases))

    @cached_property
    def _first_words(self) -> Index:
        names = self._statement.names if self._statement.naming.by_first_word else {}
        words = ((word, each) for each, name in names.items() for word in name.split()[:1])
        return self._index({(one, each) for word, each in words for one in (word, word.strip('"'))})

    def _index(self, named: Iterable[tuple[str, int]]) -> Index:
        index: Index = {}
        for name, literal in watched(named, self._limits):
            index.setdefault(name, []).append(literal)
        return index

    def _in_full(self, name: str) -> list[int]:
        statement = self._statement
        if name in self._whole or not statement.naming.prefix:
            return self._whole.get(name, [])
        digits = name.lower().removeprefix(statement.naming.prefix)
        is_numbered = digits != name.lower() and digits.isdecimal() and _is_number(digits)
        return [int(digits)] if is_numbered and 1 <= int(digits) <= statement.variables else []

    def _by_first_word(self, word: str) -> list[int]:
        return sorted(self._first_words.get(word, []))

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
        if (owner := getattr(name, "owner", None)) is not None:
            known = self._statement.naming.owners.get(name, owner)
            if self._owners.setdefault(name, known) != owner:
                raise InputError(f"two different variables are named {name!r:.40}; rename one")
        return self._only(self._in_full(name) or self._by_first_word(name), name)

    def _only(self, found: list[int], text: str) -> int:
        if not found:
            source = self._statement.source
            raise InputError(f"no variable of {source} is named {text!r:.80}; give a number")
        if len(found) > 1:
            variables = [abs(literal) for literal in found]
            raise InputError(f"variables {variables} share the name {text!r}; give a number")
        return found[0]

    def _matches(self, text: str) -> list[int]:
        return _signed(text, self._in_full) or _signed(text, self._by_first_word)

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


def _signed(text: str, find: Callable[[str], list[int]]) -> list[int]:
    is_negated = text.startswith(("-", "~"))
    return find(text) or [-literal for literal in (find(text[1:]) if is_negated else ())]


def _is_number(piece: str) -> bool:
    text = piece.strip()
    digits = text[1:] if text.startswith(("+", "-")) else text
    return digits.isdecimal() and len(digits) <= _MOST_DIGITS
