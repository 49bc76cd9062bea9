"""Formulas in the DIMACS family of formats, for counting and for MaxSAT."""

from __future__ import annotations

import re

from .. import _core
from .._model import bounds
from .._model.statement import Statement
from .directives import Directives
from .graphs import GRAPH_HEADERS
from .tokens import Lines, is_comment, quoted

_COUNTING_HEADERS = (b"cnf", b"pcnf")
_WEIGHTED_HEADERS = (b"wcnf", b"pwcnf", b"wpcnf")
_COUNTING_LINE = rb"(?im)^[ \t]*(w[ \t]|c[ \t]+(p[ \t]+weight|t[ \t]+p?wmc))"
_NO_HEADER = "there is no 'p cnf' header before the clauses, so this looks like MaxSAT"


class FormulaReader:
    """`task` is "count" or "maxsat", and refuses the other's files; None takes either."""

    def __init__(self, lines: Lines, task: str | None) -> None:
        self._lines = lines
        self._task = task
        self._directives = Directives(lines)
        self._scanner = _core.Scanner()
        self._header_line = 0
        self._declared = 0
        self._weight_dialect = "w VARIABLE P"
        self._top: int | None = None
        self._has_ended = False

    @property
    def is_empty(self) -> bool:
        return not (self._header_line or self._scanner.weighted)

    def read_line(self, line: bytes) -> None:
        lines = self._lines
        keyword = line.split(None, 1)[0].lower()
        if not lines.is_whole and (self._scanner.open or keyword != b"c"):
            self._read_clauses(line)
        elif is_comment(line):
            self._directives.read_comment(line)
        elif keyword == b"p":
            self._read_header(line.lower().split(None, 5))
        elif keyword == b"w":
            if not self._header_line:
                raise lines.error("a 'w' line comes before the header; move it below")
            self._directives.read_weights(self._weight_dialect, line.split(None, 4)[1:])
        elif keyword == b"vp":
            self._directives.read_projection(line.split()[1:])
        elif line == b"%":
            self._has_ended, lines.scanner = True, None
        elif self._has_ended:
            if line != b"0":
                raise lines.error("this follows the '%' that ends the formula; remove one of them")
        elif re.match(rb"[xX][-+0-9 \t]", line):
            raise lines.error("XOR constraints are not supported; encode them as clauses")
        else:
            self._read_clauses(line)

    def _read_header(self, words: list[bytes]) -> None:
        lines, scanner = self._lines, self._scanner
        if self._header_line:
            raise lines.error(f"a second header, after line {self._header_line}; keep one formula")
        if scanner.weighted:
            raise lines.error("the header comes after some clauses; move it to the top")
        kind = words[1] if words[1:] else b""
        if kind == b"rd" or kind in GRAPH_HEADERS:
            what = "a tree, for --decomposition" if kind == b"rd" else "a graph, for decompose"
            raise lines.error(f"this file is {what}; give a formula here")
        if kind not in _COUNTING_HEADERS + _WEIGHTED_HEADERS or len(words) not in (4, 5):
            raise lines.error("expected the header 'p cnf VARIABLES CLAUSES', or 'p wcnf ...'")
        scanner.allow(lines.integer(words[2], "the number of variables", bounds.VARIABLES))
        self._declared = lines.integer(words[3], "the number of clauses", bounds.CLAUSES)
        third = lines.integer(words[4], "the header's last number", 10**99) if words[4:] else None
        self._header_line, lines.scanner = lines.number, scanner
        if kind not in (b"cnf", b"wcnf"):
            if self._task == "maxsat":
                raise lines.error("this header is for projected counting; use ranksat count")
            self._directives.expect_projection()
        if kind in _COUNTING_HEADERS:
            return
        # Only a weight line tells whether a clause starts with a literal or with its cost.
        self._weight_dialect = "w LITERAL W 0"
        if self._directives.is_weighted:
            return
        if (third is None or kind != b"wcnf") and lines.lies_ahead(
            re.compile(_COUNTING_LINE).search
        ):
            return
        if kind != b"wcnf":
            raise lines.error("this header promises weights, but no line has any; use 'p pcnf'")
        if self._task == "count":
            sign = "with no 'w' lines" if third is None else "with a top weight"
            raise lines.error(f"'p wcnf' {sign} is MaxSAT; use ranksat maxsat")
        scanner.weighted, self._top = True, third
        if third is not None:
            scanner.top = min(third, 2**64 - 1)

    def _read_clauses(self, line: bytes) -> None:
        """Feed the scanner what it left: the start of a file with no header, or an odd word."""
        lines, scanner = self._lines, self._scanner
        if lines.scanner is None:
            if not re.match(rb"[-+0-9]|[hH](\s|$)", line):
                raise lines.error(
                    f"expected a header such as 'p cnf 3 2', not {quoted(line)}; is this a formula?"
                )
            if self._task == "count":
                raise lines.error(f"{_NO_HEADER}; add the header, or use ranksat maxsat")
            scanner.weighted, lines.scanner = True, scanner
            scanner.allow(bounds.VARIABLES)
        at = 0
        while (at := scanner.scan(line, at)[0]) < len(line):
            word = line[at : at + 200].split(None, 1)[0]
            if word.lower() == b"c" and not scanner.open:
                self._directives.read_comment(line[at:])
                return
            wants_cost = scanner.weighted and not scanner.open
            scanner.scan(self._cost(word) if wants_cost else self._literal(word), 0)
            at += len(word)

    def _cost(self, word: bytes) -> bytes:
        lines = self._lines
        whole = re.fullmatch(rb"\+?([0-9]{1,100})(\.0*)?", word)
        if not whole:
            cure = "" if self._header_line else "; a plain CNF needs its 'p cnf' header"
            raise lines.error(f"the weight {quoted(word)} is not a whole number from 0 up{cure}")
        if self._top is not None and int(whole[1]) >= self._top:
            return b"h"
        return b"%d" % lines.integer(whole[1], "the weight", bounds.COST)

    def _literal(self, word: bytes) -> bytes:
        lines, declared = self._lines, self._scanner.clauses.variables
        literal = lines.integer(word, "a literal", bounds.VARIABLES, -bounds.VARIABLES)
        if abs(literal) > declared:
            raise lines.error(
                f"variable {abs(literal)} is above the header's {declared}; correct one of them"
            )
        if literal == 0 and word.startswith(b"-"):
            raise lines.error("'-0' is no literal; variables are numbered from 1")
        return b"%d" % literal

    def finish(self) -> Statement:
        lines, scanner = self._lines, self._scanner
        if not self._header_line:
            if self._task == "count":
                raise lines.error("the file is empty of any formula; it needs a 'p cnf' header")
            scanner.weighted = True
            scanner.allow(scanner.largest)
        if scanner.open:
            lines.warn("the last clause has no closing 0; the file may be cut off")
            scanner.scan(b"0", 0)
        if self._header_line and len(scanner.clauses) != self._declared:
            found = (
                f"the header says {self._declared} clauses, but there are {len(scanner.clauses)}"
            )
            lines.warn(f"{found}; the file may be cut off", self._header_line)
        statement = Statement(scanner.clauses, scanner.clauses.variables, source=lines.name)
        statement = self._directives.apply(statement)
        if scanner.weighted:
            costs = [None if cost < 0 else cost for cost in scanner.costs]
            if sum(filter(None, costs)) > bounds.TOTAL_COST:
                raise lines.error(f"the weights add up past the limit of {bounds.TOTAL_COST}")
            statement = statement._replace(costs=costs)
        if (scanner.weighted or self._task == "maxsat") and statement.asks_for_a_count:
            raise lines.error(
                "this line is for counting, not MaxSAT; remove it, or count a 'p cnf' file",
                self._directives.first_line,
            )
        return statement._replace(warnings=tuple(lines.warnings))
