"""An OPB or WBO file as a statement."""

import re

from ... import _core
from ..._model import bounds
from ..._model.conjunction import Conjunction
from ..._model.constraints import Term
from ..._model.statement import Rational, Soft, Statement
from ..._runtime.watching import watched
from ..comparisons import add_comparison, literal_for
from ..costs import require_small_costs, scale_of
from ..directives import Directives
from ..tokens import Lines
from .comments import Comments
from .syntax import PLAIN_COMPARISON, PLAIN_OBJECTIVE, Comparison, Parser, Product, Sum, tokens_in
from .variables import Variables, is_literal, is_numbered

_HEADER = rb"#variables?\s*=\s*([^\s;]+)(?:\s+#constraints?\s*=\s*([^\s;]+))?"
_SUM_OF_C = rb"[cC]\s*([-+*]\s*[~\w]|([<=>!]+|\xe2\x89.)[-+\s]*[0-9])"
# Even where all other variables are numbered, this is hardly prose.
_LIKELY_SUM = rb"[cC]\w*\s*([-+]\s*~?[xX][0-9]|\+$|[<>]=[-+\s]*[0-9])"
_WEIGHT_COMMENT = rb"\* ([pw] [- ./0-9a-z]*[0-9])"
_COMMENT_OR_SUM = "in OPB, this may be a comment or a sum; start it with '*' or a coefficient"
_NEGATED = "the objective is to be maximised, so the cost is its value with the opposite sign"


