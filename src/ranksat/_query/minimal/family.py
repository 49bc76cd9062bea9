"""Sets of variables, held as a circuit: counted by size, and listed from the smallest."""

from collections.abc import Iterator
from typing import TypeAlias

from ... import _core
from ..._runtime.limits import Limits

# A linked list: the gates from which a set is still to be taken, each with the size of that set.
_Goals: TypeAlias = "tuple[int, int, _Goals] | None"

_STEPS_BETWEEN_CHECKS = 4096


class Family:
    """Each set is one product of positive literals in the circuit's sum."""

    def __init__(self, circuit: _core.Circuit, largest_size: int) -> None:
        self._circuit, self._largest_size = circuit, largest_size

    @property
    def is_empty(self) -> bool:
        return not self._circuit.root

    def count(self, limits: Limits) -> int:
        return self._total([], limits)

    def count_by_size(self, limits: Limits) -> list[int]:
        """If each variable weighs more than the count, then the total's digits are the sizes'."""
        width = self.count(limits).bit_length() // 8 + 1
        total = self._total([256**width, 1] * self._circuit.variables, limits)
        raw = total.to_bytes(width * (self._largest_size + 1), "little")
        return [int.from_bytes(raw[at : at + width], "little") for at in range(0, len(raw), width)]

    def sets(self, limits: Limits) -> Iterator[list[int]]:
        """Each as its sorted variables."""
        listing = _Listing(self._circuit, limits)
        for size in _members(listing.sizes[self._circuit.root]):
            yield from listing.of_size(self._circuit.root, size)

    def _total(self, weights: list[int], limits: Limits) -> int:
        self._circuit.spare_bytes = limits.allowance()
        return int(self._circuit.sum_naturals(weights, limits.meter()))


class _Listing:
    """A gate is `rest + left * right`. With the sizes of its sets, no search meets a dead end."""

    def __init__(self, circuit: _core.Circuit, limits: Limits) -> None:
        self._limits = limits
        self._first_gate = 2 + 2 * circuit.variables
        self._operands = memoryview(circuit.gates()).cast("I")
        # For each gate, bit k says that it has a set of k variables.
        self.sizes = sizes = [0, 1, *[2, 0] * circuit.variables]
        operands = iter(self._operands)
        for rest, left, right in zip(operands, operands, operands, strict=True):
            if len(sizes) % _STEPS_BETWEEN_CHECKS == 0:
                limits.check()
            found = sizes[rest]
            for size in _members(sizes[left]):
                found |= sizes[right] << size
            sizes.append(found)

    def of_size(self, root: int, size: int) -> Iterator[list[int]]:
        sizes, chosen = self.sizes, list[int]()
        choices: list[tuple[int, _Goals]] = [(0, (root, size, None))]  # how many stay chosen
        while choices:
            kept, goals = choices.pop()
            del chosen[kept:]
            while goals:
                gate, size, goals = goals
                if gate < self._first_gate:
                    chosen += [gate // 2] * size  # a variable, or else the empty set
                    continue
                at = 3 * (gate - self._first_gate)
                rest, left, right = self._operands[at : at + 3]
                ways: list[_Goals] = [
                    (left, part, (right, size - part, goals))
                    for part in _members(sizes[left])
                    if part <= size and sizes[right] >> size - part & 1
                ]
                if sizes[rest] >> size & 1:
                    ways.append((rest, size, goals))
                goals = ways[0]
                choices += [(len(chosen), way) for way in ways[:0:-1]]
            self._limits.check()
            yield sorted(chosen)


def _members(bits: int) -> Iterator[int]:
    """The positions of the ones, from the lowest."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
