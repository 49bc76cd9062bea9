"""Reading a formula or a graph from a file."""

from __future__ import annotations

import re

from .._model.statement import EdgeList, Statement
from .._runtime.limits import Limits
from .dimacs.header import GRAPH_HEADERS
from .dimacs.reader import FormulaReader
from .directives import Directives
from .text import File
from .tokens import Lines, is_comment

_OPB_START = rb"(?i)\*|(min|max|soft)\s*:|[-+\[\]0-9\s*.,]*~?x[0-9]+\b(?![-+0-9\s]*\s0$)"


def read_formula(file: File, task: str | None, limits: Limits, strict: bool = False) -> Statement:
    lines = Lines(file, limits, strict)
    directives = Directives(lines)
    return _formula_from(_first_content(lines, directives), lines, directives, task)


def read_formula_or_graph(file: File, limits: Limits, strict: bool = False) -> Statement | EdgeList:
    lines = Lines(file, limits, strict)
    directives = Directives(lines)
    first = _first_content(lines, directives)
    while _is_note_on_a_graph(first):
        first = _first_content(lines, directives)
    match first.lower().split(None, 2):
        case []:
            raise lines.error("the file is empty of any formula or graph; check how it was made")
        case [b"p", kind, *_] if kind in GRAPH_HEADERS:
            from .dimacs.graphs import read_graph

            return read_graph(first, lines)
    return _formula_from(first, lines, directives, None)


def _first_content(lines: Lines, directives: Directives) -> bytes:
    """Read the comments at the top. The line after them tells the format; it may be empty."""
    for line in lines:
        if not is_comment(line):
            return line
        directives.read_comment(line)
    return b""


def _is_note_on_a_graph(line: bytes) -> bool:
    """Such as `x low 2`, which gives a bound."""
    words = line.lower().split(None, 2)
    return len(words) == 3 and words[0] == b"x" and words[1].isalpha()


def _is_opb(first_line: bytes) -> bool:
    return first_line[:1] not in b"pP" and re.match(_OPB_START, first_line) is not None


def _formula_from(
    first: bytes, lines: Lines, directives: Directives, task: str | None
) -> Statement:
    reader: OpbReader | FormulaReader
    if _is_opb(first):
        from .opb.reader import OpbReader

        reader = OpbReader(lines, directives, task)
    else:
        reader = FormulaReader(lines, directives, task)
    if first:
        reader.read_line(first)
    for line in lines:
        reader.read_line(line)
    return reader.finish()
