"""The dialects in which files list the weights of literals."""

import re
from collections.abc import Collection, Iterable
from fractions import Fraction

from .._model import bounds
from .._runtime.watching import watched
from .comments import COMPETITION, MINIC2D, PBCOUNT
from .tokens import Lines
from .weights import NO_CHANCE, complemented, is_chance, parse_weight, weight_in

_CACHET_UNWEIGHTED = -1


class WeightLines:
    """The weights that a file has given so far. What `w` lines mean is known only at its end."""

    def __init__(self, lines: Lines, dialect: str) -> None:
        self._lines = lines
        self.dialect = dialect
        self._entries: list[tuple[int, Fraction, int]] = []  # a literal, its weight and the line
        self._closed_line = 0  # the first that ends with a 0

    @property
    def line_of(self) -> dict[int, int]:
        """For each variable that is given a weight, a line that does so."""
        return {abs(literal): line for literal, _, line in reversed(self._entries)}

    def add_line(self, dialect: str, words: list[bytes]) -> None:
        """Take the words that follow the line's keyword."""
        lines = self._lines
        if dialect != self.dialect:
            raise lines.error(f"'{dialect}' and '{self.dialect}' lines are mixed; keep one kind")
        if dialect == MINIC2D:
            for index, word in enumerate(words, len(self._entries)):
                variable = index // 2 + 1
                literal = -variable if index % 2 else variable
                self._entries.append((literal, weight_in(word, lines), lines.number))
            return
        if len(words) < 2 or words[2:] not in ([], [b"0"]):
            raise lines.error("a weight line holds one literal and its weight, then at most a 0")
        literal = lines.integer(words[0], "the literal", bounds.VARIABLES, -bounds.VARIABLES)
        self._entries.append((literal, weight_in(words[1], lines), lines.number))
        if words[2:] and not self._closed_line:
            self._closed_line = lines.number

    def add_plain(self, match: re.Match[bytes]) -> None:
        """Take a match of `PLAIN_WEIGHT`, from a line of this dialect."""
        literal, weight, closing = match.groups()
        self._entries.append((int(literal), parse_weight(weight.decode()), self._lines.number))
        if closing and not self._closed_line:
            self._closed_line = self._lines.number

    def finish(
        self, variables: int, shown: Collection[int] | None, is_format_2020: bool
    ) -> dict[int, Fraction]:
        """Both weights of each variable that has any, by the dialect's rule for missing ones."""
        given = self._checked(variables)
        if self.dialect in (COMPETITION, MINIC2D):
            self._doubt_complements(given)
            return complemented(given, self._lines.limits)
        if self.dialect == PBCOUNT:
            self._doubt_missing(given, self.line_of)
        elif not is_format_2020:
            if min(given) > 0:
                return self._as_cachet(given, variables)
            self._doubt_missing(given, range(1, variables + 1) if shown is None else shown)
        return self._filled(given, given, Fraction(1))

    def _checked(self, variables: int) -> dict[int, Fraction]:
        lines, entries = self._lines, self._entries
        if self.dialect == MINIC2D and len(entries) != 2 * variables:
            message = f"'c weights' lists {len(entries)} numbers; it needs {2 * variables}"
            raise lines.error(message, entries[0][2])
        given: dict[int, Fraction] = {}
        for literal, weight, line in watched(entries, lines.limits):
            if not 1 <= abs(literal) <= variables:
                message = f"{literal} is no literal of variables 1 to {variables}; correct it"
                raise lines.error(message, line)
            if (earlier := given.setdefault(literal, weight)) is not weight and earlier != weight:
                first = next(number for each, _, number in entries if each == literal)
                raise lines.error(f"line {first} weighs {literal} differently; keep one", line)
        return given

    def _doubt_complements(self, given: dict[int, Fraction]) -> None:
        for literal, weight, line in watched(self._entries, self._lines.limits):
            if -literal not in given and not is_chance(weight):
                self._lines.warn(f"{-literal} {NO_CHANCE}", line)

    def _doubt_missing(self, given: dict[int, Fraction], variables: Iterable[int]) -> None:
        missing = (one for each in variables for one in (each, -each) if one not in given)
        if literal := next(missing, 0):
            message = f"{literal} has no weight, so it weighs 1, but tools differ; give it one"
            self._lines.warn(message, self._entries[0][2])

    def _as_cachet(self, given: dict[int, Fraction], variables: int) -> dict[int, Fraction]:
        """Each line gives the chance that its variable is true."""
        if self._closed_line:
            raise self._lines.error(
                "under this header, 'w' lines of positive literals are Cachet's 'w VARIABLE P', "
                "without a 0; to weigh literals, write 'c p weight LITERAL W 0'",
                self._closed_line,
            )
        for _, weight, line in watched(self._entries, self._lines.limits):
            if not is_chance(weight) and weight != _CACHET_UNWEIGHTED:
                message = "this is no probability, but the negative literal weighs 1 minus it"
                self._lines.warn(message, line)
        both = complemented(given, self._lines.limits)
        for variable, weight in watched(given.items(), self._lines.limits):
            if weight == _CACHET_UNWEIGHTED:
                both[variable] = both[-variable] = Fraction(1)
        return self._filled(both, range(1, variables + 1), Fraction(1, 2))

    def _filled(
        self, given: dict[int, Fraction], variables: Iterable[int], default: Fraction
    ) -> dict[int, Fraction]:
        listed = watched(variables, self._lines.limits)
        return {one: given.get(one, default) for each in listed for one in (each, -each)}
