"""Lines beside the clauses that change what is counted: task, weights, projection, multiplier."""

from __future__ import annotations

from fractions import Fraction

from .._model import bounds
from .._model.statement import Statement
from .names import likeness_to_a_name
from .projection import hiding_weights
from .tokens import Lines, as_text, is_numeric, quoted
from .weight_lines import COMPETITION, MINIC2D, WeightLines
from .weights import multiplier_in

_TASKS = (b"mc", b"wmc", b"pmc", b"pwmc", b"wpmc")
_SETS = (b"show", b"optshow", b"exist")  # of variables, each given by `c p` lines
_IDLE_COMMENTS = rb"(?i:c(?![^\S\n]+(?:[0-9]|[tp]\s|weights|ind|max|must)).*\n)"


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
        self._names: dict[int, bytes] = {}

    @property
    def is_weighted(self) -> bool:
        return self._weights is not None or b"w" in self._task

    @property
    def largest_variable(self) -> int:
        """Among those that are weighted or listed."""
        weighted = self._weights.line_of if self._weights else {}
        return max(max(each, default=0) for each in (weighted, *self._sets.values()))

    def read_comment(self, line: bytes) -> None:
        lines = self._lines
        match line.lower().split(None, 4):
            case [b"c", b"t", task, *rest] if b"mc" in task or not rest:
                self._read_task(task)
            case [b"c", b"p", b"weight", *_]:
                self.read_weights(COMPETITION, line.split(None, 6)[3:])
            case [b"c", b"weights", first, *_] if is_numeric(first):
                self.read_weights(MINIC2D, line.split()[2:])
            case [b"c", b"p", kind, *_] if kind in _SETS:
                self.read_set(kind, line.split()[3:])
            case [b"c", b"ind", first, *_] if is_numeric(first):
                self.read_set(b"show", line.split()[2:])
            case [b"c", b"must", b"multiply", b"by", factor]:
                self._read_multiplier(factor)
            case [b"c", b"max", *_] if _is_closed_list(line.split()[2:]):
                raise lines.error("'c max' asks for Max#SAT, which is not supported; remove it")
            case [b"c", b"p", kind, *_] if _is_unknown_directive(kind, line):
                raise lines.error("expected 'c p weight' or 'c p show'; correct the line")
            case [b"c", number, _, *_] if number.isdigit() and len(number) < 10:
                self._read_name(int(number), line.split(None, 2)[2])

    def expect_projection(self) -> None:
        """The header says that the count is projected."""
        self._projecting_header = self._lines.number

    def read_weights(self, dialect: str, words: list[bytes]) -> None:
        self._note_line()
        self._weights = self._weights or WeightLines(self._lines, dialect)
        self._weights.add_line(dialect, words)

    def read_set(self, kind: bytes, words: list[bytes]) -> None:
        self._note_line()
        lines, members = self._lines, self._sets.setdefault(kind, {})
        for word in words[:-1] if words[-1:] == [b"0"] else words:
            members[lines.integer(word, "a variable", bounds.VARIABLES, 1)] = lines.number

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

    def _read_multiplier(self, text: bytes) -> None:
        self._note_line()
        word, *rest = text.split(None, 2)
        if self._multiplier is not None or rest not in ([], [b"0"]):
            raise self._lines.error("expected one multiplier in the file; give their product")
        self._multiplier = multiplier_in(word, self._lines)

    def _read_name(self, variable: int, name: bytes) -> None:
        earlier = self._names.get(variable)
        if earlier is None or likeness_to_a_name(name) > likeness_to_a_name(earlier):
            self._names[variable] = name

    def apply(self, statement: Statement) -> Statement:
        """Complete a statement whose clauses have been read, and give it the file's warnings."""
        lines, variables = self._lines, statement.variables
        shown = self._shown(variables)
        weights = self._checked_weights(variables, shown)
        multiplier: Fraction | int = 1 if self._multiplier is None else self._multiplier
        if multiplier.denominator == 1 and multiplier >= 0:
            multiplier = multiplier.numerator
        else:  # the total is no count
            weights = weights or {}
        names = self._names.items()
        statement = statement._replace(
            weights=weights,
            names={each: as_text(name) for each, name in names if 1 <= each <= variables},
            projection=shown,
            determined=frozenset(self._sets.get(b"optshow", ())),
            multiplier=multiplier,
            warnings=tuple(lines.warnings),
        )
        if self._weights is None or shown is None:
            return statement
        places = {each: lines.place(number) for each, number in self._weights.line_of.items()}
        return hiding_weights(statement, places)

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


def _is_unknown_directive(kind: bytes, line: bytes) -> bool:
    """Is this `c p` line misspelt or another tool's? A header in a comment is neither."""
    if kind.startswith((b"weig", b"sho")):
        return True
    return not kind.endswith((b"nf", b"nf+")) and _is_closed_list(line.split()[3:])
