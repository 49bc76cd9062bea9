"""Compiling: the semiring whose values can answer later queries."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from .. import _core
from .._model.problem import Part
from .._model.reduction import Reduction
from .._runtime.limits import Limits
from .._runtime.watching import balanced, watched
from .answers import Block, Recorded
from .semiring import Semiring
from .sources import Jobs, Source


class Recording(Semiring[Recorded]):
    """`kept` has the variables that must be mentioned, or is None for all that are shown."""

    def __init__(self, kept: frozenset[int] | None = None, allows_blocks: bool = True) -> None:
        self.kept, self.allows_blocks = kept, allows_blocks

    def is_removable(self, variable: int) -> bool:
        return self.kept is not None and variable not in self.kept

    def evaluate(self, source: Source, limits: Limits) -> Jobs[Recorded | None]:
        """Whether a block has a model is not known yet."""
        recorded = yield from source.recorded()
        return recorded if recorded.circuit.root else None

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
        own = reduction.variables - reduction.helpers
        linked = chain(reduction.equal, *(part.variables for part in reduction.parts))
        wanted = (each for each in linked if each <= own and each not in reduction.hidden)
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
        factors = [1, *map(whole.gate, watched(reduction.fixed, limits))]
        free = watched(reduction.free(), limits)
        factors += (circuit.add(whole.gate(each), whole.gate(-each), 1) for each in free)
        for part, value in zip(reduction.parts, values, strict=True):
            variables = watched(part.variables, limits)
            inputs = [whole.gate(sign * each) for each in variables for sign in (1, -1)]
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
