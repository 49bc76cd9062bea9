"""The orders in which a module's diagram is tried. The choice may save a factor of 100.

Each lists the module's inputs from the top level down.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

from ... import _core
from ..._runtime.limits import Limits
from .modules import Module

_MOST_INFLUENCE_WORK = 2**26  # that order takes a pass over the module for each input


class Orders:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._weights: dict[int, float] = {}  # the inputs below a gate, as often as each is reached
        for gate, inputs in module.gates.items():
            self._weights[gate] = min(sum(map(self._weight, inputs)), 1e300)
        self._first = self._depth_first(lambda node: (-self._weight(node), node))
        self.inputs = len(self._first)

    def to_try(self) -> list[Callable[[Limits], list[int]]]:
        """The most promising first."""
        if len(self._module.gates) == 1:
            return [self._heaviest_first]
        found = [self._heaviest_first, self._by_influence, self._by_attraction, self._shared_first]
        if self.inputs * self._module.size > _MOST_INFLUENCE_WORK:
            found.remove(self._by_influence)
        return found

    def _by_influence(self, limits: Limits) -> list[int]:
        return [self._first[at] for at in self._wiring.by_influence(limits.meter())]

    def _by_attraction(self, limits: Limits) -> list[int]:
        return [self._first[at] for at in self._wiring.by_attraction(limits.meter())]

    def _heaviest_first(self, _: Limits) -> list[int]:
        return self._first

    def _shared_first(self, _: Limits) -> list[int]:
        readers = Counter(abs(each) for inputs in self._module.gates.values() for each in inputs)
        return self._depth_first(lambda node: (-readers[node], -self._weight(node)))

    def _weight(self, literal: int) -> float:
        return self._weights.get(abs(literal), 1)

    @cached_property
    def _wiring(self) -> _core.Wiring:
        gates = self._module.gates
        number = {node: at for at, node in enumerate([*self._first, *gates])}
        read = [[number[abs(each)] for each in inputs] for inputs in gates.values()]
        return _core.Wiring(self.inputs, read)

    def _depth_first(self, key: Callable[[int], Any]) -> list[int]:
        """`key` sorts the inputs of each gate."""
        gates = self._module.gates
        seen: dict[int, None] = {}
        pending = [abs(self._module.output)]
        while pending:
            node = pending.pop()
            if node not in seen:
                seen[node] = None
                pending += sorted(map(abs, gates.get(node, ())), key=key, reverse=True)
        return [node for node in seen if node not in gates]
