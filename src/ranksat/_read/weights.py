"""Weights of literals: one number read exactly, and the four dialects that list them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache

from .._model import bounds
from .._runtime.errors import InputError
from .tokens import Lines, as_text

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]+))?")
_POWER = re.compile(r"([0-9]{1,4})(?:\*\*|\^)([0-9]{1,8})")

COMPETITION, FORMAT_2020, CACHET, MINIC2D = (
    "c p weight",
    "w LITERAL W 0",
    "w VARIABLE P",
    "c weights",
)


@lru_cache(1024)
def parse_weight(text: str) -> Fraction:
    """A decimal such as -1.2e+4, or a quotient such as 3/10. Raises ValueError with the cause."""
    top, slash, bottom = text.partition("/")
    if not slash:
        return _decimal(text)
    if not (divisor := _decimal(bottom)):
        raise ValueError("divides by zero")
    return _decimal(top) / divisor


def _decimal(text: str) -> Fraction:
    if len(text) > bounds.WEIGHT_DIGITS:
        raise ValueError(f"is past the limit of {bounds.WEIGHT_DIGITS} digits")
    match = _DECIMAL.fullmatch(text)
    if not match:
        cure = "a decimal point" if "," in text else "a form such as 0.25, 2.5e-1 or 1/4"
        raise ValueError(f"is not a number; write it with {cure}")
    sign, whole, part, exponent = match.groups("0")
    if abs(int(exponent)) > bounds.WEIGHT_EXPONENT:
        raise ValueError(f"has an exponent past the limit of {bounds.WEIGHT_EXPONENT}")
    digits, shift = int(sign + whole + part), int(exponent) - len(part)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def weight_in(word: bytes, lines: Lines) -> Fraction:
    text = as_text(word[: 2 * bounds.WEIGHT_DIGITS + 2])
    try:
        return parse_weight(text)
    except ValueError as cause:
        raise lines.error(f"the weight {text[:40]!r} {cause}") from None


def multiplier_in(word: bytes, lines: Lines) -> Fraction:
    """Arjun writes its multiplier as a number, or as a power such as 2**12."""
    if match := _POWER.fullmatch(as_text(word)):
        base, exponent = map(int, match.groups())
        if (base.bit_length() - 1) * exponent > bounds.VARIABLES:
            raise lines.error(f"the multiplier is past the limit of 2**{bounds.VARIABLES}")
        return Fraction(base**exponent)
    return weight_in(word, lines)


def weight_of(value: object, literal: object) -> Fraction:
    """A Python number as a weight. A float stands for the decimal that it prints as."""
    if isinstance(value, Fraction) or type(value) is int:
        return Fraction(value)
    try:
        return parse_weight(str(value))
    except ValueError as cause:
        raise InputError(f"the weight {value!r:.40} of literal {literal} {cause}") from None


def complemented(weights: Mapping[int, Fraction]) -> dict[int, Fraction]:
    """Where only one literal of a variable has a weight W, the other has 1 - W."""
    missing = {-one: 1 - weight for one, weight in weights.items() if -one not in weights}
    return {**missing, **weights}


class WeightLines:
    """The weights that a file has given so far."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._dialect = ""
        self._given: dict[int, Fraction] = {}
        self._line_of: dict[int, int] = {}
        self._listed = 0

    def add_line(self, dialect: str, words: list[bytes]) -> None:
        """Take the words that follow the line's keyword."""
        lines = self._lines
        if self._dialect not in ("", dialect):
            raise lines.error(f"'{dialect}' and '{self._dialect}' lines are mixed; keep one kind")
        self._dialect = dialect
        if dialect == MINIC2D:
            for index, word in enumerate(words, self._listed):
                self._give((index // 2 + 1) * (-1) ** index, weight_in(word, lines))
            self._listed += len(words)
            return
        if len(words) < 2 or words[2:] not in ([], [b"0"]):
            raise lines.error("a weight line holds one literal and its weight, then at most a 0")
        literal = lines.integer(words[0], "the literal", bounds.VARIABLES, -bounds.VARIABLES)
        weight = weight_in(words[1], lines)
        if dialect != CACHET:
            self._give(literal, weight)
        elif literal < 0 or words[2:]:
            raise lines.error(
                "under 'p cnf', a 'w' line is Cachet's 'w VARIABLE P'; "
                "to weigh literals, write 'c p weight LITERAL W 0'"
            )
        else:
            if weight != -1 and not 0 <= weight <= 1:
                lines.warn("this is no probability, but the negative literal weighs 1 minus it")
            self._give(literal, abs(weight) if weight == -1 else weight)
            self._give(-literal, abs(weight) if weight == -1 else 1 - weight)

    def _give(self, literal: int, weight: Fraction) -> None:
        if self._given.setdefault(literal, weight) != weight:
            earlier = self._line_of[literal]
            raise self._lines.error(f"line {earlier} weighs {literal} differently; keep one")
        self._line_of.setdefault(literal, self._lines.number)

    def finish(self, variables: int) -> dict[int, Fraction]:
        """Both weights of each variable that has any, by the dialect's rule for missing ones."""
        lines, given = self._lines, self._given
        for literal, number in self._line_of.items():
            if self._dialect == MINIC2D and self._listed != 2 * variables:
                message = f"'c weights' lists {self._listed} numbers; it needs {2 * variables}"
                raise lines.error(message, number)
            if not 1 <= abs(literal) <= variables:
                message = f"{literal} is no literal of variables 1 to {variables}; correct it"
                raise lines.error(message, number)
            is_alone = self._dialect == COMPETITION and -literal not in given
            if is_alone and not 0 <= given[literal] <= 1:
                message = f"{-literal} has no weight, so it weighs 1 minus this; give it one"
                lines.warn(message, number)
        if self._dialect == CACHET:
            return _filled(given, range(1, variables + 1), Fraction(1, 2))
        if self._dialect == FORMAT_2020:
            return _filled(given, given, Fraction(1))
        return complemented(given)


def _filled(
    given: dict[int, Fraction], variables: Iterable[int], default: Fraction
) -> dict[int, Fraction]:
    return {one: given.get(one, default) for each in variables for one in (each, -each)}
