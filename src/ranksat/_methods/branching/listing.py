"""Listing the models one by one: the method for formulas with few, each hard to find."""

from __future__ import annotations

from ... import _core
from ..._values.semiring import Value
from ..method import Forecast, Method, Outcome, Status, Task, Turn

_LEAST_WORK_PER_SIZE = 500
_LEAST_WORK = 2**25  # most parts with few models are solved by branching before this
_FIRST_LOOK = 4  # this fraction of the first turn shows whether models abound
_LARGE_SHARE, _SHARE, _FAINT_SHARE = 8.0, 1.0, 0.05
# With so many models listed, and still so many choices open, there are far too many to list.
_MANY_MODELS, _MANY_CHOICES = 100, 28
_FEW_CHOICES = 20  # the end is in reach, and branching is a poor SAT solver for hidden variables


class Listing(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._core: _core.Listing | None = None

    @property
    def suits(self) -> bool:
        return self._task.problem.costs is None

    def forecast(self) -> Forecast:
        least = max(_LEAST_WORK_PER_SIZE * self._task.problem.size, _LEAST_WORK)
        core, share = self._core, _SHARE
        if core is not None and not core.models:  # no method gets far without the first
            share = _LARGE_SHARE / 2
        elif core is not None and core.models > _MANY_MODELS:
            if core.open_choices > _MANY_CHOICES:
                share = _FAINT_SHARE
            elif core.open_choices <= _FEW_CHOICES and self._task.problem.hidden:
                share = _LARGE_SHARE
        return Forecast(least=least, share=share)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        problem = task.problem
        if self._core is None:
            shown = [each for each in range(problem.variables) if each + 1 not in problem.hidden]
            tracked = task.tracked(problem.variables)
            self._core = _core.Listing(problem.clauses, shown, tracked, limits.meter())
            turn = turn._replace(budget=turn.budget // _FIRST_LOOK)
        if not self._core.run(turn.budget, limits.meter()):
            return Status.ADVANCED
        return task.answer_of(self._core.circuit, (), limits)
