"""The statements of OPB and WBO, each of which ends with a semicolon."""

import re
from typing import NamedTuple, TypeAlias

from ..._model import bounds
from ..comparisons import RELATIONS, integer_in
from ..tokens import Lines, quoted

Product: TypeAlias = tuple[int, list[int]]  # a coefficient, and literals that must all be true

_TOKEN = rb"(?:min|max|soft)\s*:|~?x[0-9]+\b|[0-9]+(?![0-9.,])|[<=>!]+|[-+*;\[\]]|[^\s;]+"
_SYMBOLS = {"≥": b">=", "≤": b"<=", "≠": b"!="}


class Comparison(NamedTuple):
    terms: list[Product]
    relation: bytes
    bound: int
    cost: int | None  # of breaking it, if it is soft


def tokens_in(line: bytes) -> list[bytes]:
    if not line.isascii():
        for symbol, meaning in _SYMBOLS.items():
            line = line.replace(symbol.encode(), meaning)
    return re.findall(_TOKEN, line.lower())


def is_literal(token: bytes) -> bool:
    return token.startswith((b"x", b"~x")) and token.lstrip(b"~")[1:].isdigit()


class Parser:
    """Takes a statement's tokens, without the semicolon."""

    def __init__(self, lines: Lines) -> None:
        self.declared: int | None = None  # the number of variables, if a header gives it
        self.largest_variable = 0
        self._lines = lines

    def comparison(self, tokens: list[bytes]) -> Comparison:
        lines, cost = self._lines, None
        if tokens[0] == b"[":
            if tokens[2:3] != [b"]"] or not tokens[1].isdigit():
                raise lines.error("expected the cost of a soft constraint, as in '[3]'")
            cost, tokens = integer_in(tokens[1], "a cost", lines), tokens[3:]
        at = next((at for at, token in enumerate(tokens) if token[:1] in b"<=>!"), len(tokens))
        terms = self.terms(tokens[:at])
        if at == len(tokens):
            raise lines.error("expected a relation such as '>= 1' before the ';'")
        if tokens[at] not in RELATIONS:
            raise lines.error(f"{quoted(tokens[at])} is no relation; use >=, <=, =, >, < or !=")
        return Comparison(terms, tokens[at], self.number(tokens[at + 1 :], "the bound"), cost)

    def number(self, tokens: list[bytes], what: str) -> int:
        digits = tokens[1:] if tokens[:1] in ([b"+"], [b"-"]) else tokens
        if len(digits) != 1:
            raise self._lines.error(f"expected {what} and then ';'; is a ';' missing?")
        return integer_in(b"".join(tokens), what, self._lines)

    def terms(self, tokens: list[bytes]) -> list[Product]:
        waiting = [b";", *reversed(tokens)]
        terms: list[Product] = []
        while len(waiting) > 1:
            terms.append(self._term(waiting))
        return terms

    def _term(self, waiting: list[bytes]) -> Product:
        """Take the next term from the end of the list."""
        sign = waiting.pop() if waiting[-1] in (b"+", b"-") else b""
        digits = waiting.pop() if waiting[-1].isdigit() else b""
        literals: list[int] = []
        while is_literal(waiting[-1]) or (waiting[-1] == b"*" and is_literal(waiting[-2])):
            if (token := waiting.pop()) != b"*":
                literals.append(self.literal(token))
        if not literals:
            raise self._lines.error(
                f"expected a term such as '+2 x1' or '-1 ~x3', but found {quoted(waiting[-1])}"
            )
        if literals[1:] and not digits:
            raise self._lines.error("this may be a sum or a product; give each term a coefficient")
        return integer_in(sign + (digits or b"1"), "a coefficient", self._lines), literals

    def literal(self, token: bytes) -> int:
        digits = token.lstrip(b"~")[1:]
        most = bounds.VARIABLES if self.declared is None else self.declared
        variable = self._lines.literal(digits, most)
        if not variable:
            raise self._lines.error("there is no x0; variables are numbered from 1")
        self.largest_variable = max(self.largest_variable, variable)
        return -variable if token.startswith(b"~") else variable
