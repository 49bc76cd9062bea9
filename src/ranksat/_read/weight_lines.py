"""The dialects in which files list the weights of literals."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import NamedTuple

from .._model import bounds
from .._runtime.watching import watched
from .tokens import Lines
from .weights import NO_CHANCE, complemented, weight_in

COMPETITION, W_LINES, PBCOUNT, MINIC2D = "c p weight", "w", "* w", "c weights"

_CACHET_UNWEIGHTED = -1


class _Entry(NamedTuple):
    literal: int
    weight: Fraction
    line: int


class WeightLines:
    """The weights that a file has given so far. What `w` lines mean is known only at its end."""

    def __init__(self, lines: Lines, dialect: str) -> None:
        self._lines = lines
        self._dialect = dialect
        self._entries: list[_Entry] = []
        self._closed_line = 0  # the first that ends with a 0

    @property
    def line_of(self) -> dict[int, int]:
        """For each variable that is given a weight, a line that does so."""
        return {abs(entry.literal): entry.line for entry in reversed(self._entries)}

    def add_line(self, dialect: str, words: list[bytes]) -> None:
        """Take the words that follow the line's keyword."""
        lines = self._lines
        if dialect != self._dialect:
            raise lines.error(f"'{dialect}' and '{self._dialect}' lines are mixed; keep one kind")
        if dialect == MINIC2D:
            for index, word in enumerate(words, len(self._entries)):
                variable = index // 2 + 1
                literal = -variable if index % 2 else variable
                self._entries.append(_Entry(literal, weight_in(word, lines), lines.number))
            return
        if len(words) < 2 or words[2:] not in ([], [b"0"]):
            raise lines.error("a weight line holds one literal and its weight, then at most a 0")
        literal = lines.integer(words[0], "the literal", bounds.VARIABLES, -bounds.VARIABLES)
        self._entries.append(_Entry(literal, weight_in(words[1], lines), lines.number))
        if words[2:] and not self._closed_line:
            self._closed_line = lines.number

    def finish(
        self, variables: int, shown: Collection[int] | None, is_format_2020: bool
    ) -> dict[int, Fraction]:
        """Both weights of each variable that has any, by the dialect's rule for missing ones."""
        given = self._checked(variables)
        if self._dialect in (COMPETITION, MINIC2D):
            self._doubt_complements(given)
            return complemented(given, self._lines.limits)
        if self._dialect == PBCOUNT:
            self._doubt_missing(given, self.line_of)
        elif not is_format_2020:
            if min(given) > 0:
                return self._as_cachet(given, variables)
            self._doubt_missing(given, range(1, variables + 1) if shown is None else shown)
        return self._filled(given, given, Fraction(1))

    def _checked(self, variables: int) -> dict[int, Fraction]:
        lines, entries = self._lines, self._entries
        if self._dialect == MINIC2D and len(entries) != 2 * variables:
            message = f"'c weights' lists {len(entries)} numbers; it needs {2 * variables}"
            raise lines.error(message, entries[0].line)
        first: dict[int, _Entry] = {}
        for entry in watched(entries, lines.limits):
            if not 1 <= abs(entry.literal) <= variables:
                message = f"{entry.literal} is no literal of variables 1 to {variables}; correct it"
                raise lines.error(message, entry.line)
            earlier = first.setdefault(entry.literal, entry)
            if earlier is not entry and earlier.weight != entry.weight:
                message = f"line {earlier.line} weighs {entry.literal} differently; keep one"
                raise lines.error(message, entry.line)
        return {literal: entry.weight for literal, entry in first.items()}

    def _doubt_complements(self, given: dict[int, Fraction]) -> None:
        for literal, weight, line in watched(self._entries, self._lines.limits):
            if -literal not in given and not 0 <= weight <= 1:
                self._lines.warn(f"{-literal} {NO_CHANCE}", line)

    def _doubt_missing(self, given: dict[int, Fraction], variables: Iterable[int]) -> None:
        missing = (one for each in variables for one in (each, -each) if one not in given)
        if literal := next(missing, 0):
            message = f"{literal} has no weight, so it weighs 1, but tools differ; give it one"
            self._lines.warn(message, self._entries[0].line)

    def _as_cachet(self, given: dict[int, Fraction], variables: int) -> dict[int, Fraction]:
        """Each line gives the chance that its variable is true."""
        if self._closed_line:
            raise self._lines.error(
                "under this header, 'w' lines of positive literals are Cachet's 'w VARIABLE P', "
                "without a 0; to weigh literals, write 'c p weight LITERAL W 0'",
                self._closed_line,
            )
        for _, weight, line in watched(self._entries, self._lines.limits):
            if weight != _CACHET_UNWEIGHTED and not 0 <= weight <= 1:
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
