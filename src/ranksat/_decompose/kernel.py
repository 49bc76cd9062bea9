"""Removing pendants and twins, which is exact for rank-width and settles width 1."""

from __future__ import annotations

from collections.abc import Sequence

from .._runtime.deferred import random
from .._runtime.limits import Limits

Layers = Sequence[dict[int, set[int]]]  # a graph, or the positive and the negative one


def remove_pendants_and_twins(layers: Layers, limits: Limits) -> list[tuple[int, int | None]]:
    """Shrink the graphs in place. Returns each removed vertex with the one that it goes beside.

    A vertex goes when, outside of itself and that partner, its row is zero or the partner's.
    Putting it beside the partner then changes no other cut. An isolated vertex has no partner.
    """
    draw = random.Random(0).getrandbits
    keys = [{vertex: draw(62) for vertex in layer} for layer in layers]
    hashes = dict.fromkeys(layers[0], 0)
    for layer, key in zip(layers, keys, strict=True):
        for vertex, neighbours in layer.items():
            limits.check()
            hashes[vertex] += sum(map(key.__getitem__, neighbours))
    seen: dict[int, int] = {}  # from the hash of an open or closed neighbourhood to its vertex
    removed: list[tuple[int, int | None]] = []
    waiting = set(layers[0])

    def partner_of(vertex: int) -> int | None:
        if sum(len(layer[vertex]) for layer in layers) <= len(layers):
            neighbours = set().union(*(layer[vertex] for layer in layers))
            if len(neighbours) <= 1:
                return next(iter(neighbours), None)
        for signature in (hashes[vertex], *(hashes[vertex] + key[vertex] for key in keys)):
            other = seen.get(signature, vertex)
            if other != vertex and other in hashes and are_twins(vertex, other):
                return other
            seen[signature] = vertex
        return vertex

    def are_twins(one: int, other: int) -> bool:
        return all(layer[one] ^ layer[other] <= {one, other} for layer in layers)

    while waiting:
        limits.check()
        vertex = waiting.pop()
        if (partner := partner_of(vertex)) == vertex:
            continue
        removed.append((vertex, partner))
        del hashes[vertex]
        for layer, key in zip(layers, keys, strict=True):
            waiting |= layer[vertex]
            for neighbour in layer.pop(vertex):
                layer[neighbour].remove(vertex)
                hashes[neighbour] -= key[vertex]
    return removed
