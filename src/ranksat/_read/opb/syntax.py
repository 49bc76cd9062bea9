"""The statements of OPB and WBO: objectives and constraints."""

import re
from typing import Any, TypeAlias

from ..._model.statement import Rational
from ..._runtime.errors import InputError
from ..._runtime.watching import watched
from ..comparisons import RELATIONS, integer_in
from ..tokens import Lines, as_text, is_numeric, quoted
from ..weights import weight_in
from .variables import Variables, is_literal

# One literal, or those that must all be true. With none, its term is a constant.
Product: TypeAlias = int | list[int]
Sum: TypeAlias = tuple[list[Any], list[Product]]  # only an objective's coefficients are not `int`
# A sum, a relation, a bound, and the cost of breaking it if it is soft.
Comparison: TypeAlias = tuple[Sum, bytes, int, Rational | None]

_LETTER = rb"[\w$\x80-\xff]"
_NAME = rb"(?![0-9])%b(?:[-.:#@]?%b|'|\[[^][;]*\]|\([^();]*\)|\{[^{};]*\})*" % (_LETTER, _LETTER)
_NUMBER = rb"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(
    rb"(?i:min|max|soft)\s*:|~?[xX][0-9]+(?=-)|~?%b|%b(?![0-9.,_])|[<=>!]+|[-+*;\[\]]|[^\s;]+"
    % (_NAME, _NUMBER)
)
_SYMBOLS = {"≥": b">=", "≤": b"<=", "≠": b"!="}
_SIGNS = (b"+", b"-")

# A whole statement as programs write it, in which every other word is a coefficient.
_PLAIN_TERM = rb"[-+]?[0-9]{1,99}\s+~?(?:x[0-9]+|(?!x[0-9])[A-Za-z_]\w*)(?:\s+|(?=[<=>;]))"
_PLAIN_SUM = rb"((?:%b){1,500000})" % _PLAIN_TERM  # a longer one takes too long to go unwatched
PLAIN_COMPARISON = re.compile(_PLAIN_SUM + rb"([<>]=?|=)\s*([-+]?[0-9]{1,99})\s*;")
PLAIN_OBJECTIVE = rb"(min|max):\s*%b;" % _PLAIN_SUM

# First lines of other formats: a header, numbers with perhaps a comment, or markup.
_OTHER_START = rb"p\s+[a-z]|(?:h|w|vp|%b)(?:\s+w)?\s[-+0-9.\s*<=>!]*[0-9](?:\s+c(?:\s.*)?)?$|[(;<{]"
_OPB_START = (
    rb"\*|(?:min|max|soft)[a-z]*\s*:|.*[<=>;]|(?!.*\s0$)(?:[-+0-9.\[][^a-z]*[a-z_]|~?x[0-9])"
)


def begins_opb(line: bytes) -> bool:
    line = _with_plain_symbols(line).lower()
    return not re.match(_OTHER_START % _NUMBER, line) and bool(re.match(_OPB_START, line))


def tokens_in(line: bytes, lines: Lines) -> list[bytes]:
    return [match[0] for match in watched(_TOKEN.finditer(_with_plain_symbols(line)), lines.limits)]


def _with_plain_symbols(line: bytes) -> bytes:
    if not line.isascii():
        for symbol, meaning in _SYMBOLS.items():
            line = line.replace(symbol.encode(), meaning)
    return line


