"""Reading a formula, a graph or a tree from a file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._model import bounds
from .._model.statement import EdgeList, Statement
from .._runtime.deferred import Deferred
from .._runtime.limits import Limits
from .dimacs import FormulaReader
from .directives import Directives
from .graphs import GRAPH_HEADERS, read_graph
from .opb_syntax import is_opb
from .text import File
from .tokens import Lines, is_comment, quoted

if TYPE_CHECKING:
    from . import opb
else:
    opb = Deferred("ranksat._read.opb")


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


def _formula_from(
    first: bytes, lines: Lines, directives: Directives, task: str | None
) -> Statement:
    reader = (opb.OpbReader if is_opb(first) else FormulaReader)(lines, directives, task)
    if first:
        reader.read_line(first)
    for line in lines:
        reader.read_line(line)
    return reader.finish()


def read_tree(file: File, variables: int, clauses: int, limits: Limits) -> list[int]:
    """The joins in a decomposition file, with nodes numbered from 0."""
    lines = Lines(file, limits)
    content = (line for line in lines if not is_comment(line))
    header = next(content, b"").lower().split(None, 4)
    if header[:2] != [b"p", b"rd"] or len(header) != 4:
        raise lines.error("expected the header 'p rd N M'; save a tree with ranksat decompose -o")
    sizes = [lines.integer(word, "the size", bounds.CLAUSES) for word in header[2:]]
    if sizes != [variables, clauses]:
        raise lines.error(
            f"the tree is for {sizes[0]} variables and {sizes[1]} clauses, but the input has "
            f"{variables} and {clauses}; decompose this input"
        )
    leaves = variables + clauses
    is_joined = bytearray(leaves)
    joins: list[int] = []
    for line in content:
        words = line.split(None, 2)
        if len(words) != 2:
            raise lines.error(f"expected the two nodes of a join, not {quoted(line)}")
        for word in words:
            is_plain = word.isdigit() and len(word) < 10
            node = int(word) if is_plain else lines.integer(word, "a node", 10**9)
            if not 1 <= node <= len(is_joined):
                raise lines.error(f"node {node} does not exist yet; the last is {len(is_joined)}")
            if is_joined[node - 1]:
                raise lines.error(f"node {node} is joined a second time; join each node once")
            is_joined[node - 1] = True
            joins.append(node - 1)
        is_joined.append(False)
    if len(joins) < 2 * (leaves - 1):
        raise lines.error(f"node {is_joined.index(0) + 1} is never joined; is the file cut off?")
    return joins
