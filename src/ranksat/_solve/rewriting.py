"""A costly simplification as a method: rewrite the problem, then solve what results."""

from __future__ import annotations

import math
from collections.abc import Callable

from .._methods.method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .._model.reduction import Reduction
from .._simplify.forms.form import Form
from .._simplify.rules import Freedom, Unsatisfiable
from .._values.semiring import Value

_HEIRS_SHARE = 3  # of the effort: about what the methods had that the new form has superseded


class Rewriting(Method[Value]):
    def __init__(
        self, task: Task[Value], form: Form, parts_of: Callable[[Reduction], Method[Value]]
    ) -> None:
        self._task, self._form, self._parts_of = task, form, parts_of
        self._price = form.price(task.problem)
        is_urgent = form.is_urgent or task.problem.hidden or task.problem.may_shrink_far
        self._waits_for_trees = bool(self._price) and not is_urgent  # which may end it at once
        self.outlasts_rewriting = not (form.supersedes or task.problem.constraints)
        self._parts: Method[Value] | None = None

    @property
    def suits(self) -> bool:
        return self._price < math.inf

    def forecast(self) -> Forecast:
        if self._parts is None:
            return Forecast(least=self._price)
        return self._parts.forecast()._replace(share=_HEIRS_SHARE if self._form.supersedes else 1)

    def work(self, turn: Turn) -> Outcome[Value]:
        outcome = self._rewrite(turn) if self._parts is None else self._parts.work(turn)
        return outcome.through(self._form.name) if isinstance(outcome, Answer) else outcome

    def close(self) -> None:
        if self._parts is not None:
            self._parts.close()

    def _rewrite(self, turn: Turn) -> Outcome[Value]:
        if self._waits_for_trees:
            self._waits_for_trees = False
            self._price = max(self._price, 2 * self._task.search.least_effort)
            if self._price > turn.budget:
                return Status.IDLE
        problem, semiring = self._task.problem, self._task.semiring
        turn.limits.report(self._task.activity(f"simplifying ({self._form.name})"))
        freedom = Freedom(semiring.is_removable, semiring.needs_one_optimum)
        try:
            with turn.limits.stage("simplify"):
                reduction = self._form.rewrite(problem, freedom, turn.budget, turn.limits)
        except Unsatisfiable:
            return Answer(None)
        if reduction is None:
            return Status.CANNOT
        self._parts = self._parts_of(reduction)
        self.outlasts_rewriting = True
        return Status.SUPERSEDES if self._form.supersedes else self._parts.work(turn)
