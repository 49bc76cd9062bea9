"""Handing a part to Ganak or RC2, in a child process that only runs during this method's turns."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from itertools import chain
from typing import Any

from ..._model.problem import Problem, unpacked
from ..._model.solution import Assignment
from ..._runtime.child import Child
from ..._runtime.limits import Limits
from ..._runtime.watching import watched
from ..._values.answers import DOUBLE_UNIT, Estimate
from ..._values.numbers import from_wide
from ..._values.semiring import Value
from ..._values.sources import Jobs, Recipe, Source, Unanswerable
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from . import calls

_MODULES = {"ganak": ("pyganak", "pysat"), "rc2": ("pysat",)}
_HAND_OVER = 2**28  # the effort from which it starts: our own methods answer most parts sooner
_LATE = 2**32  # the effort from which our own methods have had their chance
_EARLY_SHARE, _LATE_SHARE = 0.3, 3.0
_LARGEST = 10**300  # Ganak takes doubles, which hold each weight and each variable's odds


def is_installed(solver: str) -> bool:
    return all(map(find_spec, _MODULES[solver]))


class Outside(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._name = "rc2" if task.semiring.needs_one_optimum else "ganak"
        self._recipe: Recipe[Value | None] | None = None
        self._child: Child[Any] | None = None
        self._share = _EARLY_SHARE

    @property
    def suits(self) -> bool:
        return is_installed(self._name)

    def forecast(self) -> Forecast:
        return Forecast(least=_HAND_OVER, share=self._share)

    def work(self, turn: Turn) -> Outcome[Value]:
        try:
            return self._ask(turn)
        except Unanswerable:
            return Status.CANNOT

    def close(self) -> None:
        if self._child is not None:
            self._child.close()

    def _ask(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, self._task.run.limits
        recipe = self._recipe or Recipe(
            task.semiring.evaluate(_Calls(task.problem, limits), limits)
        )
        self._recipe, self._child = recipe, self._child or Child(recipe.job)
        self._child.wait(turn.limits, turn.budget / 1e9)
        turn.limits.spend(turn.budget)
        if not self._child.has_replied:
            self._child.pause()
            if 2 * turn.budget >= _EARLY_SHARE * _LATE:
                self._share = _LATE_SHARE
            return Status.CANNOT if self._child.failure else Status.ADVANCED
        recipe.go_on(self._child.reply)
        self.close()
        self._child = None
        if not recipe.is_done:
            return Status.ADVANCED
        task.run.engine = self._name
        return Answer(recipe.value)


class _Calls(Source):
    """Its jobs are functions for the child to call."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self._problem, self._limits, self.variables = problem, limits, problem.variables
        self._has_model: bool | None = None  # once Ganak has said so

    def whole(self, weights: Sequence[int]) -> Jobs[int]:
        if weights:
            raise Unanswerable
        return int((yield self._ganak(None)))

    def rounded(self, weights: Sequence[Fraction]) -> Jobs[Estimate]:
        if not weights and self._has_model is False:
            return Estimate.of(from_wide((0, 0)))
        pairs = zip(weights[::2], weights[1::2], strict=True)
        numbers = watched(
            chain(weights, (one / other for one, other in pairs if other)), self._limits
        )
        if not all(not each or 1 / _LARGEST < each < _LARGEST for each in numbers):
            raise Unanswerable
        literals = (sign * each for each in range(1, self.variables + 1) for sign in (1, -1))
        given = dict(zip(literals, map(float, watched(weights, self._limits)), strict=False))
        given = {one: own for one, own in given.items() if not own == given[-one] == 1}
        found = yield self._ganak(given)
        self._has_model = found is not None
        return Estimate.of(from_wide(found or (0, 0)), (2 + len(given)) * DOUBLE_UNIT)

    def cheapest(self) -> Jobs[Assignment | None]:
        problem = self._problem
        clauses = list(unpacked(problem.clauses))
        model = yield partial(calls.rc2, self.variables, clauses, problem.costs or ())
        return None if model is None else Assignment.of(model, problem, self._limits)

    def _ganak(self, weights: dict[int, float] | None) -> object:
        problem = self._problem
        shown = sorted(set(range(1, self.variables + 1)) - problem.hidden)
        clauses = list(unpacked(problem.clauses))
        return partial(
            calls.ganak, self.variables, clauses, weights, shown if problem.hidden else None
        )
