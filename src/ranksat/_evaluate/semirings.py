"""What is computed. A semiring evaluates one part, and puts the answers of parts together."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from operator import mul
from typing import Any, Generic, TypeAlias, TypeVar

from .. import _core
from .._limits import Limits
from .._simplify.problem import Problem
from .._simplify.reduction import Reduction
from .._simplify.rules import simplify_thoroughly

Value = TypeVar("Value")
Source: TypeAlias = _core.Tables | _core.Circuit


class Semiring(ABC, Generic[Value]):
    """Throughout, None in place of a value means that there is no model."""

    def tracked(self, variables: int) -> list[bool]:
        """For each variable, whether `evaluate` tells its two literals apart."""
        return [True] * variables

    @abstractmethod
    def evaluate(self, source: Source, prices: Sequence[int], limits: Limits) -> Value | None:
        """`prices` has the MaxSAT cost of each of the source's inputs."""

    @abstractmethod
    def add(self, one: Value, other: Value, limits: Limits) -> Value:
        """The value of two disjoint sets of assignments."""

    def narrowed(self, reduction: Reduction) -> Sequence[Semiring[Value]]:
        """The semiring for each part."""
        return [self] * len(reduction.parts)

    @abstractmethod
    def combine(self, reduction: Reduction, values: Sequence[Value], limits: Limits) -> Value:
        """The value of the whole problem, from those of its parts."""

    def simplify(self, problem: Problem, effort: int, limits: Limits) -> Reduction | None:
        """Apply the thorough rules that keep this semiring's answer."""
        return simplify_thoroughly(problem, effort, limits)

    def salvage(self, reduction: Reduction, narrowed: Sequence[Semiring[Value]]) -> None:
        """A limit was reached: keep what the parts know, if a partial answer is of use."""

    def question(self, problem: Problem) -> dict[str, Any] | None:
        """What to ask an outside solver, if one can answer."""
        return None

    def from_outside(self, reply: Any, problem: Problem, limits: Limits) -> Value | None:
        raise NotImplementedError


class Counting(Semiring[int]):
    def tracked(self, variables: int) -> list[bool]:
        return [False] * variables

    def evaluate(self, source: Source, prices: Sequence[int], limits: Limits) -> int | None:
        return source.sum_naturals([], limits.meter()) or None

    def add(self, one: int, other: int, limits: Limits) -> int:
        return one + other

    def combine(self, reduction: Reduction, values: Sequence[int], limits: Limits) -> int:
        return balanced(mul, [1, *values], limits) << reduction.free_count

    def simplify(self, problem: Problem, effort: int, limits: Limits) -> Reduction | None:
        return simplify_thoroughly(problem, effort, limits, is_removable=lambda _: True)

    def question(self, problem: Problem) -> dict[str, Any]:
        return {"solver": "ganak"}

    def from_outside(self, reply: Any, problem: Problem, limits: Limits) -> int | None:
        return int(reply) or None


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


def balanced(
    multiply: Callable[[Value, Value], Value], factors: Iterable[Value], limits: Limits
) -> Value:
    """A product taken in pairs, so that few of the multiplications are large."""
    level = list(factors)
    while len(level) > 1:
        limits.check()
        level = [*map(multiply, level[::2], level[1::2]), *level[len(level) // 2 * 2 :]]
    return level[0]
