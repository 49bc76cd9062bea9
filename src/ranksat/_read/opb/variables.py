"""OPB's variables: x1, x2, ... have those numbers, unless the file also has other names.

Then all are numbered as they first appear. Only the end of the file tells which holds.
"""

import re
from operator import neg

from ..._model import bounds
from ..._model.statement import Naming, Statement
from ..._runtime.watching import watched
from ..tokens import Lines, as_text, plain_literals, quoted

# Not `x1x2`, which may be a product.
_NAME = re.compile(r"(?!\d|(?:x\d+){2,}$)[\w$][-\w$.:#@']*(?<![.:#@-])(?:[\[({].*[\])}][\w.']*)?")


def is_literal(token: bytes) -> bool:
    name = token.removeprefix(b"~")
    return is_numbered(name) or _NAME.fullmatch(as_text(name)) is not None


def is_numbered(name: bytes) -> bool:
    return name[:1] in (b"x", b"X") and name[1:].isdigit()


class Variables(dict[bytes, int]):
    """Gives any token its literal in the order of appearance. `numbers` has the final ones."""

    def __init__(self, lines: Lines) -> None:
        self.declared: int | None = None  # the number of variables, if a header gives it
        self.are_named = False
        self._lines = lines
        self._order: dict[bytes, int] = {}  # of first appearance, from 1
        self._first_lines: list[int] = []

    def __missing__(self, token: bytes) -> int:
        if token[:1] == b"~":
            self[token] = literal = -self[token[1:]]
            return literal
        self[token] = self._order[token] = position = len(self._order) + 1
        self._first_lines.append(self._lines.number)
        if not (is_numbered(token) and token[1:].strip(b"0")):
            self.are_named = True
        if position % 1024 == 0:
            self._lines.limits.check()
        return position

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

    def numbers(self) -> list[int]:
        """The final literal at the index of each that was given out, negative ones included."""
        lines, names = self._lines, list(self._order)
        most = bounds.VARIABLES if self.declared is None else self.declared
        if not self.are_named:
            digits = [name[1:] for name in watched(names, lines.limits)]
            numbers = plain_literals(digits, most) or self._checked(digits, most)
        elif len(names) > most:
            message = f"{quoted(names[most])} is above the header's {most} variables"
            raise lines.error(message, self._first_lines[most])
        else:
            numbers = list(range(1, len(names) + 1))
        return [0, *numbers, *map(neg, reversed(numbers))]

    def _checked(self, digits: list[bytes], most: int) -> list[int]:
        lines, numbers = self._lines, []
        for word, line in zip(watched(digits, lines.limits), self._first_lines, strict=True):
            with lines.at(line):
                numbers.append(lines.literal(word, most))
        return numbers

    def naming(self, statement: Statement) -> Statement:
        if not self.are_named:
            return statement._replace(naming=Naming(prefix="x"))
        return statement._replace(names={each: as_text(name) for name, each in self._order.items()})
