"""Trees from elimination orders, which goatd's tree decompositions supply. Good when sparse."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .. import _core
from .._limits import Limits
from .._threads import abandonable
from .tree import Joiner, Tree

Edges = Sequence[tuple[int, int]]

_MOST_EDGES = 1_000_000
_BYTES_PER_EDGE = 1_000  # goatd aborts the process when memory runs out, so it is asked sparingly


class Elimination(NamedTuple):
    """A forest on the vertices in which each edge of the graph joins a vertex to an ancestor."""

    order: list[int]  # each vertex before its parent
    parent: list[int]  # -1 at a root
    treewidth: int | None = None
    mass: float = math.inf
    levels: Sequence[int] = ()  # for each vertex, how many lie above its bag


def eliminate(vertices: int, edges: Edges, method: str, seed: int, limits: Limits) -> Elimination:
    """`method` is goatd's "minfill", "mindegree" or "flowcutter".

    goatd counts no work, and is very slow on graphs of a treewidth in the thousands. Unless the
    tree must repeat, it is hurried once it takes many times longer than usual.
    """
    import goatd

    if _BYTES_PER_EDGE * (len(edges) + vertices) > max(limits.spare(), 2**20):
        raise MemoryError

    def decompose() -> goatd.TreeDecomposition:
        graph = goatd.Graph(vertices, edges)
        if method == "flowcutter":
            return goatd.decompose(graph, order=method, steps=1)
        budget = None if limits.must_repeat else 200 + (vertices + len(edges)) // 250
        return goatd.decompose(graph, order=method, ties="sample", seed=seed, budget_ms=budget)

    found = decompose() if len(edges) < 2_000 else abandonable(decompose, limits)
    bags, order, parent = found.bags, [], [-2] * vertices
    lowest = [-1] * (len(bags) + 1)  # the last vertex placed at or above each bag
    levels, placed = [0] * vertices, [0] * len(lowest)
    for bag, above in _top_down(len(bags), found.edges):
        last, new = lowest[above], [vertex for vertex in bags[bag] if parent[vertex] == -2]
        is_same_bag = above >= 0 and len(bags[bag]) - len(new) == len(bags[above])
        level = levels[last] if is_same_bag and last >= 0 else placed[above]
        for vertex in new:
            parent[vertex], levels[vertex], last = last, level, vertex
        order += new
        lowest[bag], placed[bag] = last, placed[above] + len(new)
    return Elimination(order[::-1], parent, found.treewidth, found.bag_mass, levels)


def treewidth_bound(graph: _core.Graph, limits: Limits) -> int | None:
    """What goatd finds in about a second, or None if the graph is too large to ask."""
    import goatd

    if graph.edges > _MOST_EDGES or _BYTES_PER_EDGE * graph.edges > limits.spare():
        return None
    edges: list[tuple[int, int]] = []
    for one in range(graph.leaves):
        limits.check()
        edges += ((one, other) for other in graph.neighbours(one) if other < one)
    method = "minfill" if graph.edges < 50_000 else "mindegree"

    def decompose() -> int:
        found = goatd.decompose(goatd.Graph(graph.leaves, edges), order=method, budget_ms=500)
        return found.treewidth

    return abandonable(decompose, limits) if edges else 0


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
    if edges:
        method = "minfill" if len(edges) < 20 * len(roots) + 5_000 else "mindegree"
        _join_upwards(eliminate(len(roots), edges, method, seed, limits), roots, joiner)
    else:
        joiner.join_all(roots)


def _join_upwards(elimination: Elimination, subtrees: Sequence[int | None], joiner: Joiner) -> None:
    """Put each vertex's subtree above those of the vertices below it."""
    below: list[int | None] = [None] * len(subtrees)
    roots = []
    for vertex in elimination.order:
        node, above = joiner.join(below[vertex], subtrees[vertex]), elimination.parent[vertex]
        if above < 0:
            roots.append(node)
        else:
            below[above] = joiner.join(below[above], node)
    joiner.join_all(roots)


def tree_over_variables(clauses: _core.Clauses, elimination: Elimination, builder: str) -> Tree:
    """Each clause goes beside its lowest variable."""
    variables, order = clauses.variables, elimination.order
    joiner = Joiner(variables + len(clauses))
    rank = [0] * variables
    for position, variable in enumerate(order):
        rank[variable] = position
    subtrees: list[int | None] = list(range(variables))
    for leaf, position in enumerate(clauses.least(rank), variables):
        subtrees[order[position]] = joiner.join(subtrees[order[position]], leaf)
    _join_upwards(elimination, subtrees, joiner)
    return Tree(joiner.joins, builder, elimination.treewidth, elimination.mass, elimination.levels)
