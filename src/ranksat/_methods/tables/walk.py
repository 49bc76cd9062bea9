"""The recurrence on its way up one tree, for all that a semiring asks."""

from collections.abc import Sequence
from typing import Generic

from ... import _core
from ..._values.semiring import Value
from ..._values.sources import Native, Recipe
from ..method import Answer, Task, Turn


class Walk(Generic[Value]):
    def __init__(self, shape: _core.Shape, prices: Sequence[int], task: Task[Value]) -> None:
        self._run, limits = task.run, task.run.limits
        self._recipe = Recipe(task.semiring.evaluate(Native(shape, prices, limits), limits))
        self.spent = 0
        self.remaining = self.core.remaining()  # the forecast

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
                self.remaining = self.core.remaining()
                return None
            self._run.steps += self.core.steps
            recipe.go_on(self.core.result(meter))
        return Answer(recipe.value)
