"""Handing a part to Ganak or RC2, in a child process that only runs during this method's turns."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

from ..._model.problem import unpacked
from ..._runtime.child import Child
from ..._runtime.limits import Limits
from ..._values.costs import Assignment, Cheapest
from ..._values.counting import Counting
from ..._values.numbers import from_wide
from ..._values.weighted import Estimate, Rounded
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from . import calls

_MODULES = {"ganak": ("pyganak", "pysat"), "rc2": ("pysat",)}
_HAND_OVER = 2**28  # the effort from which it starts: our own methods answer most parts sooner
_LATE = 2**32  # the effort from which our own methods have had their chance
_EARLY_SHARE, _LATE_SHARE = 0.3, 3.0


def is_installed(solver: str) -> bool:
    return all(map(find_spec, _MODULES[solver]))


class Outside(Method[Any]):
    def __init__(self, task: Task[Any]) -> None:
        self._task = task
        self._name = "rc2" if isinstance(task.semiring, Cheapest) else "ganak"
        self._child: Child[Any] | None = None
        self._share = _EARLY_SHARE

    @staticmethod
    def suits(task: Task[Any]) -> bool:
        semiring = task.semiring
        if task.run.options.engine != "auto":
            return False
        if isinstance(semiring, Rounded):  # Ganak takes doubles
            return all(
                not weight or 1e-300 < weight < 1e300 for weight in semiring.weights.values()
            )
        return isinstance(semiring, Counting | Cheapest)

    def forecast(self) -> Forecast:
        return Forecast(least=_HAND_OVER, share=self._share)

    def work(self, turn: Turn) -> Outcome[Any]:
        if self._child is None:
            if not is_installed(self._name):
                return Status.CANNOT
            self._child = Child(self._question())
        self._child.wait(turn.limits, turn.budget / 1e9)
        turn.limits.spend(turn.budget)
        if self._child.has_replied:
            self._task.run.engine = self._name
            return Answer(self._value_of(self._child.reply, turn.limits))
        self._child.pause()
        if 2 * turn.budget >= _EARLY_SHARE * _LATE:
            self._share = _LATE_SHARE
        return Status.CANNOT if self._child.failure else Status.ADVANCED

    def close(self) -> None:
        if self._child is not None:
            self._child.close()

    def _question(self) -> Callable[[], Any]:
        problem, semiring = self._task.problem, self._task.semiring
        clauses = list(unpacked(problem.clauses))
        if problem.costs is not None:
            return partial(calls.rc2, problem.variables, clauses, problem.costs)
        shown = weights = None
        if problem.hidden:
            shown = sorted(set(range(1, problem.variables + 1)) - problem.hidden)
        if isinstance(semiring, Rounded):
            weights = {literal: float(weight) for literal, weight in semiring.weights.items()}
        return partial(calls.ganak, problem.variables, clauses, weights, shown)

    def _value_of(self, reply: Any, limits: Limits) -> Any:
        semiring = self._task.semiring
        if reply is None:
            return None
        if isinstance(semiring, Cheapest):
            assignment = Assignment.of(reply, self._task.problem, limits)
            semiring.offer(assignment)
            return assignment
        if isinstance(semiring, Rounded):
            return Estimate.of(from_wide(reply))
        return reply or None
