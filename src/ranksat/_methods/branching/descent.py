"""What branching and listing share: a search that answers a semiring's questions, one by one."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence

from ... import _core
from ..._runtime.limits import Limits
from ..._values.semiring import Value
from ..._values.sources import Native, Recipe
from ..method import Answer, Method, Outcome, Status, Task, Turn

_STRETCH = 2**25  # the work between two looks at the memory
_EVIDENCE = 2**28  # the work from which the end is worth guessing
_DOUBLED = 1.8  # a turn is about as long as all before it
_STEADY = 1.5  # the most by which the guess of the whole may rise while the work doubles


class Descent(Method[Value]):
    """A further question, such as the exact sum where digits cancel, takes a further search."""

    name: str

    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._guess = math.inf

    @abstractmethod
    def _begin(self, calculator: _core.Calculator, limits: Limits) -> None:
        """Take the search to its start."""

    @abstractmethod
    def _advance(self, budget: int, limits: Limits) -> bool:
        """Returns whether the search has ended."""

    def _ask(self, variables: int, prices: Sequence[int], limits: Limits) -> None:
        """Begin with the first question."""
        task = self._task
        source = Native(_core.Calculators(task.tracked(variables)), prices, task.run.limits)
        self._recipe = Recipe(task.semiring.evaluate(source, task.run.limits))
        self._restart(limits)

    def _restart(self, limits: Limits) -> None:
        self._begin(self._recipe.job, limits)
        self._spent, self._guess, self._is_steady = 0, math.inf, False
        self._judged = 0, 0.0  # the work spent, and the guess of the whole, when last looked at

    def _descend(self, core: _core.Branching | _core.Listing, turn: Turn) -> Outcome[Value]:
        recipe, (limits, ledger) = self._recipe, turn.limits.metered()
        while (before := ledger.work) < turn.budget:
            if self._guess < math.inf:
                done = self._spent / (self._spent + core.remaining())
                limits.report(self._task.activity(self.name, done))
            is_over = self._advance(min(turn.budget - before, _STRETCH), limits)
            self._spent += ledger.work - before
            if not is_over:
                continue
            if core.has_model:
                recipe.go_on(recipe.job.result(limits.allowance(), limits.meter()))
            if recipe.is_done or not core.has_model:
                self._task.run.steps += core.steps
                return Answer(recipe.value if core.has_model else None)
            self._restart(limits)
        self._judge(core.remaining())
        return Status.ADVANCED

    def _judge(self, remaining: float) -> None:
        """A guess that is always too low doubles when the work does."""
        spent, whole = self._judged
        if self._spent >= _DOUBLED * spent:
            self._judged = self._spent, self._spent + remaining
            self._is_steady = self._spent + remaining <= _STEADY * whole
        is_believed = self._is_steady and self._spent >= _EVIDENCE
        self._guess = remaining if is_believed else math.inf
