"""Linear trees. Good when the clauses are runs along a hidden line, however long."""

from .. import _core
from .._model.tree import Tree
from .._runtime.limits import Limits
from .forest import Forest

_SWEEPS = 3  # two to find an end of the line, and one from there


def sweep_order(clauses: _core.Clauses, patience: float, seed: int, limits: Limits) -> list[int]:
    """An order of the variables in which few clauses are begun and not finished at any point.

    A sweep from anywhere ends near an end of the line, and the next one starts there.
    """
    order = [seed % clauses.variables]
    for _ in range(_SWEEPS):
        order = _core.sweep(clauses, order[-1], patience, limits.meter())
    return order


def sweep(clauses: _core.Clauses, patience: float, seed: int, limits: Limits) -> Tree:
    """The tree that takes the variables one by one, in the order of a sweep."""
    line = Forest.line(sweep_order(clauses, patience, seed, limits)[::-1])
    return Tree(_core.tree_of_forest(clauses, *line, limits.meter()), "sweep")
