"""A solve that can be paused, so that a caller can let several take turns."""

from __future__ import annotations

from typing import Generic

from .._methods.method import Answer, Status, Turn
from .._model.problem import Problem
from .._model.tree import Tree
from .._runtime.run import Run
from .._values.semiring import Semiring, Value
from .solver import Solver


class Attempt(Generic[Value]):
    def __init__(
        self, problem: Problem, semiring: Semiring[Value], run: Run, tree: Tree | None = None
    ) -> None:
        self.solver, self._run = Solver(run), run
        self._method = self.solver.method_for(problem, semiring, tree)
        self.answer: Answer[Value] | None = Answer(None) if self._method is None else None
        if self.answer:
            self.solver.noted(self.answer)
        self.spent = 0

    @property
    def is_open(self) -> bool:
        """Has it neither answered nor run out of memory?"""
        return self._method is not None

    @property
    def remaining(self) -> float:
        """The forecast of the work that is left; infinite if there is none."""
        return 0 if self._method is None else self._method.forecast().work

    def advance(self, budget: int) -> None:
        if self._method is None:
            return
        limits, ledger = self._run.limits.metered()
        outcome = self._method.work(Turn(budget, self._run.options.cores, limits))
        self.spent += ledger.work
        if isinstance(outcome, Answer):
            self.answer = outcome
            self.solver.noted(outcome)
        if isinstance(outcome, Answer) or outcome is Status.CANNOT:
            self.close()

    def close(self) -> None:
        if self._method is not None:
            self._method.close()
        self._method = None
