"""The `p` line of the DIMACS family."""

from typing import NamedTuple

from ..._model import bounds
from ..._model.statement import Rational
from ..._runtime.errors import InputError
from ..costs import cost_in
from ..tokens import Lines, quoted

GRAPH_HEADERS = (b"tw", b"edge", b"edges", b"col")
_KINDS = (b"cnf", b"pcnf", b"wcnf", b"pwcnf", b"wpcnf", b"xcnf", b"knf", b"cnf+", b"wcnf+", b"dnf")
_OTHER_FORMATS = {
    (b"(", b";"): "SMT-LIB",
    (b"aag ", b"aig "): "AIGER",
    (b"o 1 0", b"a 1 0", b"t 1 0", b"f 1 0", b"nnf "): "a d-DNNF",
}


class Header(NamedTuple):
    kind: bytes
    variables: int
    size: int  # how many clauses it promises
    last: Rational | None  # a third number, which for MaxSAT is the top weight

    @property
    def is_projected(self) -> bool:
        return b"p" in self.kind

    @property
    def is_weighted(self) -> bool:
        return b"w" in self.kind


def read_header(line: bytes, lines: Lines) -> Header:
    words = line.lower().split(None, 5)
    kind = words[1] if words[1:] else b""
    if kind == b"rd" or kind in GRAPH_HEADERS:
        what = "a tree, for --decomposition" if kind == b"rd" else "a graph, for decompose"
        raise lines.error(f"this file is {what}; give a formula here")
    if kind not in _KINDS or len(words) not in (4, 5):
        raise lines.error(
            "expected the header 'p cnf VARIABLES CLAUSES', or one of wcnf, knf, cnf+, dnf"
        )
    variables = lines.integer(words[2], "the number of variables", bounds.VARIABLES)
    size = lines.integer(words[3], "the number of clauses", bounds.CLAUSES)
    last = cost_in(words[4]) if words[4:] else None
    if words[4:] and last is None:
        raise lines.error(f"the header ends with {quoted(words[4])}; expected a number")
    return Header(kind, variables, size, last)


def not_a_formula(line: bytes, lines: Lines) -> InputError:
    """The error for a first line that begins no format that is read here."""
    for starts, name in _OTHER_FORMATS.items():
        if line.startswith(starts):
            return lines.error(
                f"this looks like {name}, which is not read; give the formula as CNF"
            )
    return lines.error(
        f"expected a header such as 'p cnf 3 2', not {quoted(line)}; is this a formula?"
    )
