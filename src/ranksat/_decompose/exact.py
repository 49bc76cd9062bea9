"""Deciding whether a small graph, plain or signed, has rank-width at most t.

This stands in for the algorithm of Hliněný and Oum (Theorems 2.3 and 2.11 of the paper). It builds
only the sets that can be a subtree of such a decomposition, smallest first, and only up to half of
the vertices: every tree has a node whose three sides are all that small.
"""

from collections.abc import Sequence

from .._model.tree import Joiner, Tree
from .._runtime.limits import Limits

Rows = Sequence[Sequence[int]]  # for each layer and vertex, its neighbours as a bit mask


def rank_exceeds(rows: Rows, inside: int, most: int) -> bool:
    """Is the cut-rank of this set of vertices, summed over the layers, above `most`?"""
    outside = ~inside
    for layer in rows:
        basis: list[int] = []
        rest = inside
        while rest:
            vertex = rest.bit_length() - 1
            rest ^= 1 << vertex
            row = layer[vertex] & outside
            for known in basis:
                if row ^ known < row:  # the row has the highest bit of `known`
                    row ^= known
            if row:
                if not most:
                    return True
                most -= 1
                basis.append(row)
    return False


def tree_within(rows: Rows, width: int, limits: Limits) -> Tree | None:
    """A tree of at most this width, or None if there is none."""
    count = len(rows[0])
    everything = (1 << count) - 1
    singles = [1 << vertex for vertex in range(count)]
    if any(rank_exceeds(rows, single, width) for single in singles):
        return None
    half_of = dict.fromkeys(singles, 0)  # each set that can be a subtree, with one of its children
    by_size = [[], singles]  # the same sets
    for size in range(1, max(count // 2, 1) + 1):
        if size > 1:
            _add_next_size(rows, width, by_size, half_of, limits)
        if sides := _three_sides(by_size, half_of, everything, limits):
            return _assemble(sides, half_of, count)
    return _assemble(singles, half_of, count) if count < 3 else None


def _add_next_size(
    rows: Rows, width: int, by_size: list[list[int]], half_of: dict[int, int], limits: Limits
) -> None:
    """Find the subtrees with one vertex more: the narrow unions of two disjoint smaller ones."""
    size = len(by_size)
    found: list[int] = []
    too_wide: set[int] = set()
    for smaller in range(1, size // 2 + 1):
        for one in by_size[smaller]:
            limits.check()
            unions = {one | other for other in by_size[size - smaller] if not one & other}
            for union in sorted(unions.difference(too_wide).difference(half_of)):
                if rank_exceeds(rows, union, width):
                    too_wide.add(union)
                else:
                    half_of[union] = one
                    found.append(union)
    by_size.append(found)


def _three_sides(
    by_size: list[list[int]], half_of: dict[int, int], everything: int, limits: Limits
) -> list[int] | None:
    """Three subtrees that partition the vertices, the largest being of the newest size."""
    size = len(by_size) - 1
    left = everything.bit_length() - size
    for smallest in range(max(left - size, 1), min(left // 2, size) + 1):
        for largest in by_size[size]:
            limits.check()
            rest = everything ^ largest
            for one in by_size[smallest]:
                if not one & largest and rest ^ one in half_of:
                    return [largest, one, rest ^ one]
    return None


def _assemble(sides: list[int], half_of: dict[int, int], count: int) -> Tree:
    """The tree with these sides, each split into halves down to single vertices."""
    joiner = Joiner(count)

    def build(vertices: int) -> int | None:
        if half := half_of[vertices]:
            return joiner.join(build(half), build(vertices ^ half))
        return vertices.bit_length() - 1

    joiner.join_all(list(map(build, sides)))
    return Tree(joiner.joins, "exact")