class OpbReader:
    def __init__(self, lines: Lines, directives: Directives, task: str | None) -> None:
        lines.idle_comments = b""  # a name may begin with a c
        self._lines = lines
        self._directives = directives
        self._task = task
        self._variables = Variables(lines)
        self._parser = Parser(lines, self._variables)
        self._comments = Comments(lines, directives, self._variables)
        self._open: list[tuple[int, list[bytes]]] = []  # each line's tokens since the last `;`
        self._has_semicolons = False
        self._doubtful: dict[int, bytes] = {}  # comments that could be about a variable with a c
        self._promised: int | None = None
        self._header_line = 0
        self._comparisons: list[Comparison] = []
        self._goal = b""  # min, max or soft
        self._goal_line = 0
        self._objective: Sum = [], []
        self._numbers: list[int] = []  # the final literals, once the file has ended
        self._top: Rational | None = None  # the soft constraints must cost less than this

    def read_line(self, line: bytes) -> None:
        if not self._open and self._read_plain(line):
            return
        if line[:2].strip().lower() == b"c":
            self._directives.read_comment(line)
            self._doubt_comment(line)
            return
        for at, piece in enumerate(pieces := line.split(b";")):
            if at:
                self._end_statement()
            if piece.lstrip().startswith(b"*"):
                self._read_comment(b";".join(pieces[at:]).lstrip()[1:].strip())
                for match in () if at else self._lines.following(_WEIGHT_COMMENT):
                    self._comments.add(match[1])
                return
            if tokens := tokens_in(piece, self._lines):
                self._open.append((self._lines.number, tokens))

    def _read_plain(self, line: bytes) -> bool:
        """Read a line that is one ordinary statement, which takes no tokens. Was it one?"""
        if match := PLAIN_COMPARISON.fullmatch(line):
            text, relation, bound = match.groups()
            self._comparisons.append((self._parser.plain_sum(text), relation, int(bound), None))
        elif line[:1] == b"m" and not self._goal and (match := re.fullmatch(PLAIN_OBJECTIVE, line)):
            self._goal, self._goal_line = match[1], self._lines.number
            self._objective = self._parser.plain_sum(match[2])
        else:
            return False
        self._has_semicolons = True
        return True

    def read_opening(self, comments: dict[int, bytes]) -> None:
        """Look again at lines that passed for comments before the format was known."""
        for number, line in comments.items():
            with self._lines.at(number):
                if not re.match(rb"[cC][\w[(.$\x80-\xff]", line):
                    self._doubt_comment(line)
                elif re.search(rb"([<=>]|\xe2\x89.)[-+\s]*[0-9.]+\s*(;|$)", line):
                    self.read_line(line)
                else:
                    self._doubtful[number] = line

    def _doubt_comment(self, line: bytes) -> None:
        """Where variables have names, the `c` may be one."""
        is_inside = self._open and not any(token[:1] in b"<=>!" for token in self._open[-1][1])
        if is_inside or re.match(_SUM_OF_C, line):
            self._doubtful[self._lines.number] = line

    def _read_comment(self, text: bytes) -> None:
        lines = self._lines
        start = re.search(rb"^#variables?\s*(?:=|[0-9:])|#variable=\s*[0-9]", text.lower())
        if not start or (start.start() and self._header_line):
            self._comments.add(text)
            return
        if not (sizes := re.match(_HEADER, text[start.start() :].lower())):
            raise lines.error("expected the header '* #variable= N #constraint= M'")
        if self._header_line:
            raise lines.error(f"a second header, after line {self._header_line}; keep one formula")
        self._header_line = lines.number
        declared = lines.integer(sizes[1], "the number of variables", bounds.VARIABLES)
        self._variables.declared = declared
        if sizes[2]:
            self._promised = lines.integer(sizes[2], "the number of constraints", bounds.CLAUSES)

    def _end_statement(self) -> None:
        self._has_semicolons = True
        match self._open:
            case [(number, [word]), _, *_] if is_literal(word) and not is_numbered(
                word.strip(b"~")
            ):
                message = "in OPB, this may be a title or a variable; start it with '*' or '+1'"
                raise self._lines.error(message, number)
        if self._open:
            self._read_statement([token for _, tokens in self._open for token in tokens])
        self._open = []

    def _read_statement(self, tokens: list[bytes]) -> None:
        lines, parser = self._lines, self._parser
        goal = tokens[0].rstrip(b": \t").lower()
        if not tokens[0].endswith(b":") or goal not in (b"min", b"max", b"soft"):
            *_, cost = comparison = parser.comparison(tokens)
            if cost is not None and self._goal != b"soft":
                raise lines.error("a constraint with a cost needs 'soft: ;' before it")
            self._comparisons.append(comparison)
            return
        if self._goal:
            raise lines.error(f"a second objective, after line {self._goal_line}; keep one")
        self._goal, self._goal_line = goal, lines.number
        if goal != b"soft":
            self._objective = parser.terms(tokens[1:], is_objective=True)
        elif tokens[1:]:
            self._top = parser.number(tokens[1:], "the top cost")

    def finish(self) -> Statement:
        lines = self._lines
        self._read_the_rest()
        self._check_sizes()
        self._numbers = self._variables.numbers()
        variables = self._variables.declared or max(self._numbers)
        conjunction = Conjunction(variables)
        for literals, is_odd in watched(self._comments.parities, lines.limits):
            conjunction.add_parity([self._numbers[each] for each in literals], is_odd)
        statement = Statement(_core.Clauses(variables, []), variables, source=lines.name)
        statement = self._with_costs(self._variables.naming(statement), conjunction)
        statement = self._directives.apply(conjunction.added_to(statement, lines.limits))
        if self._task == "maxsat":
            self._directives.require_no_count(statement)
            require_small_costs(statement, lines.place(self._goal_line))
        return statement

    def _read_the_rest(self) -> None:
        """A file with no semicolon at all has one statement a line."""
        lines = self._lines
        if self._open and self._has_semicolons:
            raise lines.error("the last constraint has no closing ';'; the file may be cut off")
        for number, tokens in self._open:
            with lines.at(number):
                self._read_statement(tokens)
        self._comments.finish()
        for number, line in watched(self._doubtful.items(), lines.limits):
            if self._variables.are_named:
                raise lines.error(_COMMENT_OR_SUM, number)
            if re.match(_LIKELY_SUM, line):
                lines.warn(_COMMENT_OR_SUM, number)

    def _check_sizes(self) -> None:
        lines, found, parities = self._lines, len(self._comparisons), len(self._comments.parities)
        if not (found or parities or self._goal or self._header_line):
            raise lines.error("the file is empty of any formula; check how it was made")
        if self._promised not in (None, found + parities):  # not all tools count those
            lines.compare_sizes(self._promised or 0, found, "constraints", self._header_line)

    def _with_costs(self, statement: Statement, conjunction: Conjunction) -> Statement:
        """Add the comparisons to the conjunction, and make the objective of what is soft."""
        limits = self._lines.limits
        coefficients, products = self._objective
        stated = [self._top, *(cost for _, _, _, cost in self._comparisons), *coefficients]
        scale = scale_of(filter(None, stated), self._lines.place(self._goal_line))
        factor = -scale if self._goal == b"max" else scale
        costs = self._add_comparisons(conjunction, scale)
        constant = 0
        for coefficient, product in zip(watched(coefficients, limits), products, strict=True):
            if product:
                costs.append((int(coefficient * factor), self._literal(product, conjunction)))
            else:
                constant += coefficient
        # A negative term is a constant gain, less a cost for when its literal is false.
        softs = [
            Soft(abs(cost), conjunction.without_constants([literal if cost < 0 else -literal]))
            for cost, literal in watched(costs, limits)
        ]
        return statement._replace(
            objective=softs,
            cost_offset=sum(cost for cost, _ in costs if cost < 0) + int(constant * factor),
            cost_scale=scale,
            remarks=[_NEGATED] if self._goal == b"max" else (),
        )

    def _add_comparisons(self, conjunction: Conjunction, scale: int) -> list[Term]:
        """Returns the cost of each soft one, with a literal that is true when it is broken."""
        costs: list[Term] = []
        numbers = self._numbers
        for (coefficients, products), relation, bound, cost in self._comparisons:
            self._lines.limits.check()
            literals = [
                numbers[each] if isinstance(each, int) else self._literal(each, conjunction)
                for each in products
            ]
            terms = zip(coefficients, literals, strict=True)
            if cost is None:
                add_comparison(terms, relation, bound, conjunction)
            else:
                costs.append((int(cost * scale), -literal_for(terms, relation, bound, conjunction)))
        if self._top is not None:
            add_comparison(costs, b"<", int(self._top * scale), conjunction)
        return costs

    def _literal(self, product: Product, into: Conjunction) -> int:
        if isinstance(product, int):
            return self._numbers[product]
        self._lines.limits.check()
        return into.all_of([self._numbers[each] for each in product])
