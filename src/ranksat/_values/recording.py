"""Compiling: the semiring whose values are circuits."""

from __future__ import annotations

from collections.abc import Sequence

from .. import _core
from .._model.reduction import Reduction
from .._runtime.limits import Limits
from .numbers import balanced
from .semiring import Semiring, Source


class Recording(Semiring[_core.Circuit]):
    """Values are circuits over the problem's variables, which answer later queries."""

    def evaluate(
        self, source: Source, prices: Sequence[int], limits: Limits
    ) -> _core.Circuit | None:
        circuit = source.record(limits.meter())
        return circuit if circuit.root else None

    def add(self, one: _core.Circuit, other: _core.Circuit, limits: Limits) -> _core.Circuit:
        literals = range(2, 2 + 2 * one.variables)
        one.root = one.add(one.root, one.absorb(other, literals, limits.meter()), 1)
        return one

    def combine(
        self, reduction: Reduction, values: Sequence[_core.Circuit], limits: Limits
    ) -> _core.Circuit:
        circuit = _core.Circuit([True] * reduction.variables)

        def times(one: int, other: int) -> int:
            return circuit.add(0, one, other)

        def input_gate(literal: int) -> int:
            return 2 * abs(literal) + (literal < 0)

        joint: dict[int, int] = {}  # a literal times all that are equal to it

        def gate(literal: int) -> int:
            return joint.get(literal) or input_gate(literal)

        for variable, image in reduction.equal.items():
            for sign in (1, -1):
                joint[sign * image] = times(gate(sign * image), input_gate(sign * variable))
        factors = [1, *map(gate, reduction.fixed)]
        factors += (circuit.add(gate(each), gate(-each), 1) for each in reduction.free())
        for part, value in zip(reduction.parts, values, strict=True):
            inputs = [gate(sign * variable) for variable in part.variables for sign in (1, -1)]
            factors.append(circuit.absorb(value, inputs, limits.meter()))
        circuit.root = balanced(times, factors, limits)
        return circuit
