"""The search for a tree with few join steps: build trees, and let their plans compete."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .._model.problem import Problem
from .._model.tree import Tree
from .._runtime.limits import Limits
from .._runtime.threads import run_all
from .plan import Plan
from .portfolio import Builder, Portfolio

_KEPT_PLANS = 3
_WORTH_A_THREAD = 20_000_000  # the effort from which a second thread saves more than it costs
# These count in efforts: what one call of `advance` is given.
_SHORT_TURN = 1 / 8  # after which the plans are ranked again
_IN_SIGHT = 100  # a plan that needs less than this is pursued
_ALMOST_DONE = 4  # a plan that needs less than this is finished at once


class Overflow(NamedTuple):
    """A leading tree whose tables did not fit in memory, and the node that was too large."""

    tree: Tree
    node: int


class Search:
    """With a `given` tree, nothing is built."""

    def __init__(
        self, problem: Problem, seed: int, given: Tree | None = None, has_long_numbers: bool = False
    ) -> None:
        self.problem, self._has_long_numbers = problem, has_long_numbers
        self.plans: list[Plan] = []  # the most promising first
        self.guide = given  # the best tree to branch along
        self.overflow: Overflow | None = None
        self._is_gaining = False  # the last call brought the leading plan closer to its end
        self._guide_effort = 0
        self._given = [given] if given else []
        self._portfolio = None if given else Portfolio(problem, seed)
        self._setup = 2_000 * problem.leaves + 30 * problem.clauses.literals  # of one plan
        self.least_effort = self._portfolio.least_effort if self._portfolio else self._setup

    @property
    def best(self) -> Tree | None:
        if self.plans:
            return self.plans[0].tree
        return self.overflow.tree if self.overflow else None

    @property
    def remaining(self) -> float:
        """The work that the leading plan still needs, if its forecast has held so far."""
        return self.plans[0].remaining if self._is_gaining and self.plans else math.inf

    def is_near(self, effort: float) -> bool:
        """Is the leading plan expected to give an answer for this much more work?"""
        return bool(self.plans) and self.plans[0].remaining <= effort

    @property
    def is_stalled(self) -> bool:
        """Does no plan come closer to its end, and is no much better tree to be expected?"""
        portfolio = self._portfolio
        if portfolio is None or self._is_gaining:
            return False
        return portfolio.has_merging_failed or (portfolio.is_sparse and self.guide is not None)

    def most_certain(self) -> Plan | None:
        """A plan whose end is known to be in reach, by better evidence than one forecast."""
        if self.remaining < math.inf:
            return self.plans[0]
        bounded = (plan for plan in self.plans if plan.is_bounded)
        return min(bounded, key=lambda plan: plan.tree.mass, default=None)

    def advance(self, effort: int, threads: int, limits: Limits) -> Plan | None:
        """Spend about this effort. Returns a finished plan once more search could not pay."""
        threads = threads if effort >= _WORTH_A_THREAD else 1
        if ready := self._finish(effort, threads, limits):
            return ready
        for tree in self._new_trees(effort, threads, limits):
            is_planned_for = self._consider(tree, effort, limits)
            if is_planned_for and (ready := self._finish(effort, threads, limits)):
                return ready
        before = {plan: (plan.remaining, plan.tables.progress) for plan in self.plans}
        for plan in before:
            self._advance(plan, int(_SHORT_TURN * effort / _KEPT_PLANS), limits)
        budget = 2 * effort if self._is_gaining else effort // 2
        self._pursue_leader(effort, budget, _IN_SIGHT, threads, limits)
        ready = self._finish(effort, threads, limits)
        self._is_gaining = False
        if self.is_near(_IN_SIGHT * effort):
            leader = self.plans[0]
            remaining, progress = before.get(leader, (0, 0))
            has_advanced = leader.tables.progress > progress and leader.remaining <= remaining
            self._is_gaining = has_advanced or leader.tables.is_planned
        return ready

    def consider_all(self, effort: int, threads: int, limits: Limits) -> None:
        """Try every builder that is due, even if the first tree would do."""
        for tree in self._new_trees(effort, threads, limits):
            self._consider(tree, effort, limits)

    def find_guide(self, effort: int, limits: Limits) -> None:
        """Build the trees that are due only to branch along, without planning their tables."""
        if self.guide is not None and effort < 2 * self._guide_effort:
            return
        self._guide_effort = max(effort, self.least_effort)
        for tree in self._new_trees(self._guide_effort, 1, limits):
            if self.guide is None or tree.mass < self.guide.mass:
                self.guide = tree

    def abandon(self, plan: Plan) -> None:
        """Drop a plan whose tables do not fit in memory."""
        if plan is self.plans[0] and self.overflow is None:
            self.overflow = Overflow(plan.tree, plan.costliest_node())
        self.plans.remove(plan)

    def _pursue_leader(
        self, effort: int, budget: int, horizon: int, threads: int, limits: Limits
    ) -> None:
        """Plan in short turns, while the leading plan needs at most `horizon` efforts."""
        while budget > 0 and self.is_near(horizon * effort):
            leader = self.plans[0]
            if not limits.must_repeat:
                leader.share(threads, limits)
            if leader.tables.is_planned or leader.tables.next_work > budget:
                break
            turn = int(_SHORT_TURN * effort) + leader.tables.next_work
            self._advance(leader, turn, limits)
            budget -= turn

    def _finish(self, effort: int, threads: int, limits: Limits) -> Plan | None:
        self._pursue_leader(effort, (_ALMOST_DONE + 1) * effort, _ALMOST_DONE, threads, limits)
        if not (self.is_near(_ALMOST_DONE * effort) and self.plans[0].tables.is_planned):
            return None
        del self.plans[1:]
        return self.plans[0]

    def _new_trees(self, effort: int, threads: int, limits: Limits) -> Iterator[Tree]:
        while self._given:
            yield self._given.pop()
        if self._portfolio is None:
            return
        is_merging_ahead = self.best is None or self.best.builder in ("merge", "anneal")
        builders = self._portfolio.due(effort, is_merging_ahead)
        batch = threads if effort >= _WORTH_A_THREAD else 1
        for start in range(0, len(builders), batch):
            yield from filter(None, run_all(_build, builders[start : start + batch], batch, limits))

    def _consider(self, tree: Tree, effort: int, limits: Limits) -> bool:
        """Start a plan for the tree, and return whether there is one."""
        if self.guide is None or self.guide is tree or tree.mass < self.guide.mass:
            self.guide = tree
        elif tree.mass < math.inf:
            return False  # elimination has done better before
        try:
            plan = Plan(self.problem, tree, limits, self._has_long_numbers)
        except MemoryError:
            return False
        self.plans.append(plan)
        first_turn = min(int(_SHORT_TURN * effort), 8 * self._setup)
        self._advance(plan, self._setup + first_turn, limits)
        return True

    def _advance(self, plan: Plan, budget: int, limits: Limits) -> None:
        if plan not in self.plans:
            return
        try:
            plan.advance(budget, limits)
        except MemoryError:
            self.abandon(plan)
        self.plans.sort(key=lambda each: each.remaining)
        del self.plans[_KEPT_PLANS:]


def _build(builder: Builder, limits: Limits) -> Tree | None:
    try:
        return builder(limits)
    except MemoryError:
        return None
