"""The comments of OPB that change the answer: weights, a projection and parities."""

from __future__ import annotations

from ..._runtime.watching import watched
from ..comments import is_prose, near_miss
from ..directives import Directives
from ..tokens import Lines, is_numeric
from ..weight_lines import COMPETITION, PBCOUNT
from .variables import Variables, is_literal


class Comments:
    """They wait for the end of the file, as only then are the names of the variables known."""

    def __init__(self, lines: Lines, directives: Directives, variables: Variables) -> None:
        self.parities: list[tuple[list[int], bool]] = []  # literals, and whether they are odd
        self._lines, self._directives, self._variables = lines, directives, variables
        self._texts: list[tuple[int, bytes]] = []  # each with its line

    def add(self, text: bytes) -> None:
        self._texts.append((self._lines.number, text))

    def finish(self) -> None:
        for read in (self._read_parity, self._read_directive):  # a parity may have new variables
            for number, text in watched(self._texts, self._lines.limits):
                with self._lines.at(number):
                    read(text)

    def _is_value(self, word: bytes) -> bool:
        return is_numeric(word) or self._variables.is_mentioned(word)

    def _is_directive(self, words: list[bytes], ends_well: bool) -> bool:
        """Where variables have names, an unknown word in the right place is a misspelt one."""
        if self._variables.are_named and ends_well and len(words) > 1:
            unknown = sum(not self._is_value(word) for word in words)
            if 2 * unknown <= len(words):
                return True
        return not is_prose(words, self._is_value)

    def _read_parity(self, text: bytes) -> None:
        keyword, *words = text.rstrip(b";").split() or [b""]
        has_sum = words[-1:] in ([b"0"], [b"1"])
        if keyword.lower() != b"xor" or not self._is_directive(words, has_sum):
            return
        *literals, value = words
        is_known = is_literal if self._variables.are_named else self._variables.is_mentioned
        if not has_sum or not all(is_literal(each) and is_known(each) for each in literals):
            raise self._lines.error("expected '* xor x1 x2 1', which ends with the sum, 0 or 1")
        self.parities.append((list(map(self._variables.literal, literals)), value == b"1"))

    def _read_directive(self, text: bytes) -> None:
        words = text.split()
        keywords = [word.lower() for word in words[:2]]
        keywords = keywords if keywords[:1] == [b"p"] else keywords[:1]
        rest, as_number = words[len(keywords) :], self._variables.as_number
        match keywords:
            case [b"ind"] | [b"p", b"show"] if self._is_directive(rest, rest[-1:] == [b"0"]):
                listed = map(as_number, watched(rest, self._lines.limits))
                self._directives.read_set(b"show", list(listed))
            case [b"w"] | [b"p", b"weight"] if self._is_weight(rest):
                dialect = PBCOUNT if keywords == [b"w"] else COMPETITION
                self._directives.read_weights(dialect, [as_number(rest[0]), *rest[1:]])
            case [b"w"] | [b"p", b"weight"] if rest[1:] and all(map(self._is_value, rest[:2])):
                self._directives.note_near_miss(text, "* w LITERAL WEIGHT")  # a remark follows
            case _ if meant := near_miss(text, self._is_value):
                self._directives.note_near_miss(text, f"* p {meant}")

    def _is_weight(self, words: list[bytes]) -> bool:
        match words:
            case [name, weight] | [name, weight, b"0"] if self._variables.are_named:
                if is_literal(name.lstrip(b"-")) and is_numeric(weight):  # even if it is misspelt
                    return True
        return not is_prose(words, self._is_value)
