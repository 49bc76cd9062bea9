"""Formulas in the DIMACS family of formats, for counting and for MaxSAT."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING

from ... import _core
from ..._model import bounds
from ..._model.statement import Rational, Statement
from ..comments import COMPETITION, W_LINES
from ..costs import cost_in, require_small_costs, with_costs
from ..directives import Directives
from ..tokens import Lines, is_comment, quoted
from .header import Header, not_a_formula, read_header

if TYPE_CHECKING:
    from .constraint_lines import ConstraintLines

# Each underscore is a space. No line that matches is prose.
_COUNTING_LINE = rb"(?im)^_*(w_|c_+p_+weight_+[-+]?[0-9]+_+[-+.0-9]|c_+t_+p?wmc_*$)".replace(
    b"_", rb"[^\S\n]"
)
_QUANTIFIERS = (b"a", b"e", b"r", b"d")  # of QDIMACS, and its random and dependent variants
_LONGEST_WORD = bounds.WEIGHT_DIGITS + 1  # enough to see that a number is too long
_NO_HEADER = "there is no 'p cnf' header before the clauses, so this looks like MaxSAT"
_WEIGHTS_ASSUMED = (
    "there is no header and no 'h' line, so the first number of each clause was read as its "
    "weight; a plain CNF needs its 'p cnf' header"
)
_UNCLOSED = "the clause before this line has no closing 0; add it"
_CONSTRAINTS_HARD = "each clause costs 1, and the other constraints are hard"


class FormulaReader:
    """`task` is "count" or "maxsat", and refuses the other's files; None takes either."""

    def __init__(self, lines: Lines, directives: Directives, task: str | None) -> None:
        self._lines = lines
        self._directives = directives
        self._task = task
        self._scanner = _core.Scanner()
        self._header: Header | None = None
        self._header_line = 0
        self._has_ended = False
        self._constraints: ConstraintLines | None = None
        self._false_starts: set[int] = set()  # clauses of the scanner's that began a comparison
        self._decimal_costs: dict[int, Rational] = {}  # of clauses to which the scanner gave cost 0

    def read_line(self, line: bytes) -> None:
        lines = self._lines
        keyword = line.split(None, 1)[0].lower()
        if keyword not in (b"c", b"p") and not self._has_ended and _has_relation(line):
            self._read_comparison(self._before_comment(lines.whole_line()))
        elif not lines.is_whole and (self._scanner.open or keyword != b"c"):
            self._read_clauses(line)
        elif is_comment(line):
            self._directives.read_comment(line)
            self._directives.read_more_weights(COMPETITION)
        elif keyword == b"p":
            self._read_header(self._before_comment(line))
        elif keyword == b"w":
            self._directives.read_weights(W_LINES, self._before_comment(line).split(None, 4)[1:])
            self._directives.read_more_weights(W_LINES)
        elif keyword == b"vp":
            self._directives.read_set(b"show", self._before_comment(line).split()[1:])
        elif line == b"%":
            self._has_ended, lines.scanner = True, None
        elif self._has_ended:
            if line != b"0":
                raise lines.error("this follows the '%' that ends the formula; remove one of them")
        elif self._header and keyword in _QUANTIFIERS:
            raise lines.error(
                "the quantifiers of QDIMACS are not supported; to hide variables, use 'c p show'"
            )
        elif self._header and line[:1] in b"xkgXKG" and line[1:2] in b" \t+-0123456789":
            self._read_constraint(self._before_comment(line), self._header)
        else:
            self._read_clauses(line)

    def _before_comment(self, line: bytes) -> bytes:
        """Read the comment that may end a line, and return what precedes it."""
        if b"c" not in line.lower().split() or not (start := re.search(rb"\s[cC](?!\S)", line)):
            return line
        self._directives.read_comment(line[start.start() + 1 :])
        return line[: start.start()]

    @property
    def _size(self) -> int:
        """How many of the lines that the header counts have begun."""
        clauses = len(self._scanner.clauses) + self._scanner.open - len(self._false_starts)
        return clauses + len(self._constraints or ())

    def _constraint_lines(self) -> ConstraintLines:
        if self._constraints is None:
            from .constraint_lines import ConstraintLines

            self._constraints = ConstraintLines(self._lines)
        return self._constraints

    def _read_header(self, line: bytes) -> None:
        lines, scanner = self._lines, self._scanner
        header = read_header(line, lines)
        if self._header:
            if header == self._header and not self._size:
                return
            raise lines.error(f"a second header, after line {self._header_line}; keep one formula")
        if scanner.weighted:
            raise lines.error("the header comes after some clauses; move it to the top")
        self._header, self._header_line = header, lines.number
        scanner.allow(header.variables)
        lines.scanner = scanner
        if header.is_projected:
            if self._task == "maxsat":
                raise lines.error("this header is for projected counting; use ranksat count")
            self._directives.expect_projection()
        if header.is_weighted:
            self._directives.is_format_2020 = True
            if not self._weighs_literals(header):
                self._expect_costs(header)

    def _weighs_literals(self, header: Header) -> bool:
        """Under `p wcnf`, only a weight line tells that clauses do not start with their cost."""
        if header.kind == b"wcnf+":
            return False
        if header.last is not None and not header.is_projected:
            return self._directives.is_weighted
        search = re.compile(_COUNTING_LINE).search
        return self._directives.is_weighted or self._lines.lies_ahead(search)

    def _expect_costs(self, header: Header) -> None:
        lines, scanner = self._lines, self._scanner
        if header.is_projected:
            raise lines.error("this header promises weights, but no line has any; use 'p pcnf'")
        if self._task == "count":
            sign = "with no 'w' lines" if header.last is None else "with a top weight"
            sign = "always" if header.kind == b"wcnf+" else sign
            raise lines.error(f"'p {header.kind.decode()}' {sign} is MaxSAT; use ranksat maxsat")
        scanner.weighted = True
        if header.last is not None:
            scanner.top = min(math.ceil(header.last), bounds.TOTAL_COST)

    def _begin_without_header(self, line: bytes) -> None:
        lines, scanner = self._lines, self._scanner
        if line[:1] not in b"-+0123456789" and line[:2].strip() not in (b"h", b"H"):
            raise not_a_formula(line, lines)
        if self._task == "count" and _has_relation(line):
            raise lines.error(
                "this looks like CNF+ without its header; add 'p cnf+ VARIABLES LINES'"
            )
        if self._task == "count":
            raise lines.error(f"{_NO_HEADER}; add the header, or use ranksat maxsat")
        scanner.weighted, lines.scanner = True, scanner
        scanner.allow(bounds.VARIABLES)

    def _read_clauses(self, line: bytes) -> None:
        """Feed the scanner what it left: the start of a file with no header, or an odd word."""
        scanner = self._scanner
        if not self._header and not scanner.weighted:
            self._begin_without_header(line)
        at = 0
        while (at := scanner.scan(line, at)[0]) < len(line):
            word = line[at : at + _LONGEST_WORD].split(None, 1)[0]
            if word.lower() == b"c" and not scanner.open:
                self._directives.read_comment(line[at:])
                return
            wants_cost = scanner.weighted and not scanner.open
            scanner.scan(self._scanned_cost(word) if wants_cost else self._literal(word), 0)
            at += len(word)

    def _read_constraint(self, line: bytes, header: Header) -> None:
        lines, scanner = self._lines, self._scanner
        if scanner.weighted or header.kind == b"dnf":
            raise lines.error("XOR and KNF lines need the header 'p cnf', 'p xcnf' or 'p knf'")
        if scanner.open:
            raise lines.error(_UNCLOSED)
        constraints = self._constraint_lines()
        constraints.read_keyword_line(line, header.variables)
        for match in lines.following(rb"[xkg][- 0-9]+"):
            constraints.read_keyword_line(match[0], header.variables)

    def _read_comparison(self, line: bytes) -> None:
        """A line of CNF+ begins as a clause does, so the scanner may have taken its start."""
        lines, scanner = self._lines, self._scanner
        if self._header and not self._header.kind.endswith(b"+"):
            raise lines.error("a line with a relation needs the header 'p cnf+' or 'p wcnf+'")
        if not self._header and not scanner.weighted:
            self._begin_without_header(line)
        if scanner.weighted:
            cost, *rest = line.split(None, 1)
            if cost.lower() != b"h":
                self._cost(cost)
            line = b"".join(rest)
        if not _has_relation(line) or (scanner.open and lines.is_whole):
            raise lines.error(_UNCLOSED if scanner.open else "expected a cost to start the line")
        leading = self._constraint_lines().read_comparison(line, scanner.clauses.variables)
        if scanner.open:
            scanner.scan(b"0", 0)
            index = len(scanner.clauses) - 1
            self._false_starts.add(index)
            if scanner.clauses[index] != leading:
                raise lines.error(_UNCLOSED)

    def _cost(self, word: bytes) -> Rational | None:
        """None if it makes the clause hard."""
        lines, header = self._lines, self._header
        cost = cost_in(word)
        if cost is None:
            cure = "" if header else "; a plain CNF needs its 'p cnf' header"
            raise lines.error(f"the weight {quoted(word)} is not a decimal from 0 up{cure}")
        if header and header.last is not None and cost >= header.last:
            return None
        if cost > bounds.COST:
            raise lines.error(f"the weight {quoted(word)} is past the limit of {bounds.COST}")
        return cost

    def _scanned_cost(self, word: bytes) -> bytes:
        """The cost of the clause that begins, as the scanner takes it."""
        cost = self._cost(word)
        if cost is not None and cost.denominator > 1:
            self._decimal_costs[len(self._scanner.clauses)], cost = cost, 0
        return b"h" if cost is None else b"%d" % cost.numerator

    def _literal(self, word: bytes) -> bytes:
        return b"%d" % self._lines.literal(word, self._scanner.clauses.variables)

    def finish(self) -> Statement:
        lines, scanner = self._lines, self._scanner
        if self._header is None:
            if self._task == "count":
                raise lines.error("the file is empty of any formula; it needs a 'p cnf' header")
            scanner.weighted = True
            summed = self._constraints.largest_variable if self._constraints else 0
            scanner.allow(max(scanner.largest, summed))
        if scanner.open:
            lines.warn("the last clause has no closing 0; the file may be cut off")
            scanner.scan(b"0", 0)
        if self._header:
            lines.compare_sizes(self._header.size, self._size, "clauses", self._header_line)
        statement = Statement(scanner.clauses, scanner.clauses.variables, source=lines.name)
        if scanner.weighted:
            statement = self._with_costs(statement)
        if self._constraints:
            statement = self._with_constraints(statement, self._constraints)
        if self._header and self._header.kind == b"dnf":
            from .dnf import from_terms

            statement = from_terms(statement, lines.limits)
        statement = self._directives.apply(statement)
        if scanner.weighted or self._task == "maxsat":
            self._directives.require_no_count(statement)
        return statement

    def _with_costs(self, statement: Statement) -> Statement:
        scanned = self._scanner.costs
        costs = [None if cost < 0 else cost for cost in scanned]
        for index in self._false_starts:
            costs[index] = None
        if self._header is None and scanned and min(scanned) >= 0:
            statement = statement._replace(remarks=[_WEIGHTS_ASSUMED])
        if self._decimal_costs:
            stated = [self._decimal_costs.get(index, cost) for index, cost in enumerate(costs)]
            return with_costs(statement, stated, self._lines.place(), self._lines.limits)
        statement = statement._replace(costs=costs)
        require_small_costs(statement, self._lines.place())
        return statement

    def _with_constraints(self, statement: Statement, constraints: ConstraintLines) -> Statement:
        limits, costs = self._lines.limits, statement.costs
        if self._false_starts:
            kept = [
                each for each in range(len(statement.clauses)) if each not in self._false_starts
            ]
            statement = statement._replace(
                clauses=statement.clauses.select(kept, limits.meter()),
                costs=None if costs is None else [costs[each] for each in kept],
            )
        if costs is None:
            statement = statement._replace(remarks=[_CONSTRAINTS_HARD])
        return constraints.conjunction(statement.variables).added_to(statement, limits)


def _has_relation(line: bytes) -> bool:
    """Before any comment."""
    start = line.lower().partition(b"c")[0]
    return b"=" in start or b"<" in start or b">" in start
