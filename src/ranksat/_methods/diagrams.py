"""Decision diagrams: the method for circuits such as fault trees, and for narrow projections."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._decompose.elimination import min_fill
from .._decompose.programs import Program, along_elimination, along_gates
from .._model.netlist import find_gates
from .._model.problem import unpacked
from .._runtime.limits import Limits
from .._values.semiring import Value
from .method import Forecast, Method, Outcome, Status, Task, Turn

_LEAST_WORK_PER_SIZE = 2_000  # what making the programs costs
_MOST_LEVELS = 20_000  # the core's limit
_LEAST_BINARY = 0.5  # of the clauses: those of gates mostly have two literals
_MOST_OTHERS = 0.08  # of the clauses outside any gate, past which this is no circuit
_WIDEST = 64  # the treewidth up to which a projection's diagrams may stay small
_LATER_PROGRAMS = 0.25  # of the work of the one before
# Diagrams grow towards the end of a program, so one that stalls early will not get there.
_LARGEST_SHARE, _LEAST_SHARE = 4.0, 0.5


class Diagrams(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._builders: list[_Builder] = []

    @staticmethod
    def suits(task: Task[Any]) -> bool:
        return task.given is None and task.problem.costs is None

    def forecast(self) -> Forecast:
        share = 1.0
        if self._builders:
            progress = max(builder.progress for builder in self._builders)
            share = max(_LARGEST_SHARE * progress, _LEAST_SHARE)
        return Forecast(least=_LEAST_WORK_PER_SIZE * self._task.problem.size, share=share)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        if not self._builders:
            fitting = (
                each for each in self._programs(limits) if len(each.variables) <= _MOST_LEVELS
            )
            self._builders = list(map(_Builder, fitting))
        for rank, builder in enumerate(self._builders):
            budget = int(turn.budget * _LATER_PROGRAMS**rank)
            if builder.advance(budget, limits.share(len(self._builders))):
                circuit = builder.record(task, limits)
                self._builders.clear()
                return task.answer_of(circuit, (), limits)
        return Status.ADVANCED if self._builders else Status.CANNOT

    def _programs(self, limits: Limits) -> list[Program]:
        problem = self._task.problem
        if problem.hidden:
            edges = _core.primal_edges(
                problem.clauses, _WIDEST * problem.variables // 4, limits.meter()
            )
            if edges is None:
                return []
            elimination = min_fill(
                problem.variables, edges, self._task.run.options.seed, limits, _WIDEST
            )
            if (elimination.treewidth or 0) > _WIDEST:
                return []
            limits.spend(_LEAST_WORK_PER_SIZE * problem.size)
            return [along_elimination(problem, elimination)]
        if problem.clauses.lengths().count(2) < _LEAST_BINARY * len(problem.clauses):
            return []
        limits.spend(_LEAST_WORK_PER_SIZE * problem.size // 2)
        netlist = find_gates(list(unpacked(problem.clauses)), self._task.semiring.is_neutral)
        if len(netlist.others) > _MOST_OTHERS * len(problem.clauses):
            return []
        return along_gates(netlist, problem.variables)


class _Builder:
    """Runs a program a little at a time."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._core = _core.Diagrams(len(program.variables))
        self._values = [0, *map(self._core.variable, range(len(program.variables)))]
        self._done = 0  # steps

    @property
    def progress(self) -> float:
        return self._done / max(len(self._program.steps), 1)

    def advance(self, budget: int, limits: Limits) -> bool:
        """Returns whether the diagram is finished."""
        core, meter = self._core, limits.meter()
        core.spare_bytes = limits.allowance()
        for one, other in self._program.steps[self._done :]:
            if other < 0:
                result = core.hide(self._diagram(one), ~other, budget, meter)
            else:
                result = core.conjoin(self._diagram(one), self._diagram(other), budget, meter)
            if result is None:
                return False
            self._values.append(result)
            self._done += 1
        return True

    def record(self, task: Task[Any], limits: Limits) -> _core.Circuit:
        tracked = task.tracked(task.problem.variables)
        circuit = _core.Circuit(tracked)
        gates: list[int] = []  # of each level's two literals
        for variable in self._program.variables:
            if variable in task.problem.hidden:
                gates += 1, 0  # it counts once
            else:
                gates += (2 * variable, 2 * variable + 1) if tracked[variable - 1] else (1, 1)
        root = self._diagram(self._program.result)
        circuit.root = self._core.record(root, circuit, gates, limits.meter())
        return circuit

    def _diagram(self, function: int) -> int:
        return self._values[function // 2] ^ function % 2
