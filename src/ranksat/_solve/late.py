"""A method whose file is loaded only once a part has resisted the quick methods."""

from __future__ import annotations

from typing import Any

from .._methods.method import Forecast, Method, Outcome, Status, Task, Turn
from .._runtime.deferred import Deferred

_LEAST_WORK_PER_SIZE = 150  # no method has a use for a smaller effort


class Late:
    """Stands in the list of methods for the class of this name, in this file of `_methods`."""

    def __init__(
        self,
        file: str,
        name: str,
        effort: int,
        is_for_maxsat: bool = False,
        outlasts_rewriting: bool = False,
    ) -> None:
        self.effort = effort  # from which it is loaded
        self.outlasts_rewriting = outlasts_rewriting
        self._is_for_maxsat = is_for_maxsat  # then nothing else loads it
        self._module, self._name = Deferred(f"ranksat._methods.{file}"), name

    def suits(self, task: Task[Any]) -> bool:
        return not self._is_for_maxsat or task.semiring.needs_one_optimum

    def __call__(self, task: Task[Any]) -> Method[Any]:
        return _Waiting(self, task)

    def load(self, task: Task[Any]) -> Method[Any] | None:
        kind = getattr(self._module, self._name)
        return kind(task) if kind.suits(task) else None


class _Waiting(Method[Any]):
    def __init__(self, late: Late, task: Task[Any]) -> None:
        self._late, self._task = late, task
        self.outlasts_rewriting = late.outlasts_rewriting
        self._method: Method[Any] | None = None
        self._forecast = Forecast(least=max(late.effort, _LEAST_WORK_PER_SIZE * task.problem.size))

    def forecast(self) -> Forecast:
        return self._method.forecast() if self._method else self._forecast

    def work(self, turn: Turn) -> Outcome[Any]:
        if self._method is not None:
            return self._method.work(turn)
        self._method = self._late.load(self._task)
        if self._method is None:
            return Status.CANNOT
        wanted = self._method.forecast()
        if wanted.least > turn.budget:
            return Status.IDLE
        return self._method.work(turn._replace(budget=int(wanted.share * turn.budget)))

    def close(self) -> None:
        if self._method is not None:
            self._method.close()
