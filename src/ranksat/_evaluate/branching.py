"""Branching with unit propagation along a tree: the evaluator for sparse, wide formulas."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Generic

from .. import _core
from .._decompose.tree import Tree
from .._limits import Limits
from .._simplify.problem import Problem
from .semirings import Semiring, Value


def depths(tree: Tree, variables: int) -> list[int]:
    """For each variable, how many joins of variables with variables lie above it."""
    has_variable = [True] * variables + [False] * (tree.leaves - variables)
    for left, right in tree.pairs():
        has_variable.append(has_variable[left] or has_variable[right])
    depth = [0] * len(has_variable)
    for node, (left, right) in reversed(list(enumerate(tree.pairs(), tree.leaves))):
        depth[left] = depth[right] = depth[node] + (has_variable[left] and has_variable[right])
    return depth[:variables]


class Brancher(Generic[Value]):
    def __init__(
        self, problem: Problem, semiring: Semiring[Value], guide: Tree, limits: Limits
    ) -> None:
        self._semiring, self._variables = semiring, problem.variables
        self._clauses, self._prices = problem.rewrite([], [], limits)[0].relaxed()
        self.guide = guide
        tracked = semiring.tracked(self._clauses.variables)
        self._core = _core.Branching(self._clauses, self._priorities(), tracked, limits.meter())
        self._fixed: Sequence[int] = ()

    def _priorities(self) -> list[float]:
        """The narrower the tree, the more it overrules frequency and conflicts.

        Variables that only pay for a soft clause come last.
        """
        levels = self.guide.levels or depths(self.guide, self._variables)
        width = self.guide.treewidth or max(levels, default=0)
        weight = min(0.03 * (self._variables / (width + 1)) ** 2, 1e6)
        paying = [-math.inf] * (self._clauses.variables - self._variables)
        return [-weight * level for level in levels] + paying

    def start(self, fixed: Sequence[int], limits: Limits) -> None:
        self._fixed = fixed
        self._core.start(fixed, limits.meter())

    def follow(self, guide: Tree, limits: Limits) -> None:
        """Start again, if this tree is so much narrower that the work done is worth losing."""
        if guide.mass < self.guide.mass - 2 and guide.mass < 0.93 * self.guide.mass:
            self.guide = guide
            self._core.prefer(self._priorities())
            self.start(self._fixed, limits)

    def advance(self, budget: int, limits: Limits) -> bool:
        self._core.quota = limits.memory // limits.sharers // 3
        return self._core.run(budget, limits.meter())

    @property
    def gates(self) -> int:
        return len(self._core.circuit)

    def value(self, limits: Limits) -> Value | None:
        self._core.circuit.spare_bytes = limits.allowance()
        return self._semiring.evaluate(self._core.circuit, self._prices, limits)
