"""Removing pendants and twins, which is exact for rank-width and settles width 1."""

import random
from collections.abc import Sequence

from .._runtime.limits import Limits

Layers = Sequence[dict[int, set[int]]]  # a graph, or the positive and the negative one

_KEY_BITS = 62  # so many that two different neighbourhoods hardly ever have the same hash


def remove_pendants_and_twins(layers: Layers, limits: Limits) -> list[tuple[int, int | None]]:
    """Shrink the graphs in place. Returns each removed vertex with the one that it goes beside.

    A vertex goes when, outside of itself and that partner, its row is zero or the partner's.
    Putting it beside the partner then changes no other cut. An isolated vertex has no partner.
    """
    graph = _HashedGraph(layers, limits)
    removed: list[tuple[int, int | None]] = []
    waiting = set(layers[0])
    while waiting:
        limits.check()
        vertex = waiting.pop()
        partner = graph.partner_of(vertex)
        if partner != vertex:
            removed.append((vertex, partner))
            for layer in layers:
                waiting |= layer[vertex]
            graph.remove(vertex)
    return removed


class _HashedGraph:
    """Finds twins quickly: a neighbourhood's hash is the sum of its vertices' random keys."""

    def __init__(self, layers: Layers, limits: Limits) -> None:
        draw = random.Random(0).getrandbits
        self._layers = layers
        self._keys = [{vertex: draw(_KEY_BITS) for vertex in layer} for layer in layers]
        self._hashes = dict.fromkeys(layers[0], 0)  # of the vertices that remain
        self._seen: dict[int, int] = {}  # from an open or closed neighbourhood's hash to its vertex
        for layer, keys in zip(layers, self._keys, strict=True):
            for vertex, neighbours in layer.items():
                limits.check()
                self._hashes[vertex] += sum(map(keys.__getitem__, neighbours))

    def partner_of(self, vertex: int) -> int | None:
        """Its only neighbour, or a twin. None if it is isolated, and itself if it has to stay."""
        layers = self._layers
        if sum(len(layer[vertex]) for layer in layers) <= len(layers):
            neighbours = set().union(*(layer[vertex] for layer in layers))
            if len(neighbours) <= 1:
                return next(iter(neighbours), None)
        open_hash = self._hashes[vertex]
        closed_hashes = [open_hash + keys[vertex] for keys in self._keys]
        for signature in (open_hash, *closed_hashes):
            other = self._seen.get(signature, vertex)
            if other != vertex and other in self._hashes and self._are_twins(vertex, other):
                return other
            self._seen[signature] = vertex
        return vertex

    def remove(self, vertex: int) -> None:
        del self._hashes[vertex]
        for layer, keys in zip(self._layers, self._keys, strict=True):
            for neighbour in layer.pop(vertex):
                layer[neighbour].remove(vertex)
                self._hashes[neighbour] -= keys[vertex]

    def _are_twins(self, one: int, other: int) -> bool:
        return all(layer[one] ^ layer[other] <= {one, other} for layer in self._layers)
