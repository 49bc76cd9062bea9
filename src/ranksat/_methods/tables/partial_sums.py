"""Parity and linear constraints as they were stated, with their partial sums as the states."""

from __future__ import annotations

from typing import Any

from ... import _core
from ..._model.constraints import Constraint, Linear
from ..._model.problem import unpacked
from ..._runtime.limits import Limits
from ..._values.costs import Assignment, Cheapest
from ..method import UNLIMITED, Answer, Forecast, Method, Outcome, Status, Task, Turn
from .lines import Line, can_follow, line_for, orders

_WORK_PER_TERM = 3_000  # of planning the lines
_MOST_WORDS = 32  # of a state; with more constraints open at once, the states are countless
_WORK_PER_STATE = 60
_STEADY = 1.1  # growth of the states from one variable to the next, below which they level off
_LAGGING = 4  # a line with this many times the work left of the best one gets no turn


class PartialSums(Method[Any]):
    def __init__(self, task: Task[Any]) -> None:
        self._task = task
        self._walks: list[_Walk] = []
        self._variables = 0  # with those that pay for soft clauses
        self._prices: list[int] = []

    @staticmethod
    def suits(task: Task[Any]) -> bool:
        stated = task.problem.stated
        return (
            stated is not None
            and not task.problem.hidden
            and all(map(can_follow, stated.constraints))
        )

    def forecast(self) -> Forecast:
        steady = [walk.remaining for walk in self._walks if walk.is_steady]
        if steady:
            return Forecast(min(steady), is_under_way=True)
        return Forecast(least=_WORK_PER_TERM * self._task.problem.variables, share=2)

    def work(self, turn: Turn) -> Outcome[Any]:
        if not self._walks:
            with turn.limits.stage("decompose"):
                lines = self._lines(turn.limits)
            if lines is None:
                return Answer(None)
            self._walks = [_Walk(line) for line in lines if line.words <= _MOST_WORDS]
        if not self._walks:
            return Status.CANNOT
        limits, ledger = turn.limits.metered()
        while ledger.work < turn.budget:
            walk = min(self._walks, key=lambda each: each.priority)
            if walk.step(limits):
                return Answer(self._value(walk, limits))
        return Status.ADVANCED

    def _lines(self, limits: Limits) -> list[Line] | None:
        """None if there is no model."""
        problem, stated = self._task.problem, self._task.problem.stated
        assert stated is not None
        own = [at for at in range(len(problem.clauses)) if at not in stated.encoding]
        clauses, self._prices = (
            problem.select(own, limits).rewrite([], [], limits)[0].relaxed(limits)
        )
        self._variables = clauses.variables
        if 0 in clauses.length_counts():
            return None
        constraints: list[Constraint] = [*stated.constraints]
        constraints += (
            Linear(tuple((1, one) for one in each), 1, len(each)) for each in unpacked(clauses)
        )
        variables = [
            *range(1, stated.variables + 1),
            *range(problem.variables + 1, clauses.variables + 1),
        ]
        lines = []
        for order in orders(variables, constraints, self._task.run.options.seed, limits):
            line = line_for(order, constraints, limits)
            if line is None:
                return None
            limits.spend(_WORK_PER_TERM * sum(map(len, line.updates)))
            lines.append(line)
        return lines

    def _value(self, walk: _Walk, limits: Limits) -> Any:
        task = self._task
        circuit = walk.core.record(task.tracked(self._variables), limits.meter())
        task.run.steps += walk.steps
        self._walks.clear()
        walk.core = _core.PartialSums(1)  # frees its edges
        circuit.spare_bytes = limits.allowance()
        if not isinstance(task.semiring, Cheapest):
            return task.semiring.evaluate(circuit, self._prices, limits)
        best = Cheapest().evaluate(circuit, self._prices, limits)
        return None if best is None else self._with_helpers(best, limits)

    def _with_helpers(self, best: Assignment, limits: Limits) -> Assignment:
        """The assignment, with the values that it gives the encoding's variables."""
        problem = self._task.problem
        assert problem.stated is not None
        solver = _core.Solver(problem.hard_clauses(limits), limits.meter())
        if not solver.solve(best.literals(problem.stated.variables), UNLIMITED, limits.meter()):
            raise AssertionError("the constraints and their encoding disagree")
        return Assignment.of(solver.model(), problem, limits)


class _Walk:
    """The cut, on its way along one line."""

    def __init__(self, line: Line) -> None:
        self._line, self.core = line, _core.PartialSums(line.words)
        self._position = self.steps = 0
        self._recent = [1, 1, 1]  # the numbers of states

    @property
    def remaining(self) -> float:
        """If the states stay as many as they are."""
        return _WORK_PER_STATE * self.core.states * (len(self._line.order) - self._position)

    @property
    def is_steady(self) -> bool:
        return self._position > len(self._recent) and max(self._recent) <= _STEADY * self._recent[0]

    @property
    def priority(self) -> float:
        """The lowest goes next: a line that has cost little, and promises to cost little more."""
        return _WORK_PER_STATE * self.steps + self.remaining / _LAGGING

    def step(self, limits: Limits) -> bool:
        """Returns whether the line has ended."""
        line, at = self._line, self._position
        flips = [line.flips[at] >> 64 * word & 2**64 - 1 for word in range(line.words)]
        self.steps += self.core.states
        self.core.spare_bytes = limits.allowance() // 2
        limits.spend(_WORK_PER_TERM * (5 + len(line.updates[at])))
        self.core.take(line.order[at] - 1, flips, line.updates[at], limits.meter())
        self._position += 1
        self._recent = [*self._recent[1:], self.core.states]
        return self._position == len(line.order)
