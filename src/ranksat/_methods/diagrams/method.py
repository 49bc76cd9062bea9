"""Decision diagrams: the method for circuits such as fault trees, and for narrow projections."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ... import _core
from ..._decompose.diagram import MOST_LEVELS, Diagram
from ..._decompose.programs import along_elimination
from ..._model.netlist import find_gates
from ..._model.problem import unpacked
from ..._runtime.limits import Limits
from ..._values.semiring import Value
from ..method import Forecast, Method, Outcome, Status, Task, Turn
from .modular import ModularDiagram
from .modules import modules_of

_LEAST_WORK_PER_SIZE = 2_000  # what making the programs costs
_LEAST_BINARY = 0.5  # of the clauses: those of gates mostly have two literals
MOST_OTHERS = 0.08  # of the clauses outside any gate, past which this is no circuit
_BREADTH = 0.35  # where the later orders win, another method mostly does too
# Diagrams grow towards the end of a program, so one that stalls early will not get there.
_LARGEST_SHARE, _LEAST_SHARE = 4.0, 0.5


class Diagrams(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._diagram: Diagram | ModularDiagram | None = None
        self._recorder = _Recorder(task)

    @property
    def suits(self) -> bool:
        return self._task.given is None and self._task.problem.costs is None

    def forecast(self) -> Forecast:
        problem = self._task.problem
        least = _LEAST_WORK_PER_SIZE * problem.size
        if self._diagram:
            share = max(_LARGEST_SHARE * self._diagram.progress, _LEAST_SHARE)
            return Forecast(least=least, share=share)
        if problem.hidden:
            return Forecast(least=least)
        # What is no circuit is soon turned away, and many circuits need only their first turn.
        return Forecast(least=least // 2, share=_LARGEST_SHARE)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        start = self._for_projection if task.problem.hidden else self._for_circuit
        diagram = self._diagram = self._diagram or start(limits)
        if diagram is None:
            return Status.CANNOT
        if not diagram.advance(turn.budget, limits):
            return Status.ADVANCED
        if isinstance(diagram, Diagram):
            self._recorder.record_whole(diagram, limits)
        self._diagram = diagram = None  # its memory is free for the evaluation
        return task.answer_of(self._recorder.circuit, (), limits)

    def _for_projection(self, limits: Limits) -> Diagram | None:
        problem = self._task.problem
        limits.spend(_LEAST_WORK_PER_SIZE * problem.size)
        program = along_elimination(problem, self._task.run.options.seed, limits)
        return Diagram(program) if program and len(program.variables) <= MOST_LEVELS else None

    def _for_circuit(self, limits: Limits) -> ModularDiagram | None:
        problem = self._task.problem
        if problem.clauses.length_counts().get(2, 0) < _LEAST_BINARY * len(problem.clauses):
            return None
        limits.spend(_LEAST_WORK_PER_SIZE * problem.size // 2)
        netlist = find_gates(
            list(unpacked(problem.clauses)), self._task.semiring.is_neutral, limits
        )
        if len(netlist.others) > MOST_OTHERS * len(problem.clauses):
            return None
        modules, recorder = modules_of(netlist, problem.variables, limits), self._recorder

        def on_module(output: int, diagram: Diagram, limits: Limits) -> None:
            if output == modules.modules[-1].output:
                recorder.record_whole(diagram, limits, modules.unused)
            else:
                recorder.record_module(output, diagram, limits)

        return ModularDiagram(modules, on_module, _BREADTH)


class _Recorder:
    """Copies finished diagrams into one circuit."""

    def __init__(self, task: Task[Any]) -> None:
        self._task = task
        self._modules: dict[int, tuple[int, int]] = {}  # the gates for true and for false

    @cached_property
    def _tracked(self) -> list[bool]:
        return self._task.tracked(self._task.problem.variables)

    @cached_property
    def circuit(self) -> _core.Circuit:
        return _core.Circuit(self._tracked)

    def record_module(self, output: int, diagram: Diagram, limits: Limits) -> None:
        if_true = self._record(diagram, diagram.root, limits)
        self._modules[output] = if_true, self._record(diagram, diagram.root ^ 1, limits)

    def record_whole(self, diagram: Diagram, limits: Limits, unused: Sequence[int] = ()) -> None:
        circuit = self.circuit
        circuit.root = self._record(diagram, diagram.root, limits)
        for variable in unused:
            circuit.root = circuit.add(0, circuit.root, circuit.add(*self._gates(variable), 1))

    def _record(self, diagram: Diagram, function: int, limits: Limits) -> int:
        gates = [gate for variable in diagram.variables for gate in self._gates(variable)]
        return diagram.core.record(function, self.circuit, gates, limits.meter())

    def _gates(self, variable: int) -> tuple[int, int]:
        if variable in self._modules:
            return self._modules[variable]
        if variable in self._task.problem.hidden:
            return 1, 0  # it counts once
        return (2 * variable, 2 * variable + 1) if self._tracked[variable - 1] else (1, 1)
