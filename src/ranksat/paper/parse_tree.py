"""Labeling parse trees (Definitions 2.4, 2.5 and 2.9), and both directions of Theorem 2.6."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from .gf2 import Relabeling, dot
from .graphs import Adjacency, SignedGraph, graph_of


class Composition(NamedTuple):
    """⊗[g | f1, f2] applied to two earlier nodes. Its result uses `labels` labels."""

    left: int
    right: int
    g: Relabeling
    f1: Relabeling
    f2: Relabeling
    labels: int


class ParseTree(NamedTuple):
    """Nodes 0..leaves-1 are ⊙, each a vertex of label {1}. Each composition is the next node."""

    leaves: int
    compositions: Sequence[Composition]

    @property
    def t(self) -> int:
        return max(map(self.labels, range(self.leaves + len(self.compositions))), default=0)

    def labels(self, node: int) -> int:
        return 1 if node < self.leaves else self.compositions[node - self.leaves].labels

    def graph(self) -> Adjacency:
        """The graph that the tree generates."""
        labelings = {leaf: {leaf: 0b1} for leaf in range(self.leaves)}
        edges: list[tuple[int, int]] = []
        for node, (left, right, g, f1, f2, _) in enumerate(self.compositions, self.leaves):
            lab1, lab2 = labelings.pop(left), labelings.pop(right)
            edges += ((u, v) for u in lab1 for v in lab2 if dot(lab1[u], g(lab2[v])))
            labelings[node] = {u: f1(lab1[u]) for u in lab1} | {v: f2(lab2[v]) for v in lab2}
        return graph_of(self.leaves, edges)


class SignedParseTree(NamedTuple):
    """A (t+, t-)-labeling parse tree: two parse trees of the same shape."""

    positive: ParseTree
    negative: ParseTree

    def graph(self) -> SignedGraph:
        return SignedGraph(self.positive.graph(), self.negative.graph())


def parse_tree(
    graph: Adjacency, joins: Iterable[tuple[int, int]], check: Callable[[], object] = bool
) -> ParseTree:
    """Turn a rank-decomposition of width t into a t-labeling parse tree.

    Each node keeps a few inside vertices whose rows are a basis of its cut matrix. Label i stands
    for the i-th of them, and a vertex's label vector says which of their rows add up to its own.
    """
    inside = {leaf: {leaf} for leaf in range(len(graph))}
    basis = {leaf: [leaf] for leaf in range(len(graph))}
    compositions = []
    for node, (left, right) in enumerate(joins, len(graph)):
        check()
        smaller, larger = sorted((inside.pop(left), inside.pop(right)), key=len)
        larger |= smaller
        inside[node] = larger
        ours, theirs = basis.pop(left), basis.pop(right)
        g = Relabeling(tuple(sum((u in graph[v]) << i for i, u in enumerate(ours)) for v in theirs))
        basis[node], labels = _coordinates({v: graph[v] - larger for v in ours + theirs})
        f1, f2 = Relabeling(tuple(labels[: len(ours)])), Relabeling(tuple(labels[len(ours) :]))
        compositions.append(Composition(left, right, g, f1, f2, len(basis[node])))
    return ParseTree(len(graph), compositions)


def signed_parse_tree(
    graph: SignedGraph, joins: Sequence[tuple[int, int]], check: Callable[[], object] = bool
) -> SignedParseTree:
    return SignedParseTree(*(parse_tree(layer, joins, check) for layer in graph))


def _coordinates(rows: dict[int, set[int]]) -> tuple[list[int], list[int]]:
    """The vertices whose rows form a basis, and every row's coordinates in that basis."""
    chosen: list[int] = []
    echelon: dict[int, tuple[set[int], int]] = {}  # by pivot: a row and its coordinates
    labels = []
    for vertex, row in rows.items():
        label = 0
        while row and (pivot := max(row)) in echelon:
            row, label = row ^ echelon[pivot][0], label ^ echelon[pivot][1]
        if row:
            echelon[pivot] = row, label ^ 1 << len(chosen)
            label = 1 << len(chosen)
            chosen.append(vertex)
        labels.append(label)
    return chosen, labels
