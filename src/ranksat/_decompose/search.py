"""The search for a tree with few join steps: build trees, and let their plans compete."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .._limits import Limits
from .._simplify.problem import Problem
from .._threads import run_all
from .plan import Plan
from .portfolio import Builder, Portfolio
from .tree import Tree

_KEPT_PLANS = 3
_WORTH_A_THREAD = 20_000_000


class Search:
    """With `given` trees, nothing is built."""

    def __init__(
        self, problem: Problem, seed: int, threads: int, limits: Limits, given: Sequence[Tree] = ()
    ) -> None:
        self.plans: list[Plan] = []  # the most promising first
        self.guide: Tree | None = None  # the best tree to branch along
        self.overflow: tuple[Tree, int] | None = None  # a leading tree, and its too large node
        self.problem = problem
        self._threads = threads
        self._given = list(given)
        self._portfolio = None if given else Portfolio(problem, seed, limits)
        self._setup = 2_000 * problem.leaves + 30 * problem.clauses.literals  # of one plan
        self.least_effort = self._portfolio.least_effort if self._portfolio else self._setup

    @property
    def best(self) -> Tree | None:
        return self.plans[0].tree if self.plans else self.overflow[0] if self.overflow else None

    def is_near(self, effort: float) -> bool:
        """Is the leading plan expected to give an answer for this much more work?"""
        return bool(self.plans) and self.plans[0].remaining <= effort

    def advance(self, effort: int, limits: Limits) -> Plan | None:
        """Spend about this effort. Returns a finished plan once more search could not pay."""
        if ready := self._sprint(effort, limits):
            return ready
        for tree in self._new_trees(effort, limits):
            if self._consider(tree, effort, limits) and (ready := self._sprint(effort, limits)):
                return ready
        for plan in list(self.plans):
            self._advance(plan, effort // 24, limits)
        self._push_leader(effort, 6, 60, limits)
        return self._sprint(effort, limits)

    def consider_all(self, effort: int, limits: Limits) -> None:
        """Try every builder that is due, even if the first tree would do."""
        for tree in self._new_trees(effort, limits):
            self._consider(tree, effort, limits)

    def _push_leader(self, effort: int, turns: int, horizon: int, limits: Limits) -> None:
        """Stay with the leading plan, in short turns, while its end is in sight."""
        budget = turns * effort // 8
        while budget > 0 and self.is_near(horizon * effort):
            tables = self.plans[0].tables
            if tables.is_planned or tables.next_work > budget:
                break
            turn = effort // 8 + tables.next_work
            self._advance(self.plans[0], turn, limits)
            budget -= turn

    def _sprint(self, effort: int, limits: Limits) -> Plan | None:
        self._push_leader(effort, 40, 4, limits)
        if not (self.is_near(4 * effort) and self.plans[0].tables.is_planned):
            return None
        del self.plans[1:]
        return self.plans[0]

    def _new_trees(self, effort: int, limits: Limits) -> Iterator[Tree]:
        while self._given:
            yield self._given.pop()
        builders = self._portfolio.due(effort) if self._portfolio else []
        batch = self._threads if effort >= _WORTH_A_THREAD else 1
        for start in range(0, len(builders), batch):
            yield from filter(None, run_all(_build, builders[start : start + batch], batch, limits))

    def _consider(self, tree: Tree, effort: int, limits: Limits) -> bool:
        guide = self.guide
        if guide is None or tree.mass < guide.mass:
            self.guide = tree
        elif tree.treewidth is not None:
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
        try:
            plan.advance(budget, limits)
        except MemoryError:
            self.abandon(plan)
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
