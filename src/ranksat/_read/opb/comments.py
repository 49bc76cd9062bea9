"""The comments of OPB that change the answer: weights, a projection and parities."""

import re

from ..._runtime.watching import watched
from ..comments import COMPETITION, PBCOUNT, PLAIN_WEIGHT, could_be_names, is_prose, near_miss
from ..directives import Directives
from ..tokens import Lines, is_numeric
from .variables import Variables, is_literal

_SHOWING = (b"ind", b"p show")
_WEIGHING = {b"w": PBCOUNT, b"p weight": COMPETITION}
_PLAIN_WEIGHT = re.compile(rb"(?:w|p weight)" + PLAIN_WEIGHT)


class Comments:
    """They wait for the end of the file, as only then are the names of the variables known."""

    def __init__(self, lines: Lines, directives: Directives, variables: Variables) -> None:
        self.parities: list[tuple[list[int], bool]] = []  # literals, and whether they are odd
        self._lines, self._directives, self._variables = lines, directives, variables
        self._texts: list[tuple[int, bytes]] = []  # each with its line

    def add(self, text: bytes) -> None:
        self._texts.append((self._lines.number, text.rstrip(b";")))

    def finish(self) -> None:
        lines, last = self._lines, self._lines.number
        for read in (self._read_parity, self._read_directive):  # a parity may have new variables
            for number, text in watched(self._texts, lines.limits):
                lines.number = number
                read(text)
        lines.number = last

    def _is_value(self, word: bytes) -> bool:
        return is_numeric(word) or self._variables.is_mentioned(word)

    def _read_parity(self, text: bytes) -> None:
        if text[:4].lower().rstrip() != b"xor":
            return
        words = text.split()[1:]
        has_sum = words[-1:] in ([b"0"], [b"1"])
        if is_prose(words, self._is_value):
            if has_sum and could_be_names(words[:-1]):
                self._directives.note_near_miss(text, "* xor VARIABLES SUM")
            return
        *literals, value = words
        if not (has_sum and all(is_literal(one) and self._is_value(one) for one in literals)):
            raise self._lines.error("expected '* xor x1 x2 1': variables, then their sum, 0 or 1")
        self.parities.append(([self._variables[each] for each in literals], value == b"1"))

    def _read_directive(self, text: bytes) -> None:
        if not self._variables.are_named and (match := _PLAIN_WEIGHT.fullmatch(text)):
            self._directives.read_plain_weight(PBCOUNT if text[:1] == b"w" else COMPETITION, match)
            return
        directives, as_number, words = self._directives, self._variables.as_number, text.split()
        length = 2 if words[:1] in ([b"p"], [b"P"]) else 1
        keyword, rest = b" ".join(words[:length]).lower(), words[length:]
        is_directive = keyword in (*_SHOWING, *_WEIGHING) and not is_prose(rest, self._is_value)
        if is_directive and keyword in _SHOWING:
            directives.read_set(b"show", list(map(as_number, watched(rest, self._lines.limits))))
        elif is_directive:
            directives.read_weights(_WEIGHING[keyword], [as_number(rest[0]), *rest[1:]])
        elif keyword in _SHOWING and rest[-1:] == [b"0"] and could_be_names(rest[:-1]):
            directives.note_near_miss(text, "* p show VARIABLES 0")
        elif keyword in _WEIGHING and rest[1:] and is_numeric(rest[1]):
            if self._is_value(rest[0]) or self._variables.are_named:  # misspelt, or with a remark
                directives.note_near_miss(text, "* w LITERAL WEIGHT")
        elif (meant := near_miss(text, self._is_value)) and meant.startswith(("show", "weight")):
            directives.note_near_miss(text, f"* p {meant}")
