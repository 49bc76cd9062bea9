"""Trees for formulas that are dense in one part and sparse in another.

Merging and sweeping spoil the sparse parts, and elimination spoils the dense ones. So each dense
part becomes one subtree, which elimination then treats as a single vertex.
"""

from .. import _core
from .._model.problem import unpacked
from .._model.tree import Joiner, Tree
from .._runtime.limits import Limits
from .elimination import eliminate_subtrees
from .merging import Merged
from .sweeping import sweep

_SHORT = 5  # the literals in a clause that elimination is trusted with
_WORK_PER_LITERAL = 1_000  # what Python spends on the graph of the subtrees
_CHEAP_RANK = 12  # a table of this rank is as much of a burden as one literal


def _long(clauses: _core.Clauses) -> list[int]:
    return [index for index, length in enumerate(clauses.lengths()) if length > _SHORT]


def dense_share(clauses: _core.Clauses) -> float:
    """The share of the variables that are in a long clause."""
    if max(clauses.length_counts(), default=0) <= _SHORT:
        return 0
    meter = _core.Meter(lambda: None)
    long = clauses.select(_long(clauses), meter)
    return len(long.compact(meter)) / max(clauses.variables, 1)


def around_merged(clauses: _core.Clauses, forest: Merged, seed: int, limits: Limits) -> Tree:
    """Keep the merged subtrees that would burden elimination more in pieces than whole."""
    leaves = forest.leaves
    pairs = list(Tree(forest.joins).pairs())
    is_kept = _better_whole(clauses, pairs, forest.ranks)
    top = _largest_kept(leaves, pairs, is_kept)
    joiner = Joiner(leaves)
    rebuilt: list[int | None] = list(range(leaves))  # each node's number in the new tree
    for node, (left, right) in enumerate(pairs, leaves):
        is_in_kept = is_kept[top[node]]
        rebuilt.append(joiner.join(rebuilt[left], rebuilt[right]) if is_in_kept else None)
    holders = [rebuilt[top[leaf]] for leaf in range(leaves)]
    return _completed(clauses, holders, joiner, seed, limits)


def _better_whole(
    clauses: _core.Clauses, pairs: list[tuple[int, int]], ranks: list[int]
) -> list[bool]:
    """For each node of a forest, whether its subtree is less of a burden whole than in pieces.

    A long clause is a burden by its length, and a subtree by its rank and its own tables.
    """
    burden = [0.0] * clauses.variables
    burden += (max(length - _SHORT, 0) for length in clauses.lengths())
    is_kept = [True] * len(burden)
    tables = [0.0] * len(burden)  # the burden of all tables in each subtree
    for (left, right), rank in zip(pairs, ranks, strict=True):
        own_table = 2.0 ** (rank - _CHEAP_RANK) if rank > 1 else 0.0
        tables.append(tables[left] + tables[right] + own_table)
        whole = max(rank - 1, 0) + tables[-1]
        apart = burden[left] + burden[right]
        is_kept.append(whole <= apart)
        burden.append(min(whole, apart))
    return is_kept


def _largest_kept(leaves: int, pairs: list[tuple[int, int]], is_kept: list[bool]) -> list[int]:
    """For each node, the root of the largest kept subtree that holds it, or else itself."""
    top = list(range(len(is_kept)))
    for node, (left, right) in reversed(list(enumerate(pairs, leaves))):
        if is_kept[top[node]]:
            top[left] = top[right] = top[node]
    return top


def around_swept(clauses: _core.Clauses, patience: float, seed: int, limits: Limits) -> Tree:
    """Sweep each set of long clauses that shared variables connect."""
    long = _long(clauses)
    joiner = Joiner(clauses.variables + len(clauses))
    holders: list[int | None] = list(range(joiner.leaves))
    for positions in clauses.select(long, limits.meter()).components(limits.meter()):
        indices = [long[position] for position in positions]
        region = clauses.select(indices, limits.meter())
        leaves = [variable - 1 for variable in region.compact(limits.meter())]
        leaves += (clauses.variables + index for index in indices)
        root = joiner.graft(sweep(region, patience, seed, limits), leaves)
        for leaf in leaves:
            holders[leaf] = root
    return _completed(clauses, holders, joiner, seed, limits)


def around_nothing(clauses: _core.Clauses, seed: int, limits: Limits) -> Tree:
    """Elimination in the incidence graph, where a long clause is one vertex and not a clique."""
    joiner = Joiner(clauses.variables + len(clauses))
    return _completed(clauses, list(range(joiner.leaves)), joiner, seed, limits)


def _completed(
    clauses: _core.Clauses, holders: list[int | None], joiner: Joiner, seed: int, limits: Limits
) -> Tree:
    """Join finished subtrees by elimination. `holders` has, for each leaf, the one it lies in."""
    limits.spend(_WORK_PER_LITERAL * clauses.literals)
    roots = list(dict.fromkeys(holders))
    numbers = {root: number for number, root in enumerate(roots)}
    vertices = [numbers[root] for root in holders]
    edges: set[tuple[int, int]] = set()
    for own, clause in zip(vertices[clauses.variables :], unpacked(clauses), strict=True):
        limits.check()
        for other in {vertices[abs(literal) - 1] for literal in clause} - {own}:
            edges.add((own, other) if own < other else (other, own))
    eliminate_subtrees(roots, sorted(edges), joiner, seed, limits)
    return Tree(joiner.joins, "mixed")
