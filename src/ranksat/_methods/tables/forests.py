"""The trees that the recurrence tries without a plan: lines, and the forest of an elimination."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ... import _core
from ..._decompose.sweeping import sweep_order
from ..._model.constraints import Linear
from ..._model.problem import Problem, unpacked
from ..._runtime.limits import Limits

_LONGEST_CLIQUE = 12  # a longer scope is a vertex of its own in the elimination
_MOST_ENTRIES = 2.0**50  # of full tables along an elimination, past which lines do as well
_PATIENCES = 0.3, 0.02  # of the sweeps


class Forest(NamedTuple):
    """On the variables, from 0. Any further vertices only hold others together."""

    order: list[int]  # each vertex before its parent
    parent: list[int]  # -1 at a root
    is_line: bool = False

    @classmethod
    def line(cls, order: Sequence[int]) -> "Forest":
        parent = [-1] * len(order)
        for vertex, above in pairwise(order):
            parent[vertex] = above
        return cls(list(order), parent, True)

    def with_payers(self, soft: _core.Clauses, variables: int) -> "Forest":
        """The variable that pays for a soft clause comes just after the last of the clause's own.

        They are numbered from `variables` on, and the further vertices after them.
        """
        if not (payers := len(soft)):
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
        return Forest(order, parent, self.is_line)


class Forests:
    def __init__(self, problem: Problem, seed: int, limits: Limits) -> None:
        self._problem, self._seed = problem, seed
        # A scope with most of the variables is open nearly everywhere, whatever the tree.
        scopes, most = problem.scopes(), max(problem.variables // 2, _LONGEST_CLIQUE)
        self._local = scopes.where(
            bytes([each <= most for each in scopes.lengths()]), limits.meter()
        )

    def builders(self) -> list[Callable[[Limits], Forest | None]]:
        """The likeliest first. The order in which a user numbers variables is often the best."""
        sweeps = [partial(self._sweep, patience) for patience in _PATIENCES]
        return [
            self._eliminate,
            self._as_numbered,
            sweeps[0],
            self._by_scopes,
            self._by_size,
            sweeps[1],
        ]

    def _as_numbered(self, _: Limits) -> Forest:
        return Forest.line(range(self._problem.variables))

    def _sweep(self, patience: float, limits: Limits) -> Forest | None:
        if not len(self._local):
            return None
        return Forest.line(sweep_order(self._local, patience, self._seed, limits))

    def _by_scopes(self, limits: Limits) -> Forest | None:
        if not len(self._local) or not self._problem.constraints:
            return None
        return Forest.line(_core.sweep_scopes(self._local, limits.meter()))

    def _by_size(self, _: Limits) -> Forest | None:
        """Hidden variables first, and then large terms, after which most sums have failed."""
        sizes = [0.0] * self._problem.variables
        for constraint in self._problem.constraints:
            if isinstance(constraint, Linear):
                total = constraint.total
                for coefficient, literal in constraint.terms:
                    sizes[abs(literal) - 1] += coefficient / total
        for variable in self._problem.hidden:
            sizes[variable - 1] = math.inf
        return (
            Forest.line(sorted(range(len(sizes)), key=lambda each: -sizes[each]))
            if any(sizes)
            else None
        )

    def _eliminate(self, limits: Limits) -> Forest | None:
        scopes = self._local
        if not len(scopes):
            return None
        if max(scopes.length_counts()) > _LONGEST_CLIQUE:
            is_short = bytes([length <= _LONGEST_CLIQUE for length in scopes.lengths()])
            long = [each for each in unpacked(scopes) if len(each) > _LONGEST_CLIQUE]
            stars = [
                [at, one] for at, each in enumerate(long, scopes.variables + 1) for one in each
            ]
            scopes = scopes.where(is_short, limits.meter()).followed_by(
                stars, scopes.variables + len(long)
            )
        bags = _core.eliminate_within(scopes, 0, self._seed, _MOST_ENTRIES, limits.meter())
        if not bags:
            return None
        bags += [bags[-1][at : at + 2] for at in range(1, len(bags[-1]))]
        order, rank = [bag[0] for bag in bags], [0] * len(bags)
        for at, vertex in enumerate(order):
            rank[vertex] = at
        parent = [-1] * len(order)
        for bag in bags:
            if len(bag) > 1:
                parent[bag[0]] = min(bag[1:], key=rank.__getitem__)
        return Forest(order, parent)
