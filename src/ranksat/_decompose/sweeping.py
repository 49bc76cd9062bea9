"""Linear trees. Good when the clauses are runs along a hidden line, however long."""

from __future__ import annotations

from itertools import pairwise

from .. import _core
from .._model.tree import Tree
from .._runtime.limits import Limits
from .elimination import Elimination, tree_over_variables


def sweep_order(clauses: _core.Clauses, patience: float, seed: int, limits: Limits) -> list[int]:
    """A sweep from anywhere ends near an end of the line, and the next one starts there."""
    order = [seed % clauses.variables]
    for _ in range(3):
        order = _core.sweep(clauses, order[-1], patience, limits.meter())
    return order


def sweep(clauses: _core.Clauses, patience: float, seed: int, limits: Limits) -> Tree:
    order = sweep_order(clauses, patience, seed, limits)
    parent = [-1] * len(order)
    for above, variable in pairwise(order):
        parent[variable] = above
    return tree_over_variables(clauses, Elimination(order[::-1], parent), "sweep")
