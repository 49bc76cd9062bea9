"""OPB's variables: x1, x2, ... have those numbers, unless the file also has other names.

Then all are numbered as they first appear. Only the end of the file tells which holds.
"""

from __future__ import annotations

import re

from ..._model import bounds
from ..._model.statement import Naming, Statement
from ..._runtime.watching import watched
from ..tokens import Lines, as_text, quoted

# Not `x1x2`, which may be a product.
_NAME = re.compile(r"(?!\d|(?:x\d+){2,}$)[\w$][-\w$.:#@']*(?<![.:#@-])(?:[\[({].*[\])}][\w.']*)?")


def is_literal(token: bytes) -> bool:
    name = token.removeprefix(b"~")
    return is_numbered(name) or _NAME.fullmatch(as_text(name)) is not None


def is_numbered(name: bytes) -> bool:
    return name[:1] in b"xX" and name[1:].isdigit()


class Variables:
    def __init__(self, lines: Lines) -> None:
        self.declared: int | None = None  # the number of variables, if a header gives it
        self.are_named = False
        self._lines = lines
        self._order: dict[bytes, int] = {}  # of first appearance, from 1
        self._first_lines: list[int] = []

    def literal(self, token: bytes) -> int:
        """A literal in the order of appearance, for which `numbers` gives the final one."""
        name = token.removeprefix(b"~")
        if name not in self._order:
            self._order[name] = len(self._order) + 1
            self._first_lines.append(self._lines.number)
            self.are_named |= not (is_numbered(name) and name[1:].strip(b"0"))
        return self._order[name] if name == token else -self._order[name]

    def is_mentioned(self, word: bytes) -> bool:
        """Is this word of a comment a literal by its name?"""
        name = word.lstrip(b"-~")
        return name in self._order or is_numbered(name)

    def as_number(self, word: bytes) -> bytes:
        """A literal of a directive, once all variables are known, as DIMACS would write it."""
        name = word.lstrip(b"-~")
        sign = b"-" * (len(word) - len(name))
        if not self.are_named:
            return sign + name[1:] if is_numbered(name) else word
        if name in self._order:
            return sign + b"%d" % self._order[name]
        if not name.isdigit():
            raise self._lines.error(f"no variable is named {quoted(name)}; correct it")
        if name != b"0" and b"x" + name in self._order and self.as_number(b"x" + name) != name:
            raise self._lines.error(f"{quoted(name)} could mean two variables; give its name")
        return word

    def numbers(self) -> dict[int, int]:
        """The final literal for each that `literal` returned."""
        lines, numbers = self._lines, {}
        most = bounds.VARIABLES if self.declared is None else self.declared
        for name, position in watched(self._order.items(), lines.limits):
            with lines.at(self._first_lines[position - 1]):
                if self.are_named and position > most:
                    raise lines.error(f"{quoted(name)} is above the header's {most} variables")
                numbers[position] = position if self.are_named else lines.literal(name[1:], most)
            numbers[-position] = -numbers[position]
        return numbers

    def naming(self, statement: Statement) -> Statement:
        if not self.are_named:
            return statement._replace(naming=Naming(prefix="x"))
        return statement._replace(names={each: as_text(name) for name, each in self._order.items()})
