"""A tree's tables, planned a little at a time. Planning counts the join steps exactly."""

import os

from .. import _core
from .._model.problem import Problem
from .._model.tree import Tree
from .._runtime.limits import Limits

_ECHO = 16  # a costly join is seldom alone
_EARLY = 0.7  # of the work so far, which does not count towards the pace
_OTHER_PASS = 1.5  # what the rest of planning costs, over the rest of the pass at hand
_SHELF_SHARE = 8  # index tables past this fraction of the memory go to a file
_WORK_PER_BAG_ENTRY = 80
_WORK_PER_STEP = 6  # in the pass that computes the values
_BITS_PER_WORK, _MOST_LONG_WORK = 24, 70  # what long numbers add to each step


class Plan:
    def __init__(
        self, problem: Problem, tree: Tree, limits: Limits, has_long_numbers: bool = False
    ) -> None:
        self._work_per_step = _WORK_PER_STEP
        if has_long_numbers:
            self._work_per_step += min(problem.variables // _BITS_PER_WORK, _MOST_LONG_WORK)
        self.tree = tree
        soft = [cost is not None for cost in problem.costs or ()]
        self.tables = _core.Plan(problem.clauses, soft, tree.joins, limits.meter())
        quota = limits.memory // limits.sharers // _SHELF_SHARE
        self.tables.evict_past(quota, _scratch_file)
        self.spent = 0
        self.has_lanes = False  # subtrees that several threads work on
        self._bound = _WORK_PER_BAG_ENTRY * 2.0 ** min(tree.mass, 200)  # bags bound the tables
        self._history = [(0, 0.0)]  # the work spent, and the progress, at some moments

    def share(self, threads: int, limits: Limits) -> None:
        self.has_lanes = self.tables.share(threads, limits.meter())

    def advance(self, budget: int, limits: Limits) -> None:
        """After a MemoryError the plan is of no use, except to say where it stopped."""
        tables, meter = self.tables, limits.meter()
        tables.spare_bytes = limits.allowance() // 2
        for share in (0.6, 1):  # two readings, so that even one turn shows a pace
            tables.plan(int(share * budget), meter)
            self._history.append((self.spent + meter.work, tables.progress))
        self.spent += meter.work

    @property
    def is_bounded(self) -> bool:
        """Is the forecast more than a guess from the pace so far?"""
        return self.tables.is_planned or self._bound <= 4 * self.remaining

    def costliest_node(self) -> int:
        """Where planning stopped or, if it ended, the node with the most steps."""
        if not self.tables.is_planned:
            return self.tables.frontier
        steps = self.tables.node_steps()
        return steps.index(max(steps))

    @property
    def remaining(self) -> float:
        """The work left before there is an answer: exact once planned, a forecast until then."""
        tables = self.tables
        if tables.is_planned:
            return self._work_per_step * tables.steps
        # Tables often grow fast, so only the later work sets the pace. The other pass is a guess.
        spent, progress = max(each for each in self._history if each[0] <= _EARLY * self.spent)
        pace = (self.spent - spent) / max(tables.progress - progress, 1e-9)
        left_in_this_pass = 0.5 - tables.progress % 0.5
        by_pace = _OTHER_PASS * pace * left_in_this_pass + _ECHO * tables.next_work
        by_bags = max(self._bound - self.spent, self._bound / 4) + tables.next_work
        return min(by_pace, by_bags) + self._work_per_step * tables.steps


def _scratch_file() -> int:
    """The descriptor of a nameless file, for the index tables that do not fit in memory."""
    import tempfile

    try:
        with tempfile.TemporaryFile() as file:
            return os.dup(file.fileno())
    except OSError:
        raise MemoryError from None
