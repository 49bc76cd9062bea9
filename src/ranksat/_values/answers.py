"""The values of a part that are more than a plain number."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple, Self

from .. import _core
from .numbers import WORKING, Wide, from_wide

TOLERANCE = 4e-11  # ten right digits, with room for rounding the answer to twelve
WIDE_UNIT = 2.0**-62  # what a sum or a product of the core's wide numbers loses, as a share
DOUBLE_UNIT = 2.0**-53
DECIMAL_UNIT = 1e-26  # likewise, of a conversion to the working precision and one step there


class Estimate(NamedTuple):
    """A rounded sum of products.

    If each term suffers k roundings of at most u, the sum is off by at most k u times the sum of
    the terms' magnitudes. With equal weights the roundings all lean one way, so that is no excess.
    """

    value: Decimal
    error: Decimal  # the most by which it is off

    @classmethod
    def of(cls, value: Decimal, share: float = 0, magnitude: Decimal | None = None) -> Self:
        """It is off by this share of the magnitude, which is its own unless terms cancel."""
        magnitude = WORKING.abs(value) if magnitude is None else magnitude
        return cls(value, WORKING.multiply(magnitude, Decimal(share + DECIMAL_UNIT)))

    @classmethod
    def of_wide(cls, number: Wide, roundings: int) -> Self:
        return cls.of(from_wide(number), roundings * WIDE_UNIT)

    @property
    def share(self) -> float:
        """The error, over the value."""
        if not self.value:
            return float("inf") if self.error else 0
        return float(WORKING.divide(self.error, WORKING.abs(self.value)))

    @property
    def is_accurate(self) -> bool:
        return self.share <= TOLERANCE

    def plus(self, other: Self, sign: int = 1) -> "Estimate":
        total = WORKING.fma(sign, other.value, self.value)
        error = WORKING.add(WORKING.add(self.error, other.error), self.of(total).error)
        return Estimate(total, error)


class Block(NamedTuple):
    """A part that its method computes anew for each query."""

    plan: Any  # a contractor or a shape, which this layer does not know
    # For each of the part's literals, in the order 1, -1, 2, -2, ..., those of the whole formula
    # that are equal to it. A variable that is hidden, or added by simplification, has none.
    literals: Sequence[Sequence[int]]


class Recorded(NamedTuple):
    """The product of a circuit and some blocks, which share no variable.

    A variable that none of them mentions is hidden, or a function of the others.
    """

    circuit: _core.Circuit
    blocks: Sequence[Block] = ()

    @classmethod
    def of_plan(cls, plan: object, variables: int, absent: frozenset[int]) -> Self:
        """One block, which mentions all variables but the absent."""
        circuit = _core.Circuit([True] * variables)
        circuit.root = 1
        literals = [
            [] if each in absent else [sign * each]
            for each in range(1, variables + 1)
            for sign in (1, -1)
        ]
        return cls(circuit, [Block(plan, literals)])
