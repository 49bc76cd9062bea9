"""Forests on the variables, which the core turns into trees: see forest.hpp."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple


class Forest(NamedTuple):
    """The variables are numbered from 0. Any further vertices only hold others together."""

    order: list[int]  # each vertex before its parent
    parent: list[int]  # -1 at a root

    @classmethod
    def line(cls, variables: Sequence[int]) -> "Forest":
        parent = [-1] * len(variables)
        for vertex, above in pairwise(variables):
            parent[vertex] = above
        return cls(list(variables), parent)

    @classmethod
    def of_runs(cls, runs: Iterable[Sequence[int]], variables: int) -> "Forest":
        """A line, in which each run is joined up before it meets all that came before."""
        order, parent, last = list[int](), [-1] * variables, None
        for run in runs:
            if len(run) > 1:
                run = [*run, len(parent)]
                parent.append(-1)
                for vertex, above in pairwise(run):
                    parent[vertex] = above
            if last is not None:
                parent[last] = run[-1]
            order += run
            last = run[-1]
        return cls(order, parent)

    @classmethod
    def of_bags(cls, bags: list[list[int]]) -> "Forest":
        """Each bag starts with the vertex that it eliminates. The last holds all that remain."""
        bags += [bags[-1][at : at + 2] for at in range(1, len(bags[-1]))]
        order, rank, parent = [bag[0] for bag in bags], [0] * len(bags), [-1] * len(bags)
        for at, vertex in enumerate(order):
            rank[vertex] = at
        for bag in bags:
            if len(bag) > 1:
                parent[bag[0]] = bag[1] if len(bag) == 2 else min(bag[1:], key=rank.__getitem__)
        return cls(order, parent)

    def as_line(self, variables: int) -> list[int]:
        """Each subtree in one piece, and the larger first, so that few are begun at any point."""
        sizes = [1] * (len(self.order) + 1)  # the last entry stands above the roots
        below = [list[int]() for _ in sizes]
        for vertex in self.order:
            sizes[self.parent[vertex]] += sizes[vertex]
            below[self.parent[vertex]].append(vertex)
        backwards, waiting = [], [-1]
        while waiting:
            backwards.append(waiting.pop())
            waiting += sorted(below[backwards[-1]], key=sizes.__getitem__, reverse=True)
        return [vertex for vertex in reversed(backwards) if 0 <= vertex < variables]
