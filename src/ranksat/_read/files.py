"""Reading a formula or a graph from a file."""

from __future__ import annotations

from codecs import BOM_UTF8
from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING

from .._model.statement import EdgeList, Statement
from .._runtime.run import Run
from .dimacs.header import GRAPH_HEADERS
from .text import File
from .tokens import Lines, is_comment

if TYPE_CHECKING:
    from .directives import Directives

_UVL_SECTIONS = (b"include", b"imports", b"features")


def read_file(
    files: Sequence[File], task: str | None, run: Run, takes_graphs: bool = False
) -> Statement | EdgeList:
    lines = Lines(files[0], run.limits, run.options.strict)
    if statement := _read_whole(lines, files[1:], run):
        return statement
    from .directives import Directives

    directives = Directives(lines)
    first, comments = _first_content(lines, directives)
    while takes_graphs and _is_note_on_a_graph(first):
        first, comments = _first_content(lines, directives)
    match first.lower().split(None, 2):
        case [] if takes_graphs:
            raise lines.error("the file is empty of any formula or graph; check how it was made")
        case [b"p", kind, *_] if takes_graphs and kind in GRAPH_HEADERS:
            from .dimacs.graphs import read_graph

            return read_graph(first, lines)
    return _formula_from(first, comments, lines, directives, task)


def _read_whole(first: Lines, others: Sequence[File], run: Run) -> Statement | None:
    """A feature model or a fault tree. None if the file is of a format that is read by lines."""
    if not (others or _is_xml_or_uvl(first.head)):
        run.options.refuse_those_of_fault_trees(first.name)
        return None
    from .document import Document
    from .whole_files import read_documents

    texts = chain([first], (Lines(file, run.limits) for file in others))
    documents = [Document(text.name, text.pieces, run.limits) for text in texts]
    return read_documents(documents, run.options)


def _is_xml_or_uvl(head: bytes) -> bool:
    first = head.removeprefix(BOM_UTF8).lstrip()[:200].partition(b"\n")[0]
    match first.partition(b"/")[0].split(None, 1):
        case [b"namespace", name]:  # in OPB, a sign would follow a variable of that name
            return name[0] not in b"+-<>=!"
        case [word] if word in _UVL_SECTIONS:
            return True
    return first.startswith((b"<", b"//", b"/*"))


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
    from .dimacs.reader import FormulaReader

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
