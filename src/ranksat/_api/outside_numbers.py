"""Counts that say which outside solver found them."""

from decimal import Decimal
from fractions import Fraction


class OutsideInt(int):
    engine: str


class OutsideDecimal(Decimal):
    engine: str


def credited(value: int | Decimal | Fraction, engine: str) -> int | Decimal:
    assert not isinstance(value, Fraction), "exact weighted counts are never handed over"
    number = OutsideInt(value) if isinstance(value, int) else OutsideDecimal(value)
    number.engine = engine
    return number
