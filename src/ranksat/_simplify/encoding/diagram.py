"""Bounds on a sum as a reduced binary decision diagram.

A node says that the terms from its level on add up to at least some bound. All the bounds for
which that is the same function form an interval, and share the node. So the size depends on the
distinct sums, not on the coefficients. With equal coefficients, the diagram is a unary counter of
k(n - k + 1) nodes, and for an at-most-one it is a ladder.
"""

from bisect import bisect_right, insort
from collections.abc import Sequence
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from ..._model.constraints import Term
from ..._model.gates import FALSE, TRUE, Gates
from ..._runtime.limits import Limits

# Past these sizes, no method would finish on the diagram, and adders are far smaller.
_MOST_NODES = 200_000
_MOST_COUNTER_NODES = 1_000_000
_NODES_PER_TERM = 16  # a diagram that is this narrow is fine at any length
_NODES_BETWEEN_CHECKS = 1024
_START = attrgetter("start")


class TooLarge(Exception):
    """Nothing has been added to the gates."""


class _Node(NamedTuple):
    """`low`, or else `literal` and `high`. The children are indices of nodes, TRUE or FALSE."""

    literal: int
    low: int
    high: int


class _Interval(NamedTuple):
    """The bounds start..end, and their node."""

    start: int
    end: int
    node: int


class Diagram:
    def __init__(self, terms: Sequence[Term], limits: Limits) -> None:
        self._terms = sorted(terms, key=lambda term: -term[0])
        self._limits = limits
        coefficients = [coefficient for coefficient, _ in self._terms]
        self._rests = list(accumulate(reversed(coefficients), initial=0))[::-1]
        self._levels: list[list[_Interval]] = [[] for _ in terms]
        self._nodes: list[_Node] = []
        most = _MOST_COUNTER_NODES if max(coefficients, default=1) == 1 else _MOST_NODES
        self._most_nodes = max(most, _NODES_PER_TERM * len(terms))

    def at_least(self, bounds: Sequence[int], required: Sequence[int], gates: Gates) -> list[int]:
        """For each bound, a literal that is true exactly when the sum reaches it.

        `required` is empty, or holds TRUE or FALSE for each bound. That is then enforced, which
        spares the helpers of the nodes that it decides.
        """
        roots = [self._build(bound) for bound in bounds]
        literals = {TRUE: TRUE, FALSE: FALSE}  # of each node
        for index, value in zip(roots, required, strict=False):
            while index not in literals:  # `low` implies the node, and that implies `high`
                literals[index] = value
                index = self._nodes[index].high if value == TRUE else self._nodes[index].low
            if literals[index] != value:
                gates.add_clause([])
        for index, node in enumerate(self._nodes):
            if index % _NODES_BETWEEN_CHECKS == 0:
                self._limits.check()
            low, high = literals[node.low], literals[node.high]
            if index not in literals and (low, high) == (FALSE, TRUE):
                literals[index] = node.literal
                continue
            output = literals[index] = literals.get(index) or gates.helper()
            gates.add_clause([-low, output])
            gates.add_clause([-node.literal, -high, output])
            gates.add_clause([high, -output])
            gates.add_clause([node.literal, low, -output])
        return [literals[root] for root in roots]

    def _build(self, bound: int) -> int:
        """The node for the whole sum. Children are made before their parents."""
        pending = [(0, bound)]
        while (root := self._find(0, bound)) is None:
            level, wanted = pending[-1]
            coefficient = self._terms[level][0]
            if (low := self._find(level + 1, wanted)) is None:
                pending.append((level + 1, wanted))
            elif (high := self._find(level + 1, wanted - coefficient)) is None:
                pending.append((level + 1, wanted - coefficient))
            else:
                pending.pop()
                start = max(low.start, high.start + coefficient)
                end = min(low.end, high.end + coefficient)
                node = self._node(self._terms[level][1], low.node, high.node)
                insort(self._levels[level], _Interval(start, end, node), key=_START)
        return root.node

    def _find(self, level: int, bound: int) -> _Interval | None:
        total = self._rests[0]  # no bound that is looked up lies further than this out of range
        if bound <= 0:
            return _Interval(-total, 0, TRUE)
        if bound > self._rests[level]:
            return _Interval(self._rests[level] + 1, total + 1, FALSE)
        intervals = self._levels[level]
        after = bisect_right(intervals, bound, key=_START)
        return intervals[after - 1] if after and bound <= intervals[after - 1].end else None

    def _node(self, literal: int, low: int, high: int) -> int:
        if low == high:
            return low
        if len(self._nodes) % _NODES_BETWEEN_CHECKS == 0:
            self._limits.check()
        if len(self._nodes) == self._most_nodes:
            raise TooLarge
        self._nodes.append(_Node(literal, low, high))
        return len(self._nodes) - 1
