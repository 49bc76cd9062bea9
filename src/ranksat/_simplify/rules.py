"""Simplification: the rules, and the order in which they run.

The quick rules only delete, or merge variables that binary clauses tie together, so a dense
formula keeps its structure. The thorough ones cost more than many formulas take to solve, and
run only after a first attempt has failed.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from operator import not_
from typing import NamedTuple

from .. import _core
from .._model.gates import FALSE, TRUE
from .._model.problem import Part, Problem, split
from .._model.reduction import Reduction
from .._runtime.limits import Limits

_QUICK_WORK = 300  # for each literal, in probing and again in subsumption
ROUNDS = 4


class Freedom(NamedTuple):
    """What the caller can do without."""

    is_removable: Callable[[int], bool]  # this variable, if the others determine it
    needs_one_optimum: bool = False  # all other assignments


class _Role:
    """As in resolution.hpp."""

    NEEDED, CANDIDATE, DETERMINED, HIDDEN = range(4)


class Unsatisfiable(Exception):
    """The hard clauses have no model."""


def _hard_first(problem: Problem, limits: Limits) -> Problem:
    """Also drops the clauses that cost nothing."""
    costs = problem.costs or ()
    if all(costs[costs.count(None) :]):
        return problem
    hard = [index for index, cost in enumerate(costs) if cost is None]
    ordered = problem.select([*hard, *compress(range(len(costs)), costs)], limits)
    return ordered._replace(constraints=problem.constraints)


class Simplifier:
    """A problem that shrinks. Its variables keep their numbers until `finish`."""

    def __init__(self, problem: Problem, limits: Limits, effort: int = 0) -> None:
        self.limits = limits
        self._effort = effort
        # Unused variables go at once, since every later pass has an array for all variables.
        self.problem, self.original = problem.rewrite([], [], limits)[0].compacted(limits)
        self._reduction = Reduction(problem.variables)
        self._reduction.hidden = problem.hidden.difference(self.original)
        self._determined: set[int] = set()  # by the other shown variables, and free to go
        self._image: dict[int, int] = {}  # a removed variable's literal, in our numbering
        self._fixed: list[int] = []
        self._defined: list[int] = []
        if self.problem.costs is not None:  # subsumption wants the hard clauses first
            self.problem = _hard_first(self.problem, limits)

    @property
    def has_removed(self) -> bool:
        return bool(self._defined)

    def _budget(self) -> int:
        return _QUICK_WORK * (self.problem.size + 5_000) + self._effort // 4

    def find(self, literal: int) -> int:
        if abs(literal) not in self._image:
            return literal
        path = []
        while abs(literal) in self._image:
            path.append(literal)
            literal = self._image[literal] if literal > 0 else -self._image[-literal]
        for passed in path:
            self._image[abs(passed)] = literal if passed > 0 else -literal
        return literal

    def _seniority(self, literal: int) -> tuple[bool, int]:
        """Of two equal variables, a shown one stays."""
        return abs(literal) in self.problem.hidden, abs(literal)

    def substitute(self, fixed: Iterable[int], equal: Sequence[tuple[int, int]] = ()) -> bool:
        """Apply true literals and equal pairs. Returns whether there were any."""
        for pair in equal:
            kept, removed = sorted(map(self.find, pair), key=self._seniority)
            if kept == -removed:
                raise Unsatisfiable
            if kept != removed:
                if abs(removed) not in self._determined:
                    self._determined.discard(abs(kept))
                self._image[abs(removed)] = kept if removed > 0 else -kept
        true = set(map(self.find, fixed))
        if any(-literal in true for literal in true):
            raise Unsatisfiable
        if not true and not equal:
            return False
        self._fixed += sorted(true)
        images = [(variable, self.find(variable)) for variable in self._image]
        settled = [each if one in true else -each for each, one in images if {one, -one} & true]
        self.problem = self.problem.rewrite([*true, *settled], images, self.limits)[0]
        if self.problem.constraints:
            self._substitute_in_constraints([*true, *settled], images)
        return True

    def _substitute_in_constraints(self, true: list[int], equal: list[tuple[int, int]]) -> None:
        from .substitution import substituted

        images = {sign * each: sign * one for each, one in equal for sign in (1, -1)}
        images |= dict.fromkeys(true, TRUE) | dict.fromkeys((-each for each in true), FALSE)
        self.problem = _hard_first(substituted(self.problem, images, self.limits), self.limits)

    def probe(self) -> bool:
        """Units, failed literals and equivalent literals."""
        hard = self.problem.hard_clauses(self.limits)
        if min(hard.length_counts(), default=3) > 2:
            return False
        solver = _core.Solver(hard, self.limits.meter())
        findings = solver.probe(self._budget(), self.limits.meter())
        if findings is None:
            raise Unsatisfiable
        return self.substitute(*findings)

    def fix_backbone(self, budget: int) -> None:
        """Fix the literals that hold in every model."""
        meter = self.limits.meter
        solver = _core.Solver(self.problem.hard_clauses(self.limits), meter())
        solver.find_backbone(budget + self._budget(), meter())
        if (findings := solver.probe(self._budget(), meter())) is None:
            raise Unsatisfiable
        self.substitute(*findings)

    def strengthen(self) -> None:
        """Drop the literals that propagation shows a clause not to need."""
        clauses, meter = self.problem.clauses, self.limits.meter
        shorter = _core.Solver(clauses, meter()).strengthened(clauses, self._budget(), meter())
        self.problem = self.problem._replace(clauses=shorter)

    def sparsify(self) -> None:
        """Drop the literals, and then the long clauses, that the rest of the formula implies."""
        limits, budget = self.limits, self._effort // 2
        self.problem = self.problem._replace(
            clauses=_core.shortened(self.problem.clauses, budget, limits.meter())
        )
        self.settle()
        lengths = self.problem.clauses.lengths()
        problem = self.problem.select(sorted(range(len(lengths)), key=lengths.__getitem__), limits)
        self.problem = problem.select(
            _core.irredundant(problem.clauses, budget, limits.meter()), limits
        )

    def drop_subsumed(self) -> None:
        """Duplicates of a hard clause, and clauses that hold all the literals of one."""
        clauses, costs = self.problem.clauses, self.problem.costs
        if hard := len(clauses) if costs is None else costs.count(None):
            kept = clauses.unsubsumed(hard, self._budget(), self.limits.meter())
            if 0 in kept:
                self.problem = self.problem.where(kept, self.limits)

    def settle(self) -> None:
        """The quick rules."""
        if self.problem.hidden and self.problem.constraints:
            from .substitution import harmless_hidden

            self.substitute(harmless_hidden(self.problem, self.limits))
        for _ in range(ROUNDS):
            if not self.probe():
                break
        self.drop_subsumed()

    def _needed(self, is_removable: Callable[[int], bool]) -> set[int]:
        """The variables that must stay, for their own sake or that of one that is equal."""
        numbered = enumerate(self.original, 1)
        needed = {abs(self.find(ours)) for ours, theirs in numbered if not is_removable(theirs)}
        return needed - self.problem.hidden

    def remove_defined(self, is_removable: Callable[[int], bool], growth: int | None = 0) -> None:
        """Resolve away the hidden variables, and those that others determine.

        Each may add `growth` clauses. With None, only those go that leave no clause at all.
        """
        problem = self.problem
        # Where some are known to be determined, the others are what determines them.
        roles = [_Role.NEEDED if self._determined else _Role.CANDIDATE] * problem.variables
        for variables, role in (
            (self._determined, _Role.DETERMINED),
            (self._needed(is_removable), _Role.NEEDED),
            (problem.hidden, _Role.HIDDEN),
        ):
            for variable in variables:
                roles[variable - 1] = role
        budget, meter = self._effort // 4 + 2 * self._budget(), self.limits.meter()
        clauses, gone = _core.resolve_away(problem.clauses, roles, growth, budget, meter)
        self.problem = problem._replace(clauses=clauses)
        self._defined += gone

    def find_determined(self, is_removable: Callable[[int], bool]) -> None:
        """A hidden variable that the shown ones determine can be counted as if it were shown."""
        from .definability import determined_hidden, determined_shown

        problem, limits = self.problem, self.limits
        promoted = determined_hidden(problem, self._effort // 2, limits)
        self.problem = problem = problem._replace(hidden=problem.hidden.difference(promoted))
        needed = self._needed(is_removable)
        self._determined = determined_shown(problem, needed, promoted, self._effort // 2, limits)

    def fix_dominant(self) -> bool:
        from .dominance import dominant_literals

        return self.substitute(dominant_literals(self.problem, self.limits))

    def finish(self) -> Reduction:
        def outer(literal: int) -> int:
            return self.original[literal - 1] if literal > 0 else -self.original[-literal - 1]

        reduction, problem = self._reduction, self.problem
        reduction.fixed = list(map(outer, self._fixed))
        reduction.equal = {outer(each): outer(self.find(each)) for each in self._image}
        reduction.defined = list(map(outer, self._defined))
        reduction.hidden = reduction.hidden.union(map(outer, problem.hidden))
        if 0 in problem.clauses.length_counts():
            lengths = problem.clauses.lengths()
            empty = problem.where(bytes(map(not_, lengths)), self.limits)._replace(constraints=())
            if (cost := empty.cost_of([], self.limits)) is None:
                raise Unsatisfiable
            reduction.cost = cost
            problem = problem.where(bytes(map(bool, lengths)), self.limits)
        for part in split(problem, self.limits):
            variables = [self.original[each - 1] for each in part.variables]
            reduction.parts.append(Part(part.problem, variables, ()))
        return reduction


def simplify(problem: Problem, limits: Limits) -> Reduction:
    """Apply the quick rules, which keep every model. May raise Unsatisfiable."""
    simplifier = Simplifier(problem, limits)
    simplifier.settle()
    return simplifier.finish()
