"""Forests on the variables, which the core turns into trees: see forest.hpp."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ... import _core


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
        for vertex, *later in bags:
            if later:
                parent[vertex] = min(later, key=rank.__getitem__)
        return cls(order, parent)

    def with_payers(self, soft: _core.Clauses) -> "Forest":
        """The variable that pays for a soft clause comes just after the last of the clause's own.

        They are numbered after the variables, and the further vertices after them.
        """
        variables, payers = soft.variables, len(soft)
        if not payers:
            return self

        def moved(vertex: int) -> int:
            return vertex if vertex < variables else vertex + payers

        descent = [0] * len(self.order)
        for rank, vertex in enumerate(reversed(self.order)):
            descent[vertex] = rank
        parent = list(map(moved, self.parent))
        parent[variables:variables] = [-1] * payers
        after: dict[int, list[int]] = {}
        for payer, rank in enumerate(soft.least(descent[:variables]), variables):
            last = self.order[-1 - rank]
            parent[payer], parent[last] = parent[last], payer
            after.setdefault(last, []).append(payer)
        order = [one for each in self.order for one in (moved(each), *after.get(each, [])[::-1])]
        return Forest(order, parent)
