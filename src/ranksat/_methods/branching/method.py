"""Branching with unit propagation along a tree: the method for sparse, wide formulas."""

from __future__ import annotations

import math

from ... import _core
from ..._model.tree import Tree
from ..._values.semiring import Value
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn

_LEAST_WORK_PER_SIZE = 100  # what setting up costs
_LEAST_SHARE = 0.001
_GUIDE_SHARE = 8  # this fraction of a turn may go into a better tree
_MEMO_SHARE = 3  # the memo may take this fraction of the memory
_SMALL = 3_000  # the size up to which a part is first tried without a tree
_SMALL_BUDGET = 3_000_000  # for that try: about what a tree would cost
_NEARLY_ALL = 0.9  # of the variables
_LONG_RUN = 2**25  # past this effort, few parts are left that tables would solve


class Branching(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._core: _core.Branching | None = None
        self._prices: list[int] = []
        self._guide: Tree | None = None
        self._share = 1.0
        if task.problem.costs is not None:  # only hard clauses propagate
            self._share = max(task.problem.hard_share / 2, _LEAST_SHARE)
        self._turns_are_long = False

    def forecast(self) -> Forecast:
        least = _LEAST_WORK_PER_SIZE * self._task.problem.size / self._share
        return Forecast(least=least, share=self._share * (2 if self._turns_are_long else 1))

    def work(self, turn: Turn) -> Outcome[Value]:
        problem = self._task.problem
        if len(problem.hidden) > _NEARLY_ALL * problem.variables:
            if self._core is None:  # the shown variables go first, whatever a tree would say
                self._start(None, turn)
        elif not self._follow_best_tree(turn):
            return Status.IDLE if turn.budget < 2**40 else Status.CANNOT
        self._turns_are_long |= 2 * turn.budget >= _LONG_RUN and not problem.hidden
        with turn.limits.stage("branch"):
            return self._run(turn)

    def _follow_best_tree(self, turn: Turn) -> bool:
        """False if there is none yet."""
        search = self._task.search
        if self._task.problem.hidden:  # no tables run, whose turns would find the trees
            with turn.limits.stage("decompose"):
                search.find_guide(turn.budget // _GUIDE_SHARE, turn.limits)
        if search.guide and (self._guide is None or _is_much_narrower(search.guide, self._guide)):
            self._start(search.guide, turn)
        return self._guide is not None

    def _start(self, guide: Tree | None, turn: Turn) -> None:
        """What an earlier start has learned and memoised stays."""
        task, meter = self._task, turn.limits.meter()
        self._guide = guide
        priorities = _priorities(guide, task.problem.variables)
        if self._core is None:
            clauses, self._prices = task.problem.rewrite([], [], turn.limits)[0].relaxed(
                turn.limits
            )
            hidden = [each in task.problem.hidden for each in range(1, clauses.variables + 1)]
            tracked, unranked = task.tracked(clauses.variables), [0.0] * clauses.variables
            self._core = _core.Branching(clauses, unranked, tracked, hidden, meter)
        # Variables that only pay for a soft clause come last.
        paying = [-math.inf] * (self._core.circuit.variables - len(priorities))
        self._core.prefer(priorities + paying)
        self._core.start((), meter)

    def _run(self, turn: Turn) -> Outcome[Value]:
        core, limits = self._core, turn.limits
        assert core is not None
        core.quota = limits.memory // limits.sharers // _MEMO_SHARE
        if not core.run(turn.budget, limits.meter()):
            return Status.ADVANCED
        return self._task.answer_of(core.circuit, self._prices, limits)


class BlindBranching(Branching[Value]):
    """One short try without a tree, which solves most small parts."""

    @property
    def suits(self) -> bool:
        return self._task.problem.size < _SMALL and self._task.given is None

    def forecast(self) -> Forecast:
        return Forecast(work=0)

    def work(self, turn: Turn) -> Outcome[Value]:
        self._start(None, turn)
        outcome = self._run(turn._replace(budget=_SMALL_BUDGET))
        return outcome if isinstance(outcome, Answer) else Status.CANNOT


def _priorities(guide: Tree | None, variables: int) -> list[float]:
    """The narrower the tree, the more it overrules frequency and conflicts."""
    if guide is None:
        return [0.0] * variables
    levels = guide.levels or guide.depths(variables)
    width = guide.treewidth or max(levels, default=0)
    weight = min(0.4 * (variables / (width + 1)) ** 2, 1e6)
    return [-weight * level for level in levels]


def _is_much_narrower(new: Tree, old: Tree) -> bool:
    """Is the new tree worth losing the work that was done along the old one?"""
    return new.mass < min(old.mass - 2, 0.93 * old.mass)
