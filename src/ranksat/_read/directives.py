"""Lines beside the clauses that change what is counted: task, weights, projection, multiplier."""

from __future__ import annotations

from fractions import Fraction

from .._model import bounds
from .._model.statement import Statement
from .tokens import Lines, as_text
from .weights import WeightLines, multiplier_in

_TASKS = (b"mc", b"wmc", b"pmc", b"pwmc", b"wpmc")


def _is_numeric(word: bytes) -> bool:
    return word.lstrip(b"+-.")[:1].isdigit()


class Directives:
    def __init__(self, lines: Lines) -> None:
        self.first_line = 0  # of those that only counting knows; 0 if there is none
        self._lines = lines
        lines.idle_comments = rb"(?i)(?:c(?![^\S\n]+(?:[0-9]|[tp]\s|weights|ind|must)).*\n)++"
        self._task, self._task_line, self._header_projects = b"", 0, 0
        self._weights: WeightLines | None = None
        self._shown: dict[int, int] | None = None  # each variable with its line
        self._multiplier: Fraction | None = None
        self._names: dict[int, bytes] = {}

    @property
    def is_weighted(self) -> bool:
        return self._weights is not None or b"w" in self._task

    def read_comment(self, line: bytes) -> None:
        match line.lower().split(None, 4):
            case [b"c", b"t", task, *_] if task in _TASKS:
                if self._task not in (b"", task):
                    raise self._lines.error(f"line {self._task_line} names another task; keep one")
                self._task, self._task_line = task, self._lines.number
            case [b"c", b"p", b"weight", *_]:
                self.read_weights("c p weight", line.split(None, 6)[3:])
            case [b"c", b"weights", first, *_] if _is_numeric(first):
                self.read_weights("c weights", line.split()[2:])
            case [b"c", b"p", b"show", *_]:
                self.read_projection(line.split()[3:])
            case [b"c", b"ind", first, *_] if _is_numeric(first):
                self.read_projection(line.split()[2:])
            case [b"c", b"must", b"multiply", b"by", factor]:
                self._read_multiplier(factor)
            case [b"c", b"p", kind, *_] if kind.startswith((b"weig", b"sho")):
                raise self._lines.error("expected 'c p weight' or 'c p show'; correct the line")
            case [b"c", number, _, *_] if number.isdigit() and len(number) < 10:
                self._names.setdefault(int(number), line.split(None, 2)[2])
                return
            case _:
                return
        self.first_line = self.first_line or self._lines.number

    def expect_projection(self) -> None:
        """The header says that the count is projected."""
        self._header_projects = self._lines.number

    def read_weights(self, dialect: str, words: list[bytes]) -> None:
        if self._weights is None:
            self._weights = WeightLines(self._lines)
        self._weights.add_line(dialect, words)
        self.first_line = self.first_line or self._lines.number

    def read_projection(self, words: list[bytes]) -> None:
        lines = self._lines
        self._shown = self._shown or {}
        for word in words[:-1] if words[-1:] == [b"0"] else words:
            self._shown[lines.integer(word, "a shown variable", bounds.VARIABLES, 1)] = lines.number
        self.first_line = self.first_line or lines.number

    def _read_multiplier(self, text: bytes) -> None:
        word, *rest = text.split(None, 2)
        if self._multiplier is not None or rest not in ([], [b"0"]):
            raise self._lines.error("expected one multiplier in the file; give their product")
        self._multiplier = multiplier_in(word, self._lines)

    def apply(self, statement: Statement) -> Statement:
        """Complete a statement whose clauses have been read."""
        lines, variables = self._lines, statement.variables
        names = {
            each: as_text(name) for each, name in self._names.items() if 1 <= each <= variables
        }
        statement = statement._replace(names=names)
        if self._weights is not None:
            statement = statement._replace(weights=self._weights.finish(variables))
        if self._shown is not None:
            for variable, number in self._shown.items():
                if variable > variables:
                    raise lines.error(f"{variable} is shown, but above {variables}", number)
            if len(self._shown) < variables:
                statement = statement._replace(projection=frozenset(self._shown))
        if self._shown is None and (self._header_projects or b"p" in self._task):
            message = "the count is projected, but no line shows variables, so all of them count"
            lines.warn(message, self._header_projects or self._task_line)
        if self._task:
            statement = self._reconcile_task(statement)
        if (multiplier := self._multiplier) is None:
            return statement
        if multiplier.denominator == 1 and multiplier >= 0:
            return statement._replace(multiplier=multiplier.numerator)
        return statement._replace(multiplier=multiplier, weights=statement.weights or {})

    def _reconcile_task(self, statement: Statement) -> Statement:
        lines, task, number = self._lines, self._task.decode(), self._task_line
        if "w" in task:
            statement = statement._replace(weights=statement.weights or {})
        elif statement.weights is not None:
            message = f"the task is {task}, but the file has weights; remove them or this line"
            raise lines.error(message, number)
        if "p" not in task and statement.projection is not None:
            message = f"the task is {task}, but the file is projected; remove that or this line"
            raise lines.error(message, number)
        return statement
