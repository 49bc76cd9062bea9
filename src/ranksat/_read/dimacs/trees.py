"""Decomposition files."""

from ..._model import bounds
from ..._runtime.limits import Limits
from ..text import File
from ..tokens import Lines, is_comment, quoted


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
