"""The recurrence on its way up one tree, for all that a semiring asks."""

import math
from collections.abc import Sequence
from typing import Generic

from ... import _core
from ..._runtime.limits import Limits
from ..._values.answers import Recorded
from ..._values.semiring import Value
from ..._values.sources import Jobs, Native, Recipe
from ..method import Answer, Task, Turn
from .shapes import Shape

_WORTH_A_BLOCK = 2**21  # steps: a shorter walk answers queries faster as a circuit


class _Keeping(Native):
    """Records a long walk as its shape. The first way up shows how long it is."""

    def __init__(self, shape: Shape, hidden: frozenset[int], limits: Limits) -> None:
        super().__init__(shape, (), limits)
        self._hidden = hidden

    def recorded(self) -> Jobs[Recorded]:
        trial = self._core.sum_rounded([], self._meter())
        (has_model, _), _ = yield trial
        if not has_model:
            return Recorded(_core.Circuit([True] * self.variables))
        if trial.steps < _WORTH_A_BLOCK:
            return (yield from super().recorded())
        return Recorded.of_plan(self._core, self.variables, self._hidden)


class Walk(Generic[Value]):
    def __init__(self, shape: Shape, prices: Sequence[int], task: Task[Value]) -> None:
        self._run, limits = task.run, task.run.limits
        source = Native(shape, prices, limits)
        if task.semiring.allows_blocks:
            source = _Keeping(shape, task.problem.hidden, limits)
        self._recipe = Recipe(task.semiring.evaluate(source, limits))
        self.spent = 0
        self.hoped = self.remaining = self.core.remaining()  # the core's forecast, and ours
        self._history = [(0, math.inf)]  # the work spent, and the core's forecast of all work

    @property
    def core(self) -> _core.NaturalRecurrence:
        core: _core.NaturalRecurrence = self._recipe.job
        return core

    def advance(self, turn: Turn) -> Answer[Value] | None:
        """After a MemoryError, it is of no further use."""
        recipe, limits, meter = self._recipe, turn.limits, turn.limits.meter()
        while not recipe.is_done:
            self.core.advance(turn.budget, limits.allowance(), turn.threads, meter)
            if not self.core.is_done:
                self.spent += meter.work
                self._revise(self.core.remaining())
                return None
            self._run.steps += self.core.steps
            recipe.go_on(self.core.result(meter))
        return Answer(recipe.value)

    def _revise(self, remaining: float) -> None:
        """A forecast that has been rising is likely to rise on."""
        whole = self.spent + remaining
        earlier = next(own for spent, own in reversed(self._history) if 2 * spent <= self.spent)
        self._history.append((self.spent, whole))
        self.hoped = remaining
        self.remaining = remaining + 2 * min(max(whole - earlier, 0), self.spent)
