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


class Listing(Descent[Value]):
    name = "listing"

    def __init__(self, task: Task[Value]) -> None:
        super().__init__(task)
        self._core: _core.Listing | None = None

    @property
    def suits(self) -> bool:
        return self._task.problem.costs is None

    def forecast(self) -> Forecast:
        least = max(_LEAST_WORK_PER_SIZE * self._task.problem.size, _LEAST_WORK)
        core, share = self._core, _SHARE
        if core is not None and not core.steps:  # no method gets far without the first
            share = _LARGE_SHARE / 2
        elif core is not None and core.steps > _MANY_MODELS:
            if core.open_choices > _MANY_CHOICES:
                share = _FAINT_SHARE
            elif core.open_choices <= _FEW_CHOICES and self._task.problem.hidden:
                share = _LARGE_SHARE
        return Forecast(least=least, share=share, guess=self._guess)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        problem = task.problem
        if self._core is None:
            shown = [each for each in range(problem.variables) if each + 1 not in problem.hidden]
            self._core = _core.Listing(problem.clauses, shown, limits.meter())
            self._ask(problem.variables, (), limits)
            turn = turn._replace(budget=turn.budget // _FIRST_LOOK)
        return self._descend(self._core, turn)

    def _begin(self, calculator: _core.Calculator, limits: Limits) -> None:
        assert self._core is not None
        self._core.start(calculator)

    def _advance(self, budget: int, limits: Limits) -> bool:
        assert self._core is not None
        return self._core.run(budget, limits.meter())
