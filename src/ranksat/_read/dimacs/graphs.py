"""Graphs in the PACE (`p tw`) and DIMACS (`p edge`) formats."""

from ... import _core
from ..._model import bounds
from ..._model.statement import EdgeList
from ..tokens import Lines, as_text, is_comment, quoted


def read_graph(header: bytes, lines: Lines) -> EdgeList:
    """Read what follows the header.

    Vertices are the numbers 1..N, unless some are words or `n` lines declare other numbers. Then
    all are names, numbered in the order in which they appear.
    """
    fields, header_line = header.lower().split(None, 4), lines.number
    if len(fields) != 4:
        raise lines.error("expected the header 'p tw VERTICES EDGES', or 'p edge ...'")
    count = lines.integer(fields[2], "the number of vertices", bounds.VARIABLES)
    promised = lines.integer(fields[3], "the number of edges", bounds.CLAUSES)
    first_seen: dict[bytes, int] = {}
    declared: set[bytes] = set()
    ends: list[bytes] = []
    doubtful = 0  # a comment that could be an edge between two words
    for line in lines:
        words = line.split(None, 4)
        keyword = b"e" if fields[1] == b"tw" else words.pop(0).lower()
        if fields[1] == b"tw" and is_comment(line) and len(words) == 2:
            doubtful = doubtful or lines.number
        if is_comment(line) or keyword == b"x":
            continue
        if keyword == b"n" and words:
            declared.add(words[0])
            first_seen.setdefault(words[0], lines.number)
        elif keyword == b"e" and len(words) == 2:
            ends += words
            for word in words:
                first_seen.setdefault(word, lines.number)
        else:
            form = "U V" if fields[1] == b"tw" else "e U V"
            raise lines.error(f"expected an edge as '{form}', not {quoted(line)}")
    if promised not in (len(ends) // 2, len(ends) / 4):  # some list each edge twice
        found = f"the header says {promised} edges, but there are {len(ends) // 2}"
        lines.warn(f"{found}; the file may be cut off", header_line)

    names: dict[int, str] = {}
    strays = [word for word in first_seen if not (_is_number(word) and 1 <= int(word) <= count)]
    if any(not _is_number(word) or word in declared for word in strays):
        if doubtful:
            message = "with words as vertices, this may be an edge or a comment; use 'p edge'"
            raise lines.error(message, doubtful)
        number = {word: index for index, word in enumerate(first_seen, 1)}
        names = {index: as_text(word) for word, index in number.items()}
        strays = list(first_seen)[count:]
    else:
        number = {word: int(word) for word in first_seen}
    if strays:
        message = f"vertex {quoted(strays[0])} is not among the header's {count}; correct either"
        raise lines.error(message, first_seen[strays[0]])
    pairs = [[number[ends[at]], number[ends[at + 1]]] for at in range(0, len(ends), 2)]
    return EdgeList(_core.Clauses(count, pairs), names, tuple(lines.warnings))


def _is_number(word: bytes) -> bool:
    return len(word) < 100 and word[word[:1] in b"+-" :].isdigit()
