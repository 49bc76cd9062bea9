"""How far the rounded total or derivatives of a circuit can be off, as a share of their value."""

from __future__ import annotations

from collections import Counter

from .. import _core
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .._values.answers import WIDE_UNIT


class CircuitError:
    """A bound for the total of a circuit, and for its derivatives."""

    def __init__(self, circuit: _core.Circuit) -> None:
        self._circuit = circuit
        self._roundings: int | None = None

    def is_within(self, allowed: float, limits: Limits) -> bool:
        """At worst, a term has each weight, and each gate's two steps up and four steps down."""
        circuit = self._circuit
        if (6 * len(circuit) + circuit.variables) * WIDE_UNIT <= allowed:
            return True
        if self._roundings is None and allowed > circuit.variables * WIDE_UNIT:
            self._roundings = self._most_roundings(limits)
        return self._roundings is not None and self._roundings * WIDE_UNIT <= allowed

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
