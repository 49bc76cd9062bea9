"""Trees from merging clusters of low cut-rank, and from annealing. Good when dense."""

from __future__ import annotations

from .. import _core
from .._limits import Limits
from .elimination import eliminate_subtrees
from .tree import Joiner, Tree

UNLIMITED = 2**62


def merge(
    graph: _core.Graph,
    seed: int,
    limits: Limits,
    most_rank: int = 100,
    momentum: float = 0.0,
    budget: int = UNLIMITED,
    finish: bool = False,
) -> Tree | None:
    """Merge up to a rank. If that leaves linked clusters, give up or `finish` by elimination."""
    joins, _, (roots, edges) = graph.merge(most_rank, momentum, seed, budget, limits.meter())
    joiner = Joiner(graph.leaves, joins)
    if edges and not finish:
        return None
    eliminate_subtrees(roots, edges, joiner, seed, limits)
    return Tree(joiner.joins, "merge")


def anneal(
    graph: _core.Graph,
    tree: Tree,
    budget: int,
    seed: int,
    limits: Limits,
    growth: float = 2.0,
    heat: float = 0.3,
) -> Tree:
    """Rotate the tree towards a lower sum of growth^rank. One of rank above 64 stays as it is."""
    joins = graph.anneal(tree.joins, growth, heat, seed, budget, limits.meter())
    return tree if joins is None else Tree(joins, "anneal")
