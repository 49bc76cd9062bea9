"""A simplified problem as one method: solve each independent part, and combine their values."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from typing import cast

from .. import _core
from .._methods.method import UNLIMITED, Answer, Forecast, Method, Outcome, Status, Turn
from .._model.problem import Problem
from .._model.reduction import Reduction
from .._model.solution import Assignment
from .._runtime.errors import LimitError
from .._runtime.limits import Limits
from .._runtime.threads import run_all
from .._values.semiring import Semiring, Value

_WORTH_THREADS = 1_000  # the size of all parts together, from which they run side by side
_DOMINANT = 0.7  # a part with this share of the size gets all threads instead
_GRACE_SECONDS = 0.25  # past a limit, to find any assignment for the parts that have none


class _Settled(Exception):
    """One part decides the outcome for all."""


class Parts(Method[Value]):
    def __init__(
        self,
        reduction: Reduction,
        semiring: Semiring[Value],
        solver_for: Callable[[Problem, Semiring[Value]], Method[Value]],
    ) -> None:
        self._reduction, self._semiring, self._solver_for = reduction, semiring, solver_for
        self._semirings = semiring.narrowed(reduction)
        self._solvers: dict[int, Method[Value]] = {}  # of the parts that are under way
        self._values: dict[int, Value] = {}
        self._by: dict[int, tuple[str, ...]] = {}
        sizes = [part.problem.size for part in reduction.parts]
        self._is_even = sum(sizes) > _WORTH_THREADS and max(sizes) < _DOMINANT * sum(sizes)
        self._is_settled = False

    def forecast(self) -> Forecast:
        forecasts = [solver.forecast() for solver in self._solvers.values()]
        if not forecasts:
            return Forecast()
        # The parts come smallest first, so those that have not begun will take no less.
        scale = (len(self._semirings) - len(self._values)) / len(forecasts)
        work = scale * sum(each.work for each in forecasts)
        guess = scale * sum(each.guess for each in forecasts)
        is_under_way = work < math.inf and all(each.is_under_way for each in forecasts)
        threads = sum(each.threads for each in forecasts)
        return Forecast(work, is_under_way, threads=threads, guess=guess)

    def work(self, turn: Turn) -> Outcome[Value]:
        unsolved = [index for index in range(len(self._semirings)) if index not in self._values]
        lanes = max(min(turn.threads, len(unsolved)), 1) if self._is_even else 1
        limits, ledger = turn.limits.metered()
        with turn.limits.stage("evaluate"):

            def advance(index: int, own: Limits) -> None:
                left = turn.budget if turn.budget == UNLIMITED else turn.budget - ledger.work
                if left > 0:
                    self._advance(
                        index, Turn(left, turn.threads // lanes, own, turn.is_side_by_side)
                    )

            try:
                run_all(advance, unsolved, lanes, limits)
            except _Settled as settled:
                self._is_settled = True
                outcome: Outcome[Value] = settled.args[0]
                return outcome
            if len(self._values) < len(self._semirings):
                return Status.ADVANCED
            self._is_settled = True
            values = [self._values[index] for index in range(len(self._values))]
            by = dict.fromkeys(name for index in sorted(self._by) for name in self._by[index])
            return Answer(self._semiring.combine(self._reduction, values, limits), tuple(by))

    def close(self) -> None:
        for solver in self._solvers.values():
            solver.close()
        if self._semiring.needs_one_optimum and not self._is_settled:
            with suppress(LimitError, MemoryError):
                self._keep_best(Limits(_GRACE_SECONDS))

    def _advance(self, index: int, turn: Turn) -> None:
        if index not in self._solvers:
            problem = self._reduction.parts[index].problem
            self._solvers[index] = self._solver_for(problem, self._semirings[index])
        outcome = self._solvers[index].work(turn)
        if isinstance(outcome, Answer) and outcome.value is not None:
            self._values[index], self._by[index] = outcome.value, outcome.by
            self._solvers.pop(index).close()
        elif isinstance(outcome, Answer) or outcome is Status.CANNOT:
            raise _Settled(outcome)

    def _keep_best(self, limits: Limits) -> None:
        """A limit was reached: put together the best assignments that the parts know."""
        values = []
        for part, semiring in zip(self._reduction.parts, self._semirings, strict=True):
            value = semiring.best or cast(Value | None, _any_assignment(part.problem, limits))
            if value is None:
                return
            values.append(value)
        self._semiring.combine(self._reduction, values, limits)


def _any_assignment(problem: Problem, limits: Limits) -> Assignment | None:
    from .._simplify.encoding import without_constraints

    solver = _core.Solver(without_constraints(problem, limits).hard_clauses(limits), limits.meter())
    if not solver.solve([], UNLIMITED, limits.meter()):
        return None
    return Assignment.of(solver.model(), problem, limits)
