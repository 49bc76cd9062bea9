"""Compiling: the semiring whose values can answer later queries."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .. import _core
from .._model.problem import Part, Problem
from .._model.reduction import Reduction
from .._runtime.limits import Limits
from typing import Any

Contractor = Any
from .numbers import balanced
from .semiring import Semiring, Source


class Block(NamedTuple):
    """A part that the elementwise join computes anew for each query."""

    contractor: Contractor
    # For each of the part's literals, in the order 1, -1, 2, -2, ..., those of the whole formula
    # that are equal to it. A variable that simplification has added has none.
    literals: Sequence[Sequence[int]]


class Recorded(NamedTuple):
    """The product of a circuit and some blocks, which share no variable.

    A variable that none of them mentions is hidden, or a function of the others.
    """

    circuit: _core.Circuit
    blocks: Sequence[Block] = ()


class Recording(Semiring[Recorded]):
    """`kept` has the variables that must be mentioned, or is None for all that are shown."""

    def __init__(self, kept: frozenset[int] | None = None, allows_blocks: bool = True) -> None:
        self.kept, self.allows_blocks = kept, allows_blocks

    def is_removable(self, variable: int) -> bool:
        return self.kept is not None and variable not in self.kept

    def evaluate(self, source: Source, prices: Sequence[int], limits: Limits) -> Recorded | None:
        circuit = source.record(limits.meter())
        return Recorded(circuit) if circuit.root else None

    def of_block(self, problem: Problem, contractor: Contractor) -> Recorded:
        """Whether the block has a model is not known yet."""
        circuit = _core.Circuit([True] * problem.variables)
        circuit.root = 1
        literals = [[sign * each] for each in range(1, problem.variables + 1) for sign in (1, -1)]
        for variable in contractor.layout.network.absent:
            literals[2 * variable - 2 : 2 * variable] = [], []
        return Recorded(circuit, [Block(contractor, literals)])

    def for_slices(self) -> "Recording":
        """Only circuits can be added, and only if they mention the same variables."""
        return Recording(None, allows_blocks=False)

    def add(self, one: Recorded, other: Recorded, limits: Limits) -> Recorded:
        circuit = one.circuit
        literals = range(2, 2 + 2 * circuit.variables)
        absorbed = circuit.absorb(other.circuit, literals, limits.meter())
        circuit.root = circuit.add(circuit.root, absorbed, 1)
        return one

    def narrowed(self, reduction: Reduction) -> Sequence["Recording"]:
        own = range(1, reduction.variables - reduction.helpers + 1)
        wanted = (each for each in own if each not in reduction.hidden)
        if not reduction.helpers:  # else a helper, which the result lacks, might determine others
            wanted = (each for each in wanted if not self.is_removable(each))
        kept = {abs(reduction.representative(each)) for each in wanted}
        return [
            Recording(
                frozenset(inner for inner, outer in enumerate(part.variables, 1) if outer in kept),
                self.allows_blocks,
            )
            for part in reduction.parts
        ]

    def combine(self, reduction: Reduction, values: Sequence[Recorded], limits: Limits) -> Recorded:
        whole = _Assembly(reduction)
        circuit = whole.circuit
        blocks: list[Block] = []
        factors = [1, *map(whole.gate, reduction.fixed)]
        factors += (
            circuit.add(whole.gate(each), whole.gate(-each), 1) for each in reduction.free()
        )
        for part, value in zip(reduction.parts, values, strict=True):
            inputs = [whole.gate(sign * each) for each in part.variables for sign in (1, -1)]
            factors.append(circuit.absorb(value.circuit, inputs, limits.meter()))
            blocks += (whole.moved(block, part) for block in value.blocks)
        circuit.root = balanced(lambda one, other: circuit.add(0, one, other), factors, limits)
        return Recorded(circuit, blocks)


class _Assembly:
    """A circuit over the variables from before a simplification."""

    def __init__(self, reduction: Reduction) -> None:
        self._own = reduction.variables - reduction.helpers
        self.circuit = _core.Circuit([True] * self._own)
        self._followers: dict[int, list[int]] = defaultdict(list)
        for variable, image in reduction.equal.items():
            for sign in (1, -1):
                self._followers[sign * image].append(sign * variable)

    def _equals(self, literal: int) -> list[int]:
        return [
            each for each in (literal, *self._followers.get(literal, ())) if abs(each) <= self._own
        ]

    def gate(self, literal: int) -> int:
        """The literal times all that are equal to it."""
        product = 1
        for each in self._equals(literal):
            product = self.circuit.add(0, product, 2 * abs(each) + (each < 0))
        return product

    def moved(self, block: Block, part: Part) -> Block:
        def outer(literal: int) -> int:
            return part.variables[abs(literal) - 1] * (1 if literal > 0 else -1)

        literals = [
            [one for each in own for one in self._equals(outer(each))] for own in block.literals
        ]
        return block._replace(literals=literals)
