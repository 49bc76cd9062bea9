"""Decision diagrams: the method for circuits such as fault trees, and for narrow projections."""

from __future__ import annotations

from typing import Any

from ... import _core
from ..._decompose.diagram import MOST_LEVELS, Diagram
from ..._decompose.programs import Program, along_elimination, along_gates
from ..._model.netlist import find_gates
from ..._model.problem import unpacked
from ..._runtime.limits import Limits
from ..._values.semiring import Value
from ..method import Forecast, Method, Outcome, Status, Task, Turn

_LEAST_WORK_PER_SIZE = 2_000  # what making the programs costs
_LEAST_BINARY = 0.5  # of the clauses: those of gates mostly have two literals
_MOST_OTHERS = 0.08  # of the clauses outside any gate, past which this is no circuit
_LATER_PROGRAMS = 0.25  # of the work of the one before
# Diagrams grow towards the end of a program, so one that stalls early will not get there.
_LARGEST_SHARE, _LEAST_SHARE = 4.0, 0.5


class Diagrams(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._diagrams: list[Diagram] = []

    @staticmethod
    def suits(task: Task[Any]) -> bool:
        return task.given is None and task.problem.costs is None

    def forecast(self) -> Forecast:
        share = 1.0
        if self._diagrams:
            progress = max(diagram.progress for diagram in self._diagrams)
            share = max(_LARGEST_SHARE * progress, _LEAST_SHARE)
        return Forecast(least=_LEAST_WORK_PER_SIZE * self._task.problem.size, share=share)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        if not self._diagrams:
            fitting = (
                each for each in self._programs(limits) if len(each.variables) <= MOST_LEVELS
            )
            self._diagrams = list(map(Diagram, fitting))
        for rank, diagram in enumerate(self._diagrams):
            budget = int(turn.budget * _LATER_PROGRAMS**rank)
            if diagram.advance(budget, limits.share(len(self._diagrams))):
                circuit = _recorded(diagram, task, limits)
                self._diagrams.clear()
                return task.answer_of(circuit, (), limits)
        return Status.ADVANCED if self._diagrams else Status.CANNOT

    def _programs(self, limits: Limits) -> list[Program]:
        problem = self._task.problem
        if problem.hidden:
            limits.spend(_LEAST_WORK_PER_SIZE * problem.size)
            program = along_elimination(problem, self._task.run.options.seed, limits)
            return [program] if program else []
        if problem.clauses.length_counts().get(2, 0) < _LEAST_BINARY * len(problem.clauses):
            return []
        limits.spend(_LEAST_WORK_PER_SIZE * problem.size // 2)
        netlist = find_gates(list(unpacked(problem.clauses)), self._task.semiring.is_neutral)
        if len(netlist.others) > _MOST_OTHERS * len(problem.clauses):
            return []
        return along_gates(netlist, problem.variables)


def _recorded(diagram: Diagram, task: Task[Any], limits: Limits) -> _core.Circuit:
    tracked = task.tracked(task.problem.variables)
    circuit = _core.Circuit(tracked)
    gates: list[int] = []  # of each level's two literals
    for variable in diagram.variables:
        if variable in task.problem.hidden:
            gates += 1, 0  # it counts once
        else:
            gates += (2 * variable, 2 * variable + 1) if tracked[variable - 1] else (1, 1)
    circuit.root = diagram.core.record(diagram.root, circuit, gates, limits.meter())
    return circuit
