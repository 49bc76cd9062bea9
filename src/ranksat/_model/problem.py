"""The form in which the later stages see a formula."""

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

from .. import _core
from .._runtime.limits import Limits

if TYPE_CHECKING:
    from .constraints import Constraint

_LONG = 6  # literals in the average clause
_TREE_LIKE = 1.5  # literals for each variable and clause. A tree has 1
_THIN = 32  # clauses that are open at once, in the order of the variables
_SMALL = 200  # literals in a component that is not worth a search of its own
_BUNDLE = 20_000  # literals in a bundle of such components


class Problem(NamedTuple):
    """Clauses, and for MaxSAT the cost of falsifying each, which is None if it is hard."""

    clauses: _core.Clauses
    costs: Sequence[int | None] | None = None
    hidden: frozenset[int] = frozenset()  # models that differ only in these count as one
    constraints: Sequence["Constraint"] = ()  # these are hard, and have no guards

    @property
    def variables(self) -> int:
        return self.clauses.variables

    @property
    def leaves(self) -> int:
        return self.variables + len(self.clauses)

    @property
    def size(self) -> int:
        return self.leaves + self.clauses.literals + self.terms

    @property
    def has_long_clauses(self) -> bool:
        return self.clauses.literals > _LONG * len(self.clauses)

    @property
    def may_shrink_far(self) -> bool:
        """Under the thorough rules. Most counts of short clauses do, unless they are thin."""
        clauses = self.clauses
        if self.costs is not None or self.has_long_clauses:
            return False
        is_tree_like = clauses.literals < _TREE_LIKE * self.leaves
        return not is_tree_like and clauses.most_open(range(self.variables)) > _THIN

    @property
    def terms(self) -> int:
        """Of all constraints."""
        return sum([len(each[0]) for each in self.constraints])

    def scopes(self) -> _core.Clauses:
        """The clauses, and then the literals of each constraint."""
        if not self.constraints:
            return self.clauses
        return self.clauses.followed_by([each.literals for each in self.constraints])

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
        """Some of the scopes: an index past the clauses is that of a constraint."""
        count, constraints = len(self.clauses), []
        if self.constraints:
            constraints = [self.constraints[at - count] for at in indices if at >= count]
            indices = [at for at in indices if at < count]
        clauses = self.clauses.select(indices, limits.meter())
        return Problem(clauses, self._costs_of(indices), self.hidden, constraints)

    def where(self, is_chosen: bytes, limits: Limits) -> "Problem":
        """The clauses whose byte is set, and all constraints."""
        return self._with(self.clauses.where(is_chosen, limits.meter()), is_chosen)

    def compacted(self, limits: Limits) -> tuple["Problem", list[int]]:
        """Renumber the variables that occur, in place. Also gives their old numbers."""
        scopes, count = self.scopes(), len(self.clauses)
        old = scopes.compact(limits.meter())
        hidden = self.hidden and frozenset(
            at for at, each in enumerate(old, 1) if each in self.hidden
        )
        if not self.constraints or len(old) == self.variables:
            return self._replace(hidden=hidden), old
        constraints = [each.over(scopes[at]) for at, each in enumerate(self.constraints, count)]
        return Problem(
            scopes.select(range(count), limits.meter()), self.costs, hidden, constraints
        ), old

    def rewrite(
        self, fixed: Sequence[int], equal: Sequence[tuple[int, int]], limits: Limits
    ) -> tuple["Problem", bytes]:
        """Substitute in the clauses, and drop the satisfied. Also says of each if it remains."""
        clauses, kept = self.clauses.rewrite(fixed, equal, limits.meter())
        return self._with(clauses, kept), kept

    def with_units(self, literals: Sequence[int]) -> "Problem":
        """The same problem with a hard unit clause for each literal, after the others."""
        return self.with_clauses([[literal] for literal in literals])

    def with_clauses(self, hard: Sequence[Sequence[int]], variables: int = 0) -> "Problem":
        """With these after its own, and with at least so many variables."""
        if not hard and variables <= self.variables:
            return self
        costs = None if self.costs is None else [*self.costs, *[None] * len(hard)]
        return self._replace(clauses=self.clauses.followed_by(hard, variables), costs=costs)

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
        """What an assignment costs, or None if it breaks anything hard. A model will do too."""
        true = set(true_variables) if self.constraints else set()
        if not all(each.holds(true) for each in self.constraints):
            return None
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
        return self._replace(clauses=clauses, costs=costs)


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
    scopes = problem.scopes()
    components = scopes.components(limits.meter())
    if len(components) == 1:
        copy = problem.where(b"\1" * len(problem.clauses), limits)
        return [Part(*copy.compacted(limits), components[0])]
    lengths = scopes.lengths()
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