class Parser:
    """Takes a statement's tokens, without the semicolon."""

    def __init__(self, lines: Lines, variables: Variables) -> None:
        self._lines, self._variables = lines, variables

    def plain_sum(self, text: bytes) -> Sum:
        words = text.split()
        return list(map(int, words[::2])), list(map(self._variables.__getitem__, words[1::2]))

    def comparison(self, tokens: list[bytes]) -> Comparison:
        cost = None
        if tokens[0] == b"[":
            if tokens[2:3] != [b"]"] or not is_numeric(tokens[1]):
                raise self._error("expected the cost of a soft constraint, as in '[3]'")
            cost, tokens = self.number(tokens[1:2], "a cost"), tokens[3:]
        listed = enumerate(watched(tokens, self._lines.limits))
        at = next((at for at, token in listed if token[:1] in b"<=>!"), len(tokens))
        terms = self.terms(tokens[:at], is_objective=False)
        if at == len(tokens):
            raise self._error("a constraint needs a relation such as '>= 1'")
        if tokens[at] not in RELATIONS:
            raise self._error(f"{quoted(tokens[at])} is no relation; use >=, <=, =, >, < or !=")
        bound = self.number(tokens[at + 1 :], "the bound", is_whole=True)
        return terms, tokens[at], int(bound), cost

    def number(self, tokens: list[bytes], what: str, is_whole: bool = False) -> Rational:
        *signs, digits = tokens or [b";"]
        if not is_numeric(digits):
            raise self._error(f"expected a number as {what}, and then ';', not {quoted(digits)}")
        if len(signs) > 2 or not all(sign in _SIGNS for sign in signs):
            raise self._error(f"expected {what} and then ';'; is a ';' missing?")
        lines = self._lines
        value = integer_in(digits, what, lines) if digits.isdigit() else weight_in(digits, lines)
        if is_whole and value.denominator > 1:
            raise self._error(f"{what} {quoted(digits)} is not whole; multiply the constraint")
        return -value if signs.count(b"-") % 2 else value

    def terms(self, tokens: list[bytes], is_objective: bool) -> Sum:
        waiting = [b";", *reversed(tokens)]
        coefficients: list[Rational] = []
        products: list[Product] = []
        while len(waiting) > 1:
            self._lines.limits.check_time()
            coefficient, literals = self._term(waiting, is_objective, is_first=not products)
            coefficients.append(coefficient if is_objective else int(coefficient))
            products.append(literals[0] if len(literals) == 1 else literals)
        return coefficients, products

    def _term(
        self, waiting: list[bytes], is_objective: bool, is_first: bool
    ) -> tuple[Rational, list[int]]:
        """Take the next term from the end of the list."""
        signs = [waiting.pop() for _ in range(2) if waiting[-1] in _SIGNS]
        digits = waiting.pop() if is_numeric(waiting[-1]) else b""
        names: list[bytes] = []
        while is_literal(waiting[-1]) or (waiting[-1] == b"*" and is_literal(waiting[-2])):
            if (token := waiting.pop()) != b"*":
                names.append(token)
        is_constant = digits and (signs or is_first) and waiting[-1] in (b";", *_SIGNS)
        if signs and waiting[-1] == b"-" and is_literal(waiting[-2]):  # `+2 -x1` may mean `+2 ~x1`
            is_constant = False
        if not names and not (is_objective and is_constant):
            found = quoted(waiting[-1])
            raise self._error(f"expected a term such as '+2 x1' or '-1 ~x3', but found {found}")
        if names[1:] and not digits:
            raise self._error("this may be a sum or a product; give each term a coefficient")
        if names[1:] and any(name.lower() in (b"not", b"and", b"or") for name in names):
            raise self._error("there is no 'not', 'and' or 'or'; write ~a, or a sum such as a + b")
        if not (signs and digits and len(names) == 1):
            self._require_no_hyphen(names)
        coefficient = self.number([*signs, digits or b"1"], "the coefficient", not is_objective)
        return coefficient, [self._variables[name] for name in names]

    def _require_no_hyphen(self, names: list[bytes]) -> None:
        for name in names:
            if b"-" in name and re.match(rb"[^[({]*-", name):
                raise self._error(
                    f"{quoted(name)} may be a name or a difference; write '+1 {as_text(name[:40])}'"
                    " or put spaces around the minus"
                )

    def _error(self, message: str) -> InputError:
        return self._lines.error(f"in OPB, {message}")
