"""Trees from elimination orders, by way of tree decompositions. Good when sparse."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .. import _core
from .._model.tree import Joiner, Tree
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .forest import Forest

Edges = Sequence[tuple[int, int]]

_MOST_EDGES = 1_000_000  # of a graph whose treewidth is worth reporting
_MOST_WIDTH = 300  # past this, the order among the remaining vertices hardly matters
_MOST_REPORTED = 1_000  # the same, where the width itself is wanted
_UNPLACED = -2
_WORK_PER_VERTEX, _WORK_PER_MEMBER = 6_000, 150  # what Python spends to make a tree of the bags


class Elimination(NamedTuple):
    """A forest on the vertices in which each edge of the graph joins a vertex to an ancestor."""

    forest: Forest
    treewidth: int
    mass: float  # log2 of the sum of 2^|bag|
    levels: Sequence[int]  # for each vertex, how many lie above its bag

    def tree(self, clauses: _core.Clauses, limits: Limits) -> Tree:
        """If the vertices are the variables. Each clause goes beside its lowest one."""
        joins = _core.tree_of_forest(clauses, *self.forest, limits.meter())
        return Tree(joins, "minfill", self.treewidth, self.mass, self.levels)


def min_fill_bags(
    vertices: int, edges: Edges, seed: int, limits: Limits, most_width: int
) -> list[list[int]]:
    """Each bag starts with the vertex that it eliminates. The last one holds all that remain."""
    budget = 10**8 + 2_000 * (vertices + len(edges))  # many times the usual
    return _core.eliminate(vertices, edges, seed, most_width, budget, limits.meter())


def mass_of(bags: Sequence[Sequence[int]]) -> float:
    """Log2 of the entries that full tables over these bags would have."""
    widest = max(map(len, bags))
    return widest + math.log2(sum(2.0 ** (len(bag) - widest) for bag in bags))


def min_fill(
    vertices: int, edges: Edges, seed: int, limits: Limits, most_width: int = _MOST_WIDTH
) -> Elimination:
    bags = min_fill_bags(vertices, edges, seed, limits, most_width)
    limits.spend(_WORK_PER_VERTEX * vertices + _WORK_PER_MEMBER * sum(map(len, bags)))
    bag_of = [len(bags) - 1] * vertices
    for index, bag in enumerate(bags):
        bag_of[bag[0]] = index
    links = [
        (index, min(map(bag_of.__getitem__, bag[1:])))
        for index, bag in enumerate(watched(bags[:-1], limits))
        if len(bag) > 1
    ]
    bags[-1].reverse()  # so that the vertices with the most edges end up highest
    return _from_bags(vertices, bags, links, limits)


def _from_bags(
    vertices: int, bags: Sequence[Sequence[int]], links: Edges, limits: Limits
) -> Elimination:
    """From a tree decomposition. Each vertex is placed at the highest bag that holds it."""
    order: list[int] = []
    parent, levels = [_UNPLACED] * vertices, [0] * vertices
    # By bag, with one more entry that stands for "above the root".
    last_placed = [-1] * (len(bags) + 1)
    placed_count = [0] * (len(bags) + 1)
    for bag, above in watched(_top_down(len(bags), links), limits):
        last = last_placed[above]
        new = [vertex for vertex in bags[bag] if parent[vertex] == _UNPLACED]
        only_grows = above >= 0 and len(bags[bag]) - len(new) == len(bags[above])
        level = levels[last] if only_grows and last >= 0 else placed_count[above]
        for vertex in new:
            parent[vertex], levels[vertex] = last, level
            last = vertex
        order += new
        last_placed[bag] = last
        placed_count[bag] = placed_count[above] + len(new)
    return Elimination(Forest(order[::-1], parent), max(map(len, bags)) - 1, mass_of(bags), levels)


def treewidth_bound(graph: _core.Graph, limits: Limits) -> int | None:
    """An upper bound by min-fill, or None if the graph is too large to ask."""
    if graph.edges > _MOST_EDGES:
        return None
    edges: list[tuple[int, int]] = []
    for one in range(graph.leaves):
        limits.check()
        edges += ((one, other) for other in graph.neighbours(one) if other < one)
    bags = min_fill_bags(graph.leaves, edges, 0, limits, _MOST_REPORTED)
    return max(map(len, bags), default=1) - 1


def _top_down(count: int, edges: Edges) -> list[tuple[int, int]]:
    """Each node of a forest with its parent, or -1. Each tree is rooted at its centroid."""
    degree, neighbours, weight = [0] * count, [0] * count, [1] * count
    for one, other in edges:
        degree[one] += 1
        degree[other] += 1
        neighbours[one] ^= other  # once one neighbour is left, this is it
        neighbours[other] ^= one
    peeled = []
    by_weight: list[list[int]] = [[] for _ in range(count + 1)]
    by_weight[min(count, 1)] += (node for node in range(count) if degree[node] <= 1)
    for nodes in by_weight:
        for node in nodes:
            above = neighbours[node] if degree[node] else -1
            peeled.append((node, above))
            if above >= 0:
                neighbours[above] ^= node
                degree[above] -= 1
                if degree[above]:
                    weight[above] += weight[node]
                if degree[above] == 1:
                    by_weight[weight[above]].append(above)
    return peeled[::-1]


def eliminate_subtrees(
    roots: Sequence[int | None], edges: Edges, joiner: Joiner, seed: int, limits: Limits
) -> None:
    """Join finished subtrees, by elimination in the graph that has one vertex for each."""
    if not edges:
        joiner.join_all(roots)
        return
    order, parent = min_fill(len(roots), edges, seed, limits).forest
    below: list[int | None] = [None] * len(roots)
    tops = []
    for vertex in order:
        node, above = joiner.join(below[vertex], roots[vertex]), parent[vertex]
        if above < 0:
            tops.append(node)
        else:
            below[above] = joiner.join(below[above], node)
    joiner.join_all(tops)
