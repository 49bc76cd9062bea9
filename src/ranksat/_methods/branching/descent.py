"""What branching and listing share: a search that answers a semiring's questions, one by one."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeVar

from ... import _core
from ..._runtime.limits import Limits
from ..._runtime.threads import run_all
from ..._values.semiring import Value
from ..._values.sources import Native, Recipe
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .guess import Guess

Core = TypeVar("Core", bound=_core.Descent)

_STRETCH = 2**24  # the work between two looks at the memory, the estimate and the idle threads
_WORTH_HELP = 2**27  # the work so far, from which a search is shared among threads


class Descent(Method[Value], Generic[Value, Core]):
    """A further question, such as the exact sum where digits cancel, takes a further search."""

    name: str

    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._cores: list[Core] = []  # the first, and then its helpers
        self._guess, self._remaining = Guess(), math.inf

    @abstractmethod
    def _make(self, limits: Limits) -> Core: ...

    @abstractmethod
    def _begin(self, core: Core, calculator: _core.Calculator, limits: Limits) -> None:
        """Take the search to its start."""

    @abstractmethod
    def _advance(self, core: Core, budget: int, limits: Limits) -> None: ...

    def _forecast(self, least: float, share: float) -> Forecast:
        threads = self._task.run.options.cores if self._wants_help else 1
        return Forecast(least=least, share=share, threads=threads, guess=self._remaining)

    @property
    def _wants_help(self) -> bool:
        is_long = self._guess.spent >= _WORTH_HELP and not self._task.run.limits.must_repeat
        return is_long and self._cores[0].can_be_helped

    def _ask(self, variables: int, prices: Sequence[int], limits: Limits) -> None:
        """Begin with the first question."""
        task = self._task
        source = Native(_core.Calculators(task.tracked(variables)), prices, task.run.limits)
        self._recipe = Recipe(task.semiring.evaluate(source, task.run.limits))
        self._cores = [self._make(limits)]
        self._restart(limits)

    def _restart(self, limits: Limits) -> None:
        del self._cores[1:]
        self._begin(self._cores[0], self._recipe.job, limits)
        self._guess, self._remaining = Guess(), math.inf

    def _descend(self, turn: Turn) -> Outcome[Value]:
        recipe, first, (limits, ledger) = self._recipe, self._cores[0], turn.limits.metered()
        while ledger.work < turn.budget and not self._has_had_enough():
            self._stretch(min(turn.budget - ledger.work, _STRETCH), turn.threads, limits)
            if not all(core.is_done for core in self._cores):
                continue
            for helper in self._cores[1:]:
                first.gather(helper, limits.meter())
            if first.has_model:
                recipe.go_on(recipe.job.result(limits.allowance(), limits.meter()))
            if recipe.is_done or not first.has_model:
                self._task.run.steps += first.steps
                return Answer(recipe.value if first.has_model else None)
            self._restart(limits)
        self._remaining = self._guess.remaining()
        return Status.ADVANCED

    def _has_had_enough(self) -> bool:
        """Should the turn end before its budget does?"""
        return False

    def _stretch(self, budget: int, threads: int, limits: Limits) -> None:
        """Give each idle thread a branch, and let all go on for this much."""
        cores, (limits, ledger) = self._cores, limits.metered()
        if self._wants_help:
            cores += (self._make(limits) for _ in range(len(cores), threads))
        for idle in cores[:threads]:
            for other in sorted(cores, key=lambda core: -core.remaining()):
                if idle.is_done and not other.is_done:
                    idle.help(other, limits.meter())
        busy, shared = [core for core in cores if not core.is_done], limits.share(len(cores))
        run_all(lambda core, own: self._advance(core, budget, own), busy, threads, shared)
        remaining = sum(core.remaining() for core in cores)
        self._guess.note(ledger.work, remaining)
        if self._remaining < math.inf:
            done = self._guess.spent / (self._guess.spent + remaining)
            limits.report(self._task.activity(self.name, done))
