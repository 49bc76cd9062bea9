"""Binary trees as flat lists: entries 2j and 2j + 1 are the children of node `leaves + j`."""

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple


class Reading(IntEnum):
    """How clauses become a graph; the same values as in graph.hpp."""

    EDGES = 0
    INCIDENCE = 1
    LITERALS = 2
    SIGNS = 3
    POSITIVE = 4
    NEGATIVE = 5
    PAIRED_EDGES = 6


class Tree(NamedTuple):
    joins: Sequence[int]
    builder: str = "given"
    treewidth: int | None = None  # of the tree decomposition that it came from, if it covers all
    mass: float = float("inf")  # log2 of the sum of 2^|bag| over that decomposition
    levels: Sequence[int] = ()  # for each variable, how many lie above its bag there

    @property
    def leaves(self) -> int:
        return len(self.joins) // 2 + 1

    def pairs(self) -> Iterator[tuple[int, int]]:
        return zip(self.joins[::2], self.joins[1::2], strict=True)

    def spans(self) -> tuple[list[int], list[int]]:
        """With the leaves in a row, where each node's leaves start, and how many they are."""
        sizes = [1] * self.leaves
        for left, right in self.pairs():
            sizes.append(sizes[left] + sizes[right])
        starts = [0] * len(sizes)
        for node, (left, right) in reversed(list(enumerate(self.pairs(), self.leaves))):
            starts[left], starts[right] = starts[node], starts[node] + sizes[left]
        return starts, sizes

    def depths(self, variables: int) -> list[int]:
        """For each variable, how many joins of variables with variables lie above it."""
        has_variable = [True] * variables + [False] * (self.leaves - variables)
        for left, right in self.pairs():
            has_variable.append(has_variable[left] or has_variable[right])
        depth = [0] * len(has_variable)
        for node, (left, right) in reversed(list(enumerate(self.pairs(), self.leaves))):
            depth[left] = depth[right] = depth[node] + (has_variable[left] and has_variable[right])
        return depth[:variables]


class GivenTree(NamedTuple):
    """A tree that the user passes, with the size of the formula or graph that it was made for."""

    tree: Tree
    variables: int
    clauses: int


class Joiner:
    """Collects joins. None is the empty tree."""

    def __init__(self, leaves: int, joins: Iterable[int] = ()) -> None:
        self.leaves = leaves
        self.joins = list(joins)

    def join(self, left: int | None, right: int | None) -> int | None:
        if left is None or right is None:
            return right if left is None else left
        self.joins += left, right
        return self.leaves + len(self.joins) // 2 - 1

    def join_all(self, nodes: Iterable[int | None]) -> int | None:
        """Join in pairs, so that the result is balanced."""
        level = list(nodes)
        while len(level) > 1:
            level = [*map(self.join, level[::2], level[1::2]), *level[len(level) // 2 * 2 :]]
        return level[0] if level else None

    def graft(self, tree: Tree, subtrees: Iterable[int | None]) -> int | None:
        """Join the subtrees as the tree joins its leaves."""
        nodes = list(subtrees)
        for left, right in tree.pairs():
            nodes.append(self.join(nodes[left], nodes[right]))
        return nodes[-1] if nodes else None


def restricted(tree: Tree, variables: int, kept: Sequence[int], units: Sequence[int]) -> Tree:
    """The tree for a formula that keeps some clauses and then gains unit clauses."""
    joiner = Joiner(variables + len(kept) + len(units))
    subtrees: list[int | None] = [*range(variables), *[None] * (tree.leaves - variables)]
    for leaf, clause in enumerate(kept, variables):
        subtrees[variables + clause] = leaf
    for leaf, literal in enumerate(units, variables + len(kept)):
        subtrees[abs(literal) - 1] = joiner.join(subtrees[abs(literal) - 1], leaf)
    joiner.graft(tree, subtrees)
    return Tree(joiner.joins)
