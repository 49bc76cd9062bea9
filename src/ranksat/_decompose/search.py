"""The search for a tree with few join steps: build trees, and let their plans compete."""

from __future__ import annotations

import math
from collections.abc import Iterator

from .._limits import Limits
from .._simplify.problem import Problem
from .._threads import run_all
from .plan import Plan
from .portfolio import Builder, Portfolio
from .tree import Tree

_KEPT_PLANS = 3
_WORTH_A_THREAD = 20_000_000


class Search:
    """With a `given` tree, nothing is built."""

    def __init__(
        self, problem: Problem, seed: int, threads: int, limits: Limits, given: Tree | None = None
    ) -> None:
        self.plans: list[Plan] = []  # the most promising first
        self.guide: Tree | None = None  # the best tree to branch along
        self.overflow: tuple[Tree, int] | None = None  # a leading tree, and its too large node
        self.is_gaining = False  # the last round brought the leading plan closer to its end
        self.wants_threads = False  # a plan that can use them is close to its end
        self.spent = 0  # on plans
        self.problem = problem
        self.threads = threads
        self._given = [given] if given else []
        self._portfolio = None if given else Portfolio(problem, seed, limits)
        self._setup = 2_000 * problem.leaves + 30 * problem.clauses.literals  # of one plan
        self.least_effort = self._portfolio.least_effort if self._portfolio else self._setup

    @property
    def best(self) -> Tree | None:
        return self.plans[0].tree if self.plans else self.overflow[0] if self.overflow else None

    def is_near(self, effort: float) -> bool:
        """Is the leading plan expected to give an answer for this much more work?"""
        return bool(self.plans) and self.plans[0].remaining <= effort

    def in_reach(self, effort: float) -> Plan | None:
        """A plan that needs no more than this, by better evidence than one forecast."""
        if self.is_gaining and self.is_near(effort):
            return self.plans[0]
        bounded = (plan for plan in self.plans if plan.is_bounded and plan.remaining <= effort)
        return min(bounded, key=lambda plan: plan.tree.mass, default=None)

    def advance(self, effort: int, limits: Limits) -> Plan | None:
        """Spend about this effort. Returns a finished plan once more search could not pay."""
        if ready := self._sprint(effort, limits):
            return ready
        for tree in self._new_trees(effort, limits):
            if self._consider(tree, effort, limits) and (ready := self._sprint(effort, limits)):
                return ready
        before = {plan: (plan.remaining, plan.tables.progress) for plan in self.plans}
        for plan in before:
            self._advance(plan, effort // 24, limits)
        self._push_leader(effort, 16 if self.is_gaining else 4, 100, limits)
        ready = self._sprint(effort, limits)
        self.is_gaining = False
        if self.is_near(100 * effort):
            leader = self.plans[0]
            remaining, progress = before.get(leader, (0, 0))
            has_advanced = leader.tables.progress > progress and leader.remaining <= remaining
            self.is_gaining = has_advanced or leader.tables.is_planned
        return ready

    def consider_all(self, effort: int, limits: Limits) -> None:
        """Try every builder that is due, even if the first tree would do."""
        for tree in self._new_trees(effort, limits):
            self._consider(tree, effort, limits)

    def _threads_for(self, effort: int) -> int:
        return self.threads if effort >= _WORTH_A_THREAD else 1

    def _push_leader(self, effort: int, turns: int, horizon: int, limits: Limits) -> None:
        """Stay with the leading plan, in short turns, while its end is in sight."""
        budget = turns * effort // 8
        while budget > 0 and self.is_near(horizon * effort):
            tables = self.plans[0].tables
            if not limits.must_repeat:
                self.plans[0].share(self._threads_for(effort), limits)
                self.wants_threads = self.plans[0].has_lanes and self.is_near(4 * effort)
            if tables.is_planned or tables.next_work > budget:
                break
            turn = effort // 8 + tables.next_work
            self._advance(self.plans[0], turn, limits)
            budget -= turn

    def _sprint(self, effort: int, limits: Limits) -> Plan | None:
        self._push_leader(effort, 40, 4, limits)
        if not (self.is_near(4 * effort) and self.plans[0].tables.is_planned):
            self.wants_threads = False
            return None
        del self.plans[1:]
        return self.plans[0]

    def _new_trees(self, effort: int, limits: Limits) -> Iterator[Tree]:
        while self._given:
            yield self._given.pop()
        is_merging_ahead = self.best is None or self.best.builder in ("merge", "anneal")
        builders = self._portfolio.due(effort, is_merging_ahead) if self._portfolio else []
        batch = self._threads_for(effort)
        for start in range(0, len(builders), batch):
            yield from filter(None, run_all(_build, builders[start : start + batch], batch, limits))

    def _consider(self, tree: Tree, effort: int, limits: Limits) -> bool:
        guide = self.guide
        if guide is None or tree.mass < guide.mass:
            self.guide = tree
        elif tree.mass < math.inf:
            return False  # elimination has done better before
        try:
            plan = Plan(self.problem, tree, limits)
        except MemoryError:
            return False
        self.plans.append(plan)
        self._advance(plan, min(effort // 8, 8 * self._setup) + self._setup, limits)
        return True

    def _advance(self, plan: Plan, budget: int, limits: Limits) -> None:
        if plan not in self.plans:
            return
        self.spent -= plan.spent
        try:
            plan.advance(budget, limits)
        except MemoryError:
            self.abandon(plan)
        self.spent += plan.spent
        self.plans.sort(key=lambda each: each.remaining)
        del self.plans[_KEPT_PLANS:]

    def abandon(self, plan: Plan) -> None:
        """Drop a plan whose tables do not fit in memory."""
        if plan is self.plans[0] and self.overflow is None:
            self.overflow = plan.tree, plan.costliest_node()
        self.plans.remove(plan)


def _build(builder: Builder, limits: Limits) -> Tree | None:
    try:
        return builder(limits)
    except MemoryError:
        return None
