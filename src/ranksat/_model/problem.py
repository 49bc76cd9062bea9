"""The form in which the later stages see a formula."""

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from .. import _core
from .._runtime.limits import Limits
from .constraints import Constraint

_SMALL = 200  # literals in a component that is not worth a search of its own
_BUNDLE = 20_000  # literals in a bundle of such components


class Stated(NamedTuple):
    """The constraints that some of a problem's clauses encode."""

    constraints: Sequence[Constraint]
    encoding: range  # those clauses
    variables: int  # the encoding has added all later ones


class Problem(NamedTuple):
    """Clauses, and for MaxSAT the cost of falsifying each, which is None if it is hard."""

    clauses: _core.Clauses
    costs: Sequence[int | None] | None = None
    hidden: frozenset[int] = frozenset()  # models that differ only in these count as one
    stated: Stated | None = None  # only until the clauses are selected or rewritten

    @property
    def variables(self) -> int:
        return self.clauses.variables

    @property
    def leaves(self) -> int:
        return self.variables + len(self.clauses)

    @property
    def size(self) -> int:
        return self.leaves + self.clauses.literals

    def hard(self) -> list[int]:
        if self.costs is None:
            return list(range(len(self.clauses)))
        return [index for index, cost in enumerate(self.costs) if cost is None]

    @property
    def hard_share(self) -> float:
        """Of the clauses."""
        return self.costs.count(None) / len(self.costs) if self.costs else 1

    def select(self, indices: Sequence[int], limits: Limits) -> "Problem":
        clauses = self.clauses.select(indices, limits.meter())
        return self._replace(clauses=clauses, costs=self._costs_of(indices), stated=None)

    def compacted(self, limits: Limits) -> tuple["Problem", list[int]]:
        """Renumber the variables that occur, in place. Also gives their old numbers."""
        old = self.clauses.compact(limits.meter())
        if not self.hidden:
            return self, old
        hidden = frozenset(new for new, each in enumerate(old, 1) if each in self.hidden)
        return self._replace(hidden=hidden), old

    def rewrite(
        self, fixed: Sequence[int], equal: Sequence[tuple[int, int]], limits: Limits
    ) -> tuple["Problem", list[int]]:
        """Substitute, and drop what is satisfied. Also says which clauses remain."""
        clauses, kept = self.clauses.rewrite(fixed, equal, limits.meter())
        return self._replace(clauses=clauses, costs=self._costs_of(kept), stated=None), kept

    def with_units(self, literals: Sequence[int]) -> "Problem":
        """The same problem with a hard unit clause for each literal, after the others."""
        if not literals:
            return self
        clauses = self.clauses.followed_by([[literal] for literal in literals])
        costs = None if self.costs is None else [*self.costs, *[None] * len(literals)]
        return self._replace(clauses=clauses, costs=costs)

    def prices(self) -> list[int]:
        """The cost of each literal, in the order 1, -1, 2, -2, ..., then that of each clause."""
        return [0] * (2 * self.variables) + [cost or 0 for cost in self.costs or ()]

    def relaxed(self, limits: Limits) -> tuple[_core.Clauses, list[int]]:
        """Hard clauses only, and the cost of each literal, in the order 1, -1, 2, -2, ...

        A soft clause gains a variable that pays for it, unless it is a single literal.
        """
        if self.costs is None:
            return self.clauses, []
        paid, prices = [], [0] * (2 * self.variables)
        for index in compress(range(len(self.costs)), self.costs):
            clause, cost = self.clauses[index], self.costs[index] or 0
            if len(clause) == 1:
                prices[code_of(-clause[0])] += cost
            else:
                prices += cost, 0
                paid.append([*clause, len(prices) // 2])
        hard = self.clauses.select(self.hard(), limits.meter())
        return hard.followed_by(paid, len(prices) // 2), prices

    def cost_of(self, true_literals: Sequence[int], limits: Limits) -> int | None:
        """What an assignment costs, or None if it falsifies a hard clause."""
        falsified = self.clauses.falsified(true_literals, limits.meter())
        costs = self._costs_of(falsified) or [None] * len(falsified)
        return None if None in costs else sum(filter(None, costs))

    def _costs_of(self, indices: Sequence[int]) -> list[int | None] | None:
        return None if self.costs is None else list(map(self.costs.__getitem__, indices))


class Part(NamedTuple):
    """A problem over the variables 1..k, which are these variables and clauses of a larger one."""

    problem: Problem
    variables: Sequence[int]
    clauses: Sequence[int]


def unpacked(clauses: _core.Clauses) -> Iterator[list[int]]:
    """Each clause as a list of literals."""
    return map(clauses.__getitem__, range(len(clauses)))


def code_of(literal: int) -> int:
    """The position of a literal in the order 1, -1, 2, -2, ..."""
    return 2 * abs(literal) - 2 + (literal < 0)


def split(problem: Problem, limits: Limits) -> list[Part]:
    """The components, smallest first, with the very small ones bundled."""
    lengths = problem.clauses.lengths()
    components = problem.clauses.components(limits.meter())
    sizes = [sum(map(lengths.__getitem__, component)) for component in components]
    groups: list[list[int]] = []
    room = 0
    for size, component in sorted(zip(sizes, components, strict=True)):
        if size > _SMALL or size >= room:
            groups.append([])
            room = _BUNDLE
        groups[-1] += component
        room -= size
    parts = []
    for group in groups:
        limits.check()
        parts.append(Part(*problem.select(group, limits).compacted(limits), group))
    return parts
