"""The signed graph of a formula, and cut-rank (Definitions 2.1, 2.7 and 2.8)."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from .gf2 import span

Adjacency: TypeAlias = Sequence[set[int]]  # the neighbours of each of the vertices 0, 1, ...


class SignedGraph(NamedTuple):
    positive: Adjacency
    negative: Adjacency


def graph_of(vertices: int, edges: Iterable[tuple[int, int]]) -> Adjacency:
    graph: list[set[int]] = [set() for _ in range(vertices)]
    for one, other in edges:
        if one != other:
            graph[one].add(other)
            graph[other].add(one)
    return graph


def formula_graph(variables: int, clauses: Sequence[Sequence[int]]) -> SignedGraph:
    """F_φ, with the variables first and then the clauses.

    Unlike in the paper, an unused variable is a vertex too, and a tautology has an edge of each
    sign to the same variable. The algorithms need no change for either.
    """
    edges = [(one, leaf) for leaf, clause in enumerate(clauses, variables) for one in clause]
    vertices = variables + len(clauses)
    return SignedGraph(
        graph_of(vertices, ((one - 1, leaf) for one, leaf in edges if one > 0)),
        graph_of(vertices, ((-one - 1, leaf) for one, leaf in edges if one < 0)),
    )


def cut_rank(graph: Adjacency, inside: set[int]) -> int:
    """ρ_G(U), the rank of the matrix of edges that leave U."""
    return len(span(sum(1 << other for other in graph[vertex] - inside) for vertex in inside))


def signed_cut_rank(graph: SignedGraph, inside: set[int]) -> int:
    return cut_rank(graph.positive, inside) + cut_rank(graph.negative, inside)
