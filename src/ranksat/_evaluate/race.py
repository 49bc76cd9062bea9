"""Solving one part. Search, tables and branching take turns under doubling budgets.

So an easy part is answered in milliseconds, and no method takes much longer than it can save.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Generic, cast

from .. import _core
from .._decompose.search import Search
from .._decompose.tree import Tree
from .._limits import Limits
from .._simplify.problem import Problem
from .._threads import run_all
from .branching import Brancher
from .costs import Cheapest
from .run import Run
from .semirings import Semiring, Value
from .slices import Slicer, evaluate_plan

if TYPE_CHECKING:
    from .bounds import Bounds


_HEAD_START = 2**29
_SIDE_BY_SIDE = 2**25  # the effort from which a second thread pays


class _Won(Exception):
    """Carries the answer, and stops the other thread."""


class Race(Generic[Value]):
    def __init__(
        self,
        problem: Problem,
        semiring: Semiring[Value],
        run: Run,
        threads: int,
        limits: Limits,
        given: Tree | None = None,
    ) -> None:
        self.problem, self.semiring = problem, semiring
        self._run = run
        with limits.stage("decompose"):
            self.search = Search(problem, run.options.seed, threads, limits, given)
        run.unfinished = self.search
        self.effort = max(self.search.least_effort, 1_000_000)
        self.value: Value | None = None
        self.brancher: Brancher[Value] | None = None
        self.has_bounds = isinstance(semiring, Cheapest)
        self.can_branch = self._can_slice = True
        self._slicer: Slicer[Value] | None = None
        self._bounds: Bounds | None = None

    def advance(self, limits: Limits) -> bool:
        """One round. Returns whether `value` is now the answer."""
        limits.report(self._activity())
        with limits.stage("evaluate"):
            if self.search.threads > 1 and self.effort >= _SIDE_BY_SIDE and not limits.must_repeat:
                is_done = self._side_by_side(limits)
            else:
                is_done = self._in_turn(limits)
        if not (is_done or self.search.plans or self.can_branch or self._slicer or self.has_bounds):
            raise MemoryError
        self.effort *= 2
        return is_done

    def _share(self) -> int:
        """While the tables make headway, the other methods only keep a foot in the door."""
        return self.effort // 8 if self.search.is_gaining else self.effort

    def _in_turn(self, limits: Limits) -> bool:
        share, spent = self._share(), self.search.spent
        if self._bound(share, limits) or self._tabulate(limits):
            return True
        if share == self.effort and not self.search.is_gaining:  # make up for false hopes
            share = max(share, self.search.spent - spent)
        return bool(self._branch(share, limits))

    def _side_by_side(self, limits: Limits) -> bool:
        """The other methods get a thread while the tables run, unless those can use it."""
        share, search = self._share(), self.search
        is_needed = search.is_gaining and any(plan.has_lanes for plan in search.plans[:1])

        def tabulate(limits: Limits) -> None:
            nonlocal is_needed
            if self._tabulate(limits):
                raise _Won(self.value)
            is_needed = True

        def others(limits: Limits) -> None:
            owed, turn = share, self.effort // 8
            while turn <= share and (owed > 0 or not (is_needed or search.wants_threads)):
                outcomes = []
                for method in (self._bound, self._branch):
                    outcomes.append(method(turn, limits))
                    if outcomes[-1]:
                        raise _Won(self.value)
                with suppress(MemoryError):  # that is for the method that fills it to answer
                    limits.check()
                if outcomes == [None, None]:  # asking again would keep the GIL from the tables
                    turn *= 2
                else:
                    owed -= turn

        try:
            run_all(lambda turn, own: turn(own), [tabulate, others], 2, limits)
        except _Won as won:
            self.value = won.args[0]
            return True
        return False

    def try_tables(self, limits: Limits) -> bool:
        """Give a tree that the user chose a head start."""
        with limits.stage("evaluate"):
            return self._tabulate(limits, _HEAD_START)

    def _tabulate(self, limits: Limits, least_effort: int = 0) -> bool:
        with limits.stage("decompose"):
            plan = self.search.advance(max(self.effort, least_effort), limits)
        if plan is not None:
            try:
                self.value = evaluate_plan(plan, self.problem, self.semiring, limits)
            except MemoryError:
                self.search.abandon(plan)
            else:
                self._run.steps += plan.tables.steps
                return True
        del plan
        return self._slice(limits)

    def _activity(self) -> str:
        text = f"{self.problem.variables} variables, {len(self.problem.clauses)} clauses"
        if self.search.plans and self.search.is_gaining:
            return f"{text}: tables {self.search.plans[0].tables.progress:.0%} planned"
        return f"{text}: branching, and looking for a better tree"

    def _branch(self, budget: int, limits: Limits) -> bool | None:
        """Whether `value` is now the answer, or None if no work was done."""
        guide = self.search.guide
        if guide is None and not self.search.plans and self.effort > 64 * self.search.least_effort:
            self.can_branch = False  # memory was too short for any tree
        if not self.can_branch or guide is None:
            return None
        if self.problem.costs is not None:  # without hard clauses, nothing propagates
            budget = budget * len(self.problem.hard()) // (2 * len(self.problem.clauses))
        if budget < 100 * self.problem.size:
            self.can_branch = budget > 0
            return None
        try:
            if self.brancher is None:
                self.brancher = Brancher(self.problem, self.semiring, guide, limits)
                self.brancher.start((), limits)
            self.brancher.follow(guide, limits)
            before = self.brancher.gates
            with limits.stage("branch"):
                is_done = self.brancher.advance(budget * (1 if self.effort < 2**25 else 2), limits)
            self._run.steps += self.brancher.gates - before
            if is_done:
                self.value = self.brancher.value(limits)
        except MemoryError:
            is_done, self.brancher, self.can_branch = False, None, False
        if not self.can_branch:
            _core.release_free_memory()
        return is_done

    def _slice(self, limits: Limits) -> bool:
        if not (self.search.overflow and self._can_slice) or self.search.is_gaining:
            return False
        try:
            if self._slicer is None:
                self._slicer = Slicer(self.problem, self.semiring, *self.search.overflow, limits)
            is_hopeful = self._slicer.remaining < 200 * self.effort or self.brancher is None
            budget = 4 * self.effort if is_hopeful else self.effort // 2
            if not self._slicer.advance(budget, limits):
                return False
        except MemoryError:
            self._slicer, self._can_slice = None, False
            return False
        self.value = self._slicer.total
        self._run.slices += self._slicer.slices
        self._run.steps += self._slicer.steps
        return True

    def _bound(self, budget: int, limits: Limits) -> bool | None:
        semiring = self.semiring
        if not self.has_bounds or budget < 800 * self.problem.size:
            return None
        from .bounds import Bounds

        assert isinstance(semiring, Cheapest)
        try:
            with limits.stage("bound"):
                self._bounds = self._bounds or Bounds(self.problem, semiring, limits)
                if not self._bounds.advance(budget, limits):
                    return False
        except MemoryError:
            self._bounds, self.has_bounds = None, False
            return False
        self.value = cast("Value | None", semiring.best)
        return True
