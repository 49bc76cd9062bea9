"""Trees for formulas that are dense in one part and sparse in another.

Merging and sweeping spoil the sparse parts, and elimination spoils the dense ones. So each dense
part becomes one subtree, which elimination then treats as a single vertex.
"""

from __future__ import annotations

from .. import _core
from .._model.problem import unpacked
from .._model.tree import Joiner, Tree
from .._runtime.limits import Limits
from .elimination import eliminate_subtrees
from .merging import Forest
from .sweeping import sweep_order

_SHORT = 5  # the literals in a clause that elimination is trusted with
_CHEAP_RANK = 12  # a table of this rank is as much of a burden as one literal


def _long(clauses: _core.Clauses) -> list[int]:
    return [index for index, length in enumerate(clauses.lengths()) if length > _SHORT]


def dense_share(clauses: _core.Clauses) -> float:
    """The share of the variables that are in a long clause."""
    meter = _core.Meter(lambda: None)
    long = clauses.select(_long(clauses), meter)
    return len(long.compact(meter)) / max(clauses.variables, 1)


def around_merged(clauses: _core.Clauses, forest: Forest, seed: int, limits: Limits) -> Tree:
    """Keep the merged subtrees that would burden elimination more in pieces than whole.

    A long clause is a burden by its length, and a subtree by its rank and its own tables.
    """
    pairs, leaves = list(Tree(forest.joins).pairs()), forest.leaves
    burden = [0.0] * clauses.variables + [max(length - _SHORT, 0) for length in clauses.lengths()]
    is_kept, tables = [True] * leaves, [0.0] * leaves
    for (left, right), rank in zip(pairs, forest.ranks, strict=True):
        tables.append(tables[left] + tables[right] + (rank > 1) * 2.0 ** (rank - _CHEAP_RANK))
        whole, apart = max(rank - 1, 0) + tables[-1], burden[left] + burden[right]
        is_kept.append(whole <= apart)
        burden.append(min(whole, apart))
    top = list(range(len(is_kept)))  # of the largest kept subtree that holds each node
    for node, (left, right) in reversed(list(enumerate(pairs, leaves))):
        if is_kept[top[node]]:
            top[left] = top[right] = top[node]
    joiner, built = Joiner(leaves), list[int | None](range(leaves))
    for node, (left, right) in enumerate(pairs, leaves):
        built.append(joiner.join(built[left], built[right]) if is_kept[top[node]] else None)
    return _completed(clauses, [built[each] for each in top[:leaves]], joiner, seed, limits)


def around_swept(clauses: _core.Clauses, patience: float, seed: int, limits: Limits) -> Tree:
    """Sweep each set of long clauses that shared variables connect."""
    long, joiner = _long(clauses), Joiner(clauses.variables + len(clauses))
    holders = list[int | None](range(joiner.leaves))
    for positions in clauses.select(long, limits.meter()).components(limits.meter()):
        indices = [long[position] for position in positions]
        region = clauses.select(indices, limits.meter())
        variables = region.compact(limits.meter())
        order = sweep_order(region, patience, seed, limits)
        steps, rank = [[variables[each] - 1] for each in order], [0] * len(order)
        for step, variable in enumerate(order):
            rank[variable] = step
        for index, step in zip(indices, region.least(rank), strict=True):
            steps[step].append(clauses.variables + index)
        line, root = [leaf for step in steps for leaf in step], None
        for leaf in line:
            root = joiner.join(root, leaf)
        for leaf in line:
            holders[leaf] = root
    return _completed(clauses, holders, joiner, seed, limits)


def around_nothing(clauses: _core.Clauses, seed: int, limits: Limits) -> Tree:
    """Elimination in the incidence graph, where a long clause is one vertex and not a clique."""
    joiner = Joiner(clauses.variables + len(clauses))
    return _completed(clauses, list(range(joiner.leaves)), joiner, seed, limits)


def _completed(
    clauses: _core.Clauses, holders: list[int | None], joiner: Joiner, seed: int, limits: Limits
) -> Tree:
    """`holders` has, for each leaf, the finished subtree that it lies in."""
    roots = list(dict.fromkeys(holders))
    numbers = {root: number for number, root in enumerate(roots)}
    vertices, edges = [numbers[root] for root in holders], set[tuple[int, int]]()
    for own, clause in zip(vertices[clauses.variables :], unpacked(clauses), strict=True):
        limits.check()
        for other in {vertices[abs(literal) - 1] for literal in clause} - {own}:
            edges.add((own, other) if own < other else (other, own))
    eliminate_subtrees(roots, sorted(edges), joiner, seed, limits)
    return Tree(joiner.joins, "mixed")
