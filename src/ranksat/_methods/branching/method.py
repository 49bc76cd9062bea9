"""Branching with unit propagation along a tree: the method for sparse, wide formulas."""

from __future__ import annotations

from ... import _core
from ..._model.tree import Tree
from ..._runtime.limits import Limits
from ..._values.semiring import Value
from ..method import Answer, Forecast, Outcome, Status, Task, Turn
from .descent import Descent

_LEAST_WORK_PER_SIZE = 100  # what setting up costs
_LEAST_SHARE = 0.001
_GUIDE_SHARE = 8  # this fraction of a turn may go into a better tree
_MEMO_SHARE = 3  # the memo may take this fraction of the memory
_SMALL = 3_000  # the size up to which a part is first tried without a tree
_SMALL_BUDGET = 3_000_000  # for that try: about what a tree would cost
_NEARLY_ALL = 0.9  # of the variables
_TREE_WEIGHT = 3.0  # of one level of a tree that is as wide as the formula
_LAST = -1e13  # a priority below all that a tree gives
_LONG_RUN = 2**25  # past this effort, few parts are left that tables would solve


class Branching(Descent[Value, _core.Branching]):
    name = "branching"

    def __init__(self, task: Task[Value]) -> None:
        super().__init__(task)
        self._clauses = task.problem.clauses  # later with the variables that pay for soft ones
        self._guide: Tree | None = None
        self._share = 1.0
        if task.problem.costs is not None:  # only hard clauses propagate
            self._share = max(task.problem.hard_share / 2, _LEAST_SHARE)
        self._turns_are_long = False

    def forecast(self) -> Forecast:
        least = _LEAST_WORK_PER_SIZE * self._task.problem.size / self._share
        return self._forecast(least, self._share * (2 if self._turns_are_long else 1))

    def work(self, turn: Turn) -> Outcome[Value]:
        problem = self._task.problem
        if len(problem.hidden) > _NEARLY_ALL * problem.variables:
            if not self._cores:  # the shown variables go first, whatever a tree would say
                self._start(None, turn)
        elif not self._follow_best_tree(turn):
            return Status.IDLE if turn.budget < 2**40 else Status.CANNOT
        self._turns_are_long |= 2 * turn.budget >= _LONG_RUN and not problem.hidden
        with turn.limits.stage("branch"):
            return self._descend(turn)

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
        """What an earlier start has learned stays."""
        problem, limits = self._task.problem, turn.limits
        self._guide = guide
        if self._cores:
            self._restart(limits)
        else:
            self._clauses, prices = problem.rewrite([], [], limits)[0].relaxed(limits)
            self._ask(self._clauses.variables, prices, limits)

    def _make(self, limits: Limits) -> _core.Branching:
        variables, hidden = range(1, self._clauses.variables + 1), self._task.problem.hidden
        return _core.Branching(
            self._clauses, [each in hidden for each in variables], limits.meter()
        )

    def _begin(self, core: _core.Branching, calculator: _core.Calculator, limits: Limits) -> None:
        """Variables that only pay for a soft clause come last."""
        priorities = _priorities(self._guide, self._task.problem.variables)
        paying = [_LAST] * (self._clauses.variables - len(priorities))
        core.start(calculator, priorities + paying, limits.meter())

    def _advance(self, core: _core.Branching, budget: int, limits: Limits) -> None:
        """When memory is short, the memo gives way. Only once it is empty does the method fail."""
        half_of_the_room = max(core.bytes + limits.spare() // limits.sharers, 0) // 2
        quota = min(limits.memory // limits.sharers // _MEMO_SHARE, half_of_the_room)
        meter = _core.Meter(limits.check_time)
        core.run(budget, quota, meter)
        limits.spend(meter.work)
        if not core.bytes:
            limits.check()


class BlindBranching(Branching[Value]):
    """One short try without a tree, which solves most small parts."""

    @property
    def suits(self) -> bool:
        return self._task.problem.size < _SMALL and self._task.given is None

    def forecast(self) -> Forecast:
        return Forecast(work=0)

    def work(self, turn: Turn) -> Outcome[Value]:
        self._start(None, turn)
        outcome = self._descend(turn._replace(budget=_SMALL_BUDGET))
        return outcome if isinstance(outcome, Answer) else Status.CANNOT


def _priorities(guide: Tree | None, variables: int) -> list[float]:
    """The narrower the tree, the more it overrules frequency and conflicts."""
    if guide is None:
        return [0.0] * variables
    levels = guide.levels or guide.depths(variables)
    width = guide.treewidth or max(levels, default=0)
    weight = min(_TREE_WEIGHT * (variables / (width + 1)) ** 2, 1e6)
    return [-weight * level for level in levels]


def _is_much_narrower(new: Tree, old: Tree) -> bool:
    """Is the new tree worth losing the work that was done along the old one?"""
    return new.mass < min(old.mass - 2, 0.93 * old.mass)
