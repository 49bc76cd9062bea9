"""Listing the models one by one: the method for formulas with few, each hard to find."""

from __future__ import annotations

from ... import _core
from ..._runtime.limits import Limits
from ..._values.semiring import Value
from ..method import Forecast, Outcome, Task, Turn
from .descent import Descent

_LEAST_WORK_PER_SIZE = 500
_LEAST_WORK = 2**25  # most parts with few models are solved by branching before this
_FIRST_LOOK = 4  # this fraction of the first turn shows whether models abound
_LARGE_SHARE, _SHARE, _FAINT_SHARE = 8.0, 1.0, 0.05
# With so many models listed, and still so many choices open, there are far too many to list.
_MANY_MODELS, _MANY_CHOICES = 100, 28
_FEW_CHOICES = 20  # the end is in reach, and branching is a poor SAT solver for hidden variables


class Listing(Descent[Value, _core.Listing]):
    name = "listing"

    def __init__(self, task: Task[Value]) -> None:
        super().__init__(task)
        self._share = _SHARE  # with which the turn began

    @property
    def suits(self) -> bool:
        return self._task.problem.costs is None

    def forecast(self) -> Forecast:
        least = max(_LEAST_WORK_PER_SIZE * self._task.problem.size, _LEAST_WORK)
        return self._forecast(least, self._deserved_share())

    def work(self, turn: Turn) -> Outcome[Value]:
        self._share = self._deserved_share()
        if not self._cores:
            self._ask(self._task.problem.variables, (), turn.limits)
            turn = turn._replace(budget=turn.budget // _FIRST_LOOK)
        return self._descend(turn)

    def _deserved_share(self) -> float:
        if not self._cores:
            return _SHARE
        models = sum(core.steps for core in self._cores)
        choices = max(core.open_choices for core in self._cores)
        if not models:  # no method gets far without the first
            return _LARGE_SHARE / 2
        if models > _MANY_MODELS and choices > _MANY_CHOICES:
            return _FAINT_SHARE
        is_in_reach = models > _MANY_MODELS and choices <= _FEW_CHOICES
        return _LARGE_SHARE if is_in_reach and self._task.problem.hidden else _SHARE

    def _has_had_enough(self) -> bool:
        return self._deserved_share() == _FAINT_SHARE < self._share

    def _make(self, limits: Limits) -> _core.Listing:
        problem = self._task.problem
        shown = [each for each in range(problem.variables) if each + 1 not in problem.hidden]
        return _core.Listing(problem.clauses, shown, limits.meter())

    def _begin(self, core: _core.Listing, calculator: _core.Calculator, limits: Limits) -> None:
        core.start(calculator, limits.meter())

    def _advance(self, core: _core.Listing, budget: int, limits: Limits) -> None:
        core.run(budget, limits.meter())
