"""How far a rounded answer can be off, as a share of its value.

In a sum of products that are not negative, each term suffers some number k of roundings, each of at
most u. So the sum is off by at most about k u. With equal weights, they do all lean the same way.
"""

from __future__ import annotations

from collections import Counter

from .. import _core
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .._values.numbers import WORKING
from .._values.weighted import Estimate

TOLERANCE = 4e-11  # ten right digits, with room for rounding the answer to twelve

_WIDE_UNIT = 2.0**-62  # what a sum or a product of the core's wide numbers loses
_DOUBLE_UNIT = 2.0**-53
_BLOCK_ROUNDINGS = 4  # for each variable: its weight, and the sum and the products of its step
_SCALE_ROUNDINGS = 200  # of an Estimate's scale


def block_error(estimate: Estimate, variables: int) -> float:
    """Where terms cancel, the scale is larger than the value."""
    if not estimate.value:
        return float("inf") if estimate.scale else 0
    cancellation = float(WORKING.divide(estimate.scale, WORKING.abs(estimate.value)))
    return _DOUBLE_UNIT * max(_SCALE_ROUNDINGS * cancellation, _BLOCK_ROUNDINGS * variables)


class CircuitError:
    """A bound for the total of a circuit, and for its derivatives."""

    def __init__(self, circuit: _core.Circuit) -> None:
        self._circuit = circuit
        self._roundings: int | None = None

    def is_within(self, allowed: float, limits: Limits) -> bool:
        """At worst, a term has each weight, and each gate's two steps up and four steps down."""
        circuit = self._circuit
        if (6 * len(circuit) + circuit.variables) * _WIDE_UNIT <= allowed:
            return True
        if self._roundings is None and allowed > circuit.variables * _WIDE_UNIT:
            self._roundings = self._most_roundings(limits)
        return self._roundings is not None and self._roundings * _WIDE_UNIT <= allowed

    def _most_roundings(self, limits: Limits) -> int:
        """On the way up, a term has a tree of gates. On the way down, each use adds to a gate."""
        gates, literals = memoryview(self._circuit.gates()).cast("I"), 2 * self._circuit.variables
        uses = Counter(watched(gates, limits))
        up = [0, 0, *[1] * literals]
        down = [0, 0, *(uses[gate] + 1 for gate in range(2, 2 + literals))]
        listed = zip(gates[::3], gates[1::3], gates[2::3], strict=True)
        for rest, left, right in watched(listed, limits):
            up.append(max(up[rest], up[left] + up[right] + 1) + 1)
            down.append(max(down[rest], down[left], down[right]) + uses[len(down)] + 1)
        return up[self._circuit.root] + down[self._circuit.root]
