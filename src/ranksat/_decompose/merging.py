"""Trees from merging clusters of low cut-rank, and from annealing. Good when dense."""

from typing import NamedTuple

from .. import _core
from .._model.tree import Joiner, Tree
from .._runtime.limits import Limits
from .elimination import Edges, eliminate_subtrees

UNLIMITED = 2**62
_TABLE_GROWTH = 2.0  # a table doubles with each unit of rank
_GENTLE_HEAT = 0.3  # in units of the average cut's cost: low, so that a good tree stays good


class Merged(NamedTuple):
    """What merging has built when it stops, at a rank or at the end of its budget."""

    leaves: int
    joins: list[int]
    ranks: list[int]  # of each join
    roots: list[int]
    edges: Edges  # between the roots, by their positions

    def tree(self, seed: int, limits: Limits) -> Tree:
        """Complete the forest, by elimination among its roots."""
        joiner = Joiner(self.leaves, self.joins)
        eliminate_subtrees(self.roots, self.edges, joiner, seed, limits)
        return Tree(joiner.joins, "merge")


def merge(
    graph: _core.Graph,
    seed: int,
    limits: Limits,
    most_rank: int,
    momentum: float,
    budget: int = UNLIMITED,
) -> Merged:
    """Merge clusters of leaves, lowest cut-rank first, up to `most_rank` or the budget.

    With `momentum`, one cluster tends to grow through the whole graph.
    """
    joins, ranks, (roots, edges) = graph.merge(most_rank, momentum, seed, budget, limits.meter())
    return Merged(graph.leaves, joins, ranks, roots, edges)


def anneal(
    graph: _core.Graph,
    tree: Tree,
    budget: int,
    seed: int,
    limits: Limits,
    growth: float = _TABLE_GROWTH,
    heat: float = _GENTLE_HEAT,
) -> Tree:
    """Rotate the tree towards a lower sum of growth^rank. One of rank above 64 stays as it is."""
    joins = graph.anneal(tree.joins, growth, heat, seed, budget, limits.meter())
    return tree if joins is None else Tree(joins, "anneal")
