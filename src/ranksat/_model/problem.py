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

    def hard_clauses(self, limits: Limits) -> _core.Clauses:
        if self.costs is None:
            return self.clauses
        hard = self.costs.count(None)
        if self.costs[:hard].count(None) == hard:  # as usual, they come first
            return self.clauses.where(b"\1" * hard + bytes(len(self.costs) - hard), limits.meter())
        return self.clauses.where(bytes([cost is None for cost in self.costs]), limits.meter())

    @property
    def hard_share(self) -> float:
        """Of the clauses."""
        return self.costs.count(None) / len(self.costs) if self.costs else 1

    def select(self, indices: Sequence[int], limits: Limits) -> "Problem":
        clauses = self.clauses.select(indices, limits.meter())
        return self._replace(clauses=clauses, costs=self._costs_of(indices), stated=None)

    def where(self, is_chosen: bytes, limits: Limits) -> "Problem":
        """As `select`, from one byte for each clause."""
        return self._with(self.clauses.where(is_chosen, limits.meter()), is_chosen)

    def compacted(self, limits: Limits) -> tuple["Problem", list[int]]:
        """Renumber the variables that occur, in place. Also gives their old numbers."""
        old = self.clauses.compact(limits.meter())
        if not self.hidden:
            return self, old
        hidden = frozenset(new for new, each in enumerate(old, 1) if each in self.hidden)
        return self._replace(hidden=hidden), old

    def rewrite(
        self, fixed: Sequence[int], equal: Sequence[tuple[int, int]], limits: Limits
    ) -> tuple["Problem", bytes]:
        """Substitute, and drop what is satisfied. Also says of each clause whether it remains."""
        clauses, kept = self.clauses.rewrite(fixed, equal, limits.meter())
        return self._with(clauses, kept), kept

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
        paid, prices, lengths = [], [0] * (2 * self.variables), self.clauses.lengths()
        for index in compress(range(len(self.costs)), self.costs):
            cost = self.costs[index] or 0
            if lengths[index] == 1:
                prices[code_of(-self.clauses[index][0])] += cost
            else:
                prices += cost, 0
                paid.append(index)
        return self.hard_clauses(limits).followed_by_relaxed(self.clauses, paid), prices

    def cost_of(self, true_variables: Sequence[int], limits: Limits) -> int | None:
        """What an assignment costs, or None if it falsifies a hard clause. A model will do too."""
        falsified = self.clauses.falsified(true_variables, limits.meter())
        costs = self._costs_of(falsified) or [None] * len(falsified)
        return None if None in costs else sum(filter(None, costs))

    def _costs_of(self, indices: Sequence[int]) -> list[int | None] | None:
        costs = self.costs
        return None if costs is None else [costs[index] for index in indices]

    def _with(self, clauses: _core.Clauses, kept: bytes) -> "Problem":
        costs = self.costs
        if costs is not None and len(clauses) < len(costs):
            costs = list(compress(costs, kept))
        return self._replace(clauses=clauses, costs=costs, stated=None)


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
    components = problem.clauses.components(limits.meter())
    if len(components) == 1:
        copy = problem.where(b"\1" * len(problem.clauses), limits)
        return [Part(*copy.compacted(limits), components[0])]
    lengths = problem.clauses.lengths()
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
