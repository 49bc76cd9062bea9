"""How far the rounded total or derivatives of a circuit can be off, as a share of their value."""

from __future__ import annotations

from .. import _core
from .._runtime.limits import Limits
from .._values.answers import WIDE_UNIT


class CircuitError:
    """A bound for the total of a circuit, and for its derivatives."""

    def __init__(self, circuit: _core.Circuit) -> None:
        self._circuit = circuit
        self._roundings: float | None = None

    def is_within(self, allowed: float, limits: Limits) -> bool:
        """At worst, a term has each weight, and each gate's two steps up and four steps down."""
        circuit = self._circuit
        if (6 * len(circuit) + circuit.variables) * WIDE_UNIT <= allowed:
            return True
        if self._roundings is None and allowed > circuit.variables * WIDE_UNIT:
            self._roundings = circuit.most_roundings(limits.meter())
        return self._roundings is not None and self._roundings * WIDE_UNIT <= allowed
