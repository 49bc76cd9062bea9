"""Lines beside the clauses that change what is counted: task, weights, projection, multiplier."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from .._model import bounds
from .._model.statement import Rational, Statement
from .._runtime.watching import watched
from .comments import (
    COMPETITION,
    MINIC2D,
    PLAIN_WEIGHT,
    could_be_names,
    is_plain_word,
    is_prose,
    near_miss,
    split_keyword,
)
from .tokens import Lines, is_numeric, plain_literals, quoted

if TYPE_CHECKING:
    from fractions import Fraction

    from .weight_lines import WeightLines

_TASKS = (b"mc", b"wmc", b"pmc", b"pwmc", b"wpmc")
_SETS = (b"show", b"optshow", b"exist")  # of variables, each given by `c p` lines
# These begin as no name, directive, near miss or sum of OPB does.
_IDLE_COMMENTS = rb"(?i:c(?:[ \t]+(?![tpw]|ind|ex|op|max|mu|sh|sa|vp|varname)[a-z].*)?\n)"


class Directives:
    def __init__(self, lines: Lines) -> None:
        self.first_line = 0  # of those that only counting knows; 0 if there is none
        self.is_format_2020 = False  # the header is `p wcnf`, so `w` lines weigh literals
        self._lines = lines
        lines.idle_comments = _IDLE_COMMENTS
        self._task = b""
        self._task_line = 0
        self._projecting_header = 0  # its line, if there is one
        self._weights: WeightLines | None = None
        self._sets: dict[bytes, dict[int, int]] = {}  # each variable with its line
        self._multiplier: Fraction | None = None
        self._names: dict[int, list[bytes]] = {}  # the texts for each literal
        self._near_misses: dict[str, tuple[bytes, int]] = {}  # the first, for each right spelling

    @property
    def is_weighted(self) -> bool:
        return self._weights is not None or b"w" in self._task

    @property
    def largest_variable(self) -> int:
        """Among those that are weighted or listed."""
        weighted = self._weights.line_of if self._weights else {}
        return max(max(each, default=0) for each in (weighted, *self._sets.values()))

    def read_comment(self, line: bytes) -> None:
        lines, words = self._lines, line.lower().split()
        if b"c" in words[3:] and is_numeric(words[(end := words.index(b"c", 3)) - 1]):
            del words[end:]  # a directive may end with a comment too
        match words:
            case [b"c", number, _, *_] if _is_literal(number):
                self._names.setdefault(int(number), []).append(line.split(None, 2)[2])
            case [b"c", b"varname", number, _, *_] if _is_literal(number):
                self._names.setdefault(int(number), []).append(line.split(None, 3)[3])
            case [b"c", b"t", task] if task[:1].isalpha():
                self._read_task(task)
            case [b"c", b"t", task, *rest] if task in _TASKS and not _is_sentence(rest):
                self._read_task(task)
            case [b"c", b"p", kind, *rest] if not _is_sentence(rest):
                self._read_p_line(kind, rest)
            case [b"c", b"weights", *rest] if len(rest) > 1 and not is_prose(rest):
                self.read_weights(MINIC2D, rest)
            case [b"c", b"ind", *rest] | [b"cr", *rest] if not is_prose(rest):
                self.read_set(b"show", rest)
            case [b"c", b"must", b"multiply", b"by", *rest] if not is_prose(rest):
                self._read_multiplier(rest)
            case [b"c", b"max", *rest] if _is_closed_list(rest):
                raise lines.error("'c max' asks for Max#SAT, which is not supported; remove it")
            case [b"c", b"ind", *rest, b"0"] if could_be_names(rest):
                self.note_near_miss(line[1:], "c p show NUMBERS 0")
            case _:
                self._doubt(line[1:])

    def note_near_miss(self, text: bytes, spelling: str) -> None:
        self._near_misses.setdefault(spelling, (text.strip(), self._lines.number))

    def _doubt(self, text: bytes) -> None:
        if meant := near_miss(text, lambda word: is_numeric(word.lstrip(b"-~x"))):
            self.note_near_miss(text, f"c p {meant}")
        match split_keyword(text):
            case b"mustmultiplyby" | b"mustmultiply" | b"multiplyby", _:
                self.note_near_miss(text, "c MUST MULTIPLY BY FACTOR")
            case b"weights", [_, _, *_]:
                self.note_near_miss(text, "c weights NUMBERS")

    def _read_p_line(self, kind: bytes, words: list[bytes]) -> None:
        """Another kind is misspelt or another tool's, unless it is a header in a comment."""
        if kind == b"weight":
            self.read_weights(COMPETITION, words)
        elif kind in _SETS:
            self.read_set(kind, words)
        elif kind.startswith((b"weig", b"sho")) or (
            kind[:1].isalpha() and not kind.endswith((b"nf", b"nf+")) and _is_closed_list(words)
        ):
            raise self._lines.error("expected 'c p weight' or 'c p show'; correct the line")
        else:
            self._doubt(b" ".join([kind, *words]))

    def expect_projection(self) -> None:
        """The header says that the count is projected."""
        self._projecting_header = self._lines.number

    def read_weights(self, dialect: str, words: list[bytes]) -> None:
        self._note_line()
        if self._weights is None:
            from .weight_lines import WeightLines

            self._weights = WeightLines(self._lines, dialect)
        self._weights.add_line(dialect, words)

    def read_more_weights(self, dialect: str) -> None:
        """Take the ordinary weight lines that come next, if the file is of this dialect."""
        if self._weights and self._weights.dialect == dialect:
            for match in self._lines.following(dialect.encode() + PLAIN_WEIGHT):
                self._weights.add_plain(match)

    def read_plain_weight(self, dialect: str, match: re.Match[bytes]) -> None:
        """The match is of `PLAIN_WEIGHT`."""
        if self._weights and self._weights.dialect == dialect:
            self._weights.add_plain(match)
        else:
            self.read_weights(dialect, list(filter(None, match.groups())))

    def read_set(self, kind: bytes, words: list[bytes]) -> None:
        self._note_line()
        lines, members = self._lines, self._sets.setdefault(kind, {})
        words = words[:-1] if words[-1:] == [b"0"] else words
        listed = plain_literals(words, bounds.VARIABLES)
        if not listed or min(listed) < 0:
            words_left = watched(words, lines.limits)
            listed = [lines.integer(word, "a variable", bounds.VARIABLES, 1) for word in words_left]
        members.update(dict.fromkeys(listed, lines.number))

    def _note_line(self) -> None:
        self.first_line = self.first_line or self._lines.number

    def _read_task(self, task: bytes) -> None:
        self._note_line()
        lines = self._lines
        if task not in _TASKS:
            raise lines.error(f"the task {quoted(task)} is unknown; use mc, wmc, pmc or pwmc")
        if self._task not in (b"", task):
            raise lines.error(f"line {self._task_line} names another task; keep one")
        self._task, self._task_line = task, lines.number

    def _read_multiplier(self, words: list[bytes]) -> None:
        from .weights import multiplier_in

        self._note_line()
        word, *rest = words
        if self._multiplier is not None or rest not in ([], [b"0"]):
            raise self._lines.error("expected one multiplier in the file; give their product")
        self._multiplier = multiplier_in(word, self._lines)

    def apply(self, statement: Statement) -> Statement:
        """Complete a statement whose clauses have been read, and give it the file's warnings."""
        lines, variables = self._lines, statement.variables
        shown = self._shown(variables)
        weights = self._checked_weights(variables, shown)
        multiplier: Rational = 1 if self._multiplier is None else self._multiplier
        if multiplier.denominator == 1 and multiplier >= 0:
            multiplier = multiplier.numerator
        else:  # the total is no count
            weights = weights or {}
        if statement.costs is None:  # they are all for counting
            for spelling, (text, number) in self._near_misses.items():
                message = f"{quoted(text)} is only a comment; for an effect, write '{spelling}'"
                lines.warn(message, number)
        if self._names or statement.names:
            from .name_lines import with_names

            statement = with_names(statement, self._names, lines.limits)
        statement = statement._replace(
            weights=weights,
            projection=shown,
            determined=frozenset(self._sets.get(b"optshow", ())),
            multiplier=multiplier,
            warnings=tuple(lines.warnings),
        )
        if self._weights is None or shown is None:
            return statement
        from .projection import hiding_weights

        line_of = self._weights.line_of
        return hiding_weights(
            statement, line_of, lambda each: lines.place(line_of[each]), lines.limits
        )

    def require_no_count(self, statement: Statement) -> None:
        """The completed statement is for MaxSAT."""
        if statement.asks_for_a_count:
            message = "this line is for counting, not MaxSAT; remove it, or count a 'p cnf' file"
            raise self._lines.error(message, self.first_line)

    def _shown(self, variables: int) -> frozenset[int] | None:
        """The projection, or None if all variables count."""
        lines, sets = self._lines, self._sets
        for members in sets.values():
            if (largest := max(members, default=0)) > variables:
                raise lines.error(f"{largest} is listed, but above {variables}", members[largest])
        hidden = sets.get(b"exist", {})
        if b"show" in sets:
            shown = frozenset(sets[b"show"])
        elif hidden:
            shown = frozenset(range(1, variables + 1)).difference(hidden)
        else:
            self._require_no_projection(variables)
            return None
        if both := shown.intersection(hidden):
            message = f"{min(both)} is both shown and under 'c p exist'; keep one"
            raise lines.error(message, hidden[min(both)])
        return shown if len(shown) < variables else None

    def _require_no_projection(self, variables: int) -> None:
        optional = self._sets.get(b"optshow")
        if optional is not None and len(optional) < variables:
            message = "'c p optshow' extends a projection, but there is none; add 'c p show'"
            raise self._lines.error(message, min(optional.values(), default=self.first_line))
        if self._projecting_header or b"p" in self._task:
            message = "the count is projected, but no line shows variables, so all of them count"
            self._lines.warn(message, self._projecting_header or self._task_line)

    def _checked_weights(
        self, variables: int, shown: frozenset[int] | None
    ) -> dict[int, Fraction] | None:
        if self._weights is None:
            return {} if b"w" in self._task else None
        if self._task and b"w" not in self._task:
            task = self._task.decode()
            message = f"the task is {task}, but the file has weights; remove them or this line"
            raise self._lines.error(message, self._task_line)
        return self._weights.finish(variables, shown, self.is_format_2020)


def _is_closed_list(words: list[bytes]) -> bool:
    """Are they numbers that end with a 0, and so no prose?"""
    return words[-1:] == [b"0"] and all(map(is_numeric, words))


def _is_sentence(words: list[bytes]) -> bool:
    """After `c p` or `c t`, few lines are prose, so it takes more to pass for it."""
    is_list = words[-1:] == [b"0"] or all(map(is_numeric, words[:2]))
    return not is_list and sum(map(is_plain_word, words)) > 1


def _is_literal(word: bytes) -> bool:
    return word.removeprefix(b"-").isdigit() and len(word) < 10
