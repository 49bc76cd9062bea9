"""Weights and costs as numbers, read exactly."""

import re
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

from .._model import bounds
from .._model.statement import Rational
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import as_integer
from .._runtime.watching import watched
from .iterables import iterate
from .tokens import Lines, as_text

NO_CHANCE = "has no weight, so it weighs 1 minus this; give it one"

_DECIMAL = r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]+))?"
_POWER = r"([0-9]{1,4})(?:\*\*|\^)([0-9]{1,8})"


@lru_cache(1024)
def parse_weight(text: str) -> Fraction:
    """A decimal such as -1.2e+4, or a quotient such as 3/10. Raises ValueError with the cause."""
    top, slash, bottom = text.partition("/")
    if not slash:
        return parse_decimal(text)
    if not (divisor := parse_decimal(bottom)):
        raise ValueError("divides by zero")
    return parse_decimal(top) / divisor


def parse_decimal(text: str) -> Fraction:
    if len(text) > bounds.WEIGHT_DIGITS:
        raise ValueError(f"is past the limit of {bounds.WEIGHT_DIGITS} digits")
    match = re.fullmatch(_DECIMAL, text)
    if not match:
        cure = "a decimal point" if "," in text else "a form such as 0.25, 2.5e-1 or 1/4"
        raise ValueError(f"is not a number; write it with {cure}")
    sign, whole, part, exponent = match.groups("0")
    if abs(int(exponent)) > bounds.WEIGHT_EXPONENT:
        raise ValueError(f"has an exponent past the limit of {bounds.WEIGHT_EXPONENT}")
    digits, shift = int(sign + whole + part), int(exponent) - len(part)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def weight_in(word: bytes, lines: Lines) -> Fraction:
    lines.limits.check()  # a large exponent takes a while
    text = as_text(word[: 2 * bounds.WEIGHT_DIGITS + 2])
    try:
        return parse_weight(text)
    except ValueError as cause:
        raise lines.error(f"the weight {text[:40]!r} {cause}") from None


def multiplier_in(word: bytes, lines: Lines) -> Fraction:
    """Arjun writes its multiplier as a number, or as a power such as 2**12."""
    if match := re.fullmatch(_POWER, as_text(word)):
        base, exponent = map(int, match.groups())
        if (base.bit_length() - 1) * exponent > bounds.VARIABLES:
            raise lines.error(f"the multiplier is past the limit of 2**{bounds.VARIABLES}")
        return Fraction(base**exponent)
    return weight_in(word, lines)


def weight_of(value: object, literal: object) -> Fraction:
    """A Python number as a weight. A float stands for the decimal that it prints as."""
    if isinstance(value, Fraction) or type(value) is int:
        return Fraction(value)
    if isinstance(value, tuple | list | Mapping) or getattr(value, "ndim", False):
        raise InputError(
            f"the weight of {literal!r:.40} is {value!r:.40}; give each literal one number, as in "
            '{1: 0.1, -1: 0.9} or {"a": 0.1, "-a": 0.9}'
        )
    try:
        return parse_weight(str(value))
    except ValueError as cause:
        raise InputError(f"the weight {value!r:.40} of literal {literal} {cause}") from None


def checked_cost(cost: Any, what: str) -> Rational:
    """A number of any type. A float that is not whole stands for the decimal that it prints as."""
    number: Rational | None = as_integer(cost)
    if hasattr(cost, "as_integer_ratio") and not isinstance(cost, int):
        with suppress(ValueError, OverflowError):  # from nan and infinity
            exact = Fraction(*cost.as_integer_ratio())
            number = exact if exact.denominator == 1 else parse_weight(str(cost))
    if number is None or not 0 <= number <= bounds.COST:
        raise InputError(f"{what} must be a number from 0 to {bounds.COST}")
    return number


def checked_costs(costs: object, clauses: int, limits: Limits) -> list[Rational | None]:
    checked = [
        None if cost is None else checked_cost(cost, f"the cost of clause {index}")
        for index, cost in enumerate(watched(iterate(costs, "the costs"), limits))
    ]
    if len(checked) != clauses:
        raise InputError(f"there are {len(checked)} costs for {clauses} clauses; give one each")
    return checked


def is_chance(weight: Fraction) -> bool:
    return 0 <= weight.numerator <= weight.denominator  # far quicker than comparing fractions


def complemented(weights: dict[int, Fraction], limits: Limits) -> dict[int, Fraction]:
    """Where only one literal of a variable has a weight W, the other has 1 - W."""
    missing = {}
    complements: dict[int, Fraction] = {}  # by identity, as equal texts give one object
    for literal, weight in watched(weights.items(), limits):
        if -literal not in weights:
            if id(weight) not in complements:
                complements[id(weight)] = 1 - weight
            missing[-literal] = complements[id(weight)]
    return {**missing, **weights}
