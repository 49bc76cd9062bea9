"""Reading a formula or a graph from a file."""

from __future__ import annotations

from .._model.statement import EdgeList, Statement
from .._runtime.limits import Limits
from .dimacs.header import GRAPH_HEADERS
from .dimacs.reader import FormulaReader
from .directives import Directives
from .text import File
from .tokens import Lines, is_comment


def read_formula(file: File, task: str | None, limits: Limits, strict: bool = False) -> Statement:
    lines = Lines(file, limits, strict)
    directives = Directives(lines)
    first, comments = _first_content(lines, directives)
    return _formula_from(first, comments, lines, directives, task)


def read_formula_or_graph(file: File, limits: Limits, strict: bool = False) -> Statement | EdgeList:
    lines = Lines(file, limits, strict)
    directives = Directives(lines)
    first, comments = _first_content(lines, directives)
    while _is_note_on_a_graph(first):
        first, comments = _first_content(lines, directives)
    match first.lower().split(None, 2):
        case []:
            raise lines.error("the file is empty of any formula or graph; check how it was made")
        case [b"p", kind, *_] if kind in GRAPH_HEADERS:
            from .dimacs.graphs import read_graph

            return read_graph(first, lines)
    return _formula_from(first, comments, lines, directives, None)


def _first_content(lines: Lines, directives: Directives) -> tuple[bytes, dict[int, bytes]]:
    """Read the comments at the top. The line after them tells the format; it may be empty.

    Also returns them by their numbers: in OPB, `cat + dog >= 1` is no comment.
    """
    comments: dict[int, bytes] = {}
    for line in lines:
        if not is_comment(line):
            return line, comments
        directives.read_comment(line)
        comments[lines.number] = line
    return b"", comments


def _is_note_on_a_graph(line: bytes) -> bool:
    """Such as `x low 2`, which gives a bound."""
    words = line.lower().split(None, 2)
    return len(words) == 3 and words[0] == b"x" and words[1].isalpha()


def _is_opb(first: bytes) -> bool:
    has_header = first[:2].lower() == b"p " and first[2:3].isalpha()
    if has_header or not first.translate(None, b"h0123456789- "):  # most files need no pattern
        return False
    from .opb.syntax import begins_opb

    return begins_opb(first)


def _formula_from(
    first: bytes, comments: dict[int, bytes], lines: Lines, directives: Directives, task: str | None
) -> Statement:
    reader: OpbReader | FormulaReader
    if _is_opb(first or next((line for line in comments.values() if line[1:2].strip()), b"")):
        from .opb.reader import OpbReader

        reader = OpbReader(lines, directives, task)
        reader.read_opening(comments)
    else:
        reader = FormulaReader(lines, directives, task)
    if first:
        reader.read_line(first)
    for line in lines:
        reader.read_line(line)
    return reader.finish()
