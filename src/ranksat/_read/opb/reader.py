"""An OPB or WBO file as a statement."""

from __future__ import annotations

import re

from ... import _core
from ..._model import bounds
from ..._model.conjunction import Conjunction
from ..._model.constraints import Term
from ..._model.statement import Soft, Statement
from ..comparisons import add_comparison, literal_for
from ..costs import require_small_costs
from ..directives import Directives
from ..tokens import Lines, is_numeric
from ..weight_lines import PBCOUNT
from .syntax import Comparison, Parser, Product, is_literal, tokens_in

_DIRECTIVES = (b"p", b"t", b"ind", b"max", b"must", b"weights")  # these may follow `*` as `c`
_NEGATED = "the objective is to be maximised, so the cost is its value with the opposite sign"


class OpbReader:
    def __init__(self, lines: Lines, directives: Directives, task: str | None) -> None:
        self._lines = lines
        self._directives = directives
        self._task = task
        self._parser = Parser(lines)
        self._tokens: list[bytes] = []  # of a statement that has not ended
        self._promised: int | None = None
        self._header_line = 0
        self._comparisons: list[Comparison] = []
        self._parities: list[tuple[list[int], bool]] = []  # literals, and whether they are odd
        self._goal = b""  # min, max or soft
        self._goal_line = 0
        self._objective: list[Product] = []
        self._top: int | None = None  # the soft constraints must cost less than this

    def read_line(self, line: bytes) -> None:
        if line.startswith(b"*"):
            self._read_comment(line[1:].strip())
        elif line[:2].strip().lower() == b"c":
            self._directives.read_comment(line)
        else:
            for token in tokens_in(line):
                if token != b";":
                    self._tokens.append(token)
                elif self._tokens:
                    self._read_statement(self._tokens)
                    self._tokens = []

    def _read_comment(self, text: bytes) -> None:
        match text.lower().split(None, 2):
            case [b"w", first, *_] if is_numeric(first) or is_literal(first.lstrip(b"-")):
                self._directives.read_weights(PBCOUNT, text.split(None, 4)[1:])
            case [b"xor", first, *_] if is_numeric(first) or is_literal(first.lstrip(b"-")):
                self._read_parity(tokens_in(text.rstrip(b";"))[1:])
            case [keyword, *_] if keyword in _DIRECTIVES:
                self._directives.read_comment(b"c " + text)
            case [keyword, *_] if keyword.startswith(b"#variable"):
                self._read_header(text.lower())
            case _ if not self._header_line and (at := text.find(b"#variable=")) > 0:
                self._read_header(text[at:].lower())

    def _read_header(self, text: bytes) -> None:
        lines, parser = self._lines, self._parser
        sizes = re.match(rb"#variables?\s*=\s*([^\s;]+)(?:\s+#constraints?\s*=\s*([^\s;]+))?", text)
        if not sizes:
            raise lines.error("expected the header '* #variable= N #constraint= M'")
        if self._header_line:
            raise lines.error(f"a second header, after line {self._header_line}; keep one formula")
        self._header_line = lines.number
        used = parser.largest_variable
        parser.declared = lines.integer(sizes[1], "the number of variables", bounds.VARIABLES, used)
        if sizes[2]:
            self._promised = lines.integer(sizes[2], "the number of constraints", bounds.CLAUSES)

    def _read_parity(self, tokens: list[bytes]) -> None:
        *literals, value = tokens
        if value not in (b"0", b"1") or not all(map(is_literal, literals)):
            raise self._lines.error("expected '* xor x1 x2 1', which ends with the sum, 0 or 1")
        self._parities.append((list(map(self._parser.literal, literals)), value == b"1"))

    def _read_statement(self, tokens: list[bytes]) -> None:
        lines, parser = self._lines, self._parser
        goal = tokens[0].rstrip(b": \t")
        if not tokens[0].endswith(b":") or goal not in (b"min", b"max", b"soft"):
            comparison = parser.comparison(tokens)
            if comparison.cost is not None and self._goal != b"soft":
                raise lines.error("a constraint with a cost needs 'soft: ;' before it")
            self._comparisons.append(comparison)
            return
        if self._goal:
            raise lines.error(f"a second objective, after line {self._goal_line}; keep one")
        self._goal, self._goal_line = goal, lines.number
        if goal != b"soft":
            self._objective = parser.terms(tokens[1:])
        elif tokens[1:]:
            self._top = parser.number(tokens[1:], "the top cost")

    def finish(self) -> Statement:
        lines, parser = self._lines, self._parser
        self._check_sizes()
        variables = parser.largest_variable if parser.declared is None else parser.declared
        conjunction = Conjunction(variables)
        for literals, is_odd in self._parities:
            lines.limits.check()
            conjunction.add_parity(literals, is_odd)
        objective = self._add_comparisons(conjunction) + _terms(self._objective, conjunction)
        if self._goal == b"max":
            objective = [(-coefficient, literal) for coefficient, literal in objective]
        # A negative term is a constant gain, less a cost for when its literal is false.
        softs = [
            Soft(abs(cost), conjunction.without_constants([literal if cost < 0 else -literal]))
            for cost, literal in objective
        ]
        statement = Statement(
            _core.Clauses(variables, []),
            variables,
            source=lines.name,
            objective=softs,
            cost_offset=sum(cost for cost, _ in objective if cost < 0),
            remarks=[_NEGATED] if self._goal == b"max" else (),
        )
        statement = self._directives.apply(conjunction.added_to(statement, lines.limits))
        if self._task == "maxsat":
            self._directives.require_no_count(statement)
            require_small_costs(statement, lines.place(self._goal_line))
        return statement

    def _check_sizes(self) -> None:
        lines, found = self._lines, len(self._comparisons)
        if self._tokens:
            raise lines.error("the last constraint has no closing ';'; the file may be cut off")
        if not (found or self._parities or self._goal or self._header_line):
            raise lines.error("the file is empty of any formula; check how it was made")
        if self._promised not in (None, found + len(self._parities)):  # not all tools count those
            lines.compare_sizes(self._promised or 0, found, "constraints", self._header_line)

    def _add_comparisons(self, conjunction: Conjunction) -> list[Term]:
        """Returns the cost of each soft one, with a literal that is true when it is broken."""
        costs: list[Term] = []
        for products, relation, bound, cost in self._comparisons:
            self._lines.limits.check()
            terms = _terms(products, conjunction)
            if cost is None:
                add_comparison(terms, relation, bound, conjunction)
            else:
                costs.append((cost, -literal_for(terms, relation, bound, conjunction)))
        if self._top is not None:
            add_comparison(costs, b"<", self._top, conjunction)
        return costs


def _terms(products: list[Product], conjunction: Conjunction) -> list[Term]:
    return [
        (coefficient, conjunction.all_of(literals) if literals[1:] else literals[0])
        for coefficient, literals in products
    ]
