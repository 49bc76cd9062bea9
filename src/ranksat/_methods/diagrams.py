"""Decision diagrams, built gate by gate: the method for circuits such as fault trees.

The tree is the line of the circuit's inputs in depth-first order, which keeps each module
together. No one way to order the inputs of a gate is best, so several take turns.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterable
from typing import Any

from .. import _core
from .._decompose.netlist import Netlist, depth_first, find_gates
from .._model.problem import unpacked
from .._runtime.limits import Limits
from .._values.semiring import Value
from .method import Answer, Forecast, Method, Outcome, Status, Task, Turn

_LEAST_WORK_PER_SIZE = 1_500  # what finding the gates costs
_MOST_INPUTS = 20_000  # the core's limit
_MOST_OTHERS = 0.25  # of the clauses outside any gate, past which this is no circuit
_LEAST_BINARY = 0.5  # of the clauses: those of gates mostly have two literals
_SHARES_OF_ORDERS = (0.8, 0.2)  # of a turn
# Diagrams grow towards the top of a circuit. One that stalls further down will not get there.
_NEAR_THE_END = 0.9  # of the conjunctions
_LARGE_SHARE, _FAINT_SHARE = 3.0, 0.15
_TRUE = 1  # as a function of the core; its lowest bit negates it


class Diagrams(Method[Value]):
    outlasts_rewriting = True

    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._builders: list[_Builder] = []

    @staticmethod
    def suits(task: Task[Any]) -> bool:
        problem = task.problem
        return task.given is None and problem.costs is None and not problem.hidden

    def forecast(self) -> Forecast:
        share = 1.0
        if self._builders:
            is_near = max(each.progress for each in self._builders) > _NEAR_THE_END
            share = _LARGE_SHARE if is_near else _FAINT_SHARE
        return Forecast(least=_LEAST_WORK_PER_SIZE * self._task.problem.size, share=share)

    def work(self, turn: Turn) -> Outcome[Value]:
        task, limits = self._task, turn.limits
        self._builders = self._builders or self._first_builders(limits)
        if not self._builders:
            return Status.CANNOT
        for builder, share in zip(self._builders, _SHARES_OF_ORDERS, strict=True):
            if builder.advance(int(share * turn.budget), limits.share(len(self._builders))):
                circuit = builder.record(task.tracked(task.problem.variables), limits)
                self._builders.clear()
                task.run.steps += len(circuit)
                circuit.spare_bytes = limits.allowance()
                return Answer(task.semiring.evaluate(circuit, (), limits))
        return Status.ADVANCED

    def _first_builders(self, limits: Limits) -> list[_Builder]:
        problem = self._task.problem
        if problem.clauses.lengths().count(2) < _LEAST_BINARY * len(problem.clauses):
            return []
        limits.spend(_LEAST_WORK_PER_SIZE * problem.size)
        netlist = find_gates(list(unpacked(problem.clauses)), self._task.semiring.is_neutral)
        is_circuit = len(netlist.others) <= _MOST_OTHERS * len(problem.clauses)
        if not is_circuit or problem.variables - len(netlist.gates) > _MOST_INPUTS:
            return []
        return [_Builder(netlist, problem.variables, each) for each in _arrangements(netlist)]


_Arrangement = Callable[[Iterable[int]], list[int]]


def _arrangements(netlist: Netlist) -> list[_Arrangement]:
    readers = Counter(abs(each) for gate in netlist.gates.values() for each in gate.inputs)
    weight: dict[int, float] = {}  # the inputs below a gate, each as often as it is reached
    for variable, gate in netlist.gates.items():
        weight[variable] = min(sum(weight.get(abs(each), 1) for each in gate.inputs), 1e300)

    def by(key: Callable[[int], Any]) -> _Arrangement:
        return lambda inputs: sorted(inputs, key=lambda each: (key(each), each))

    def is_shared_input(variable: int) -> bool:
        return variable not in weight and readers[variable] > 1

    return [
        by(lambda each: -weight.get(each, 1)),
        by(lambda each: (not is_shared_input(each), -weight.get(each, 1))),
    ]


class _Builder:
    """The diagram of the whole formula under one order, built a little at a time."""

    def __init__(self, netlist: Netlist, variables: int, arrange: _Arrangement) -> None:
        self._netlist = netlist
        roots = {abs(literal) for clause in netlist.others for literal in clause}
        self._needed = depth_first(netlist.gates, roots, arrange)
        everything = dict.fromkeys([*self._needed, *range(1, variables + 1)])
        self._inputs = [each for each in everything if each not in netlist.gates]
        self._core = _core.Diagrams(len(self._inputs))
        self._steps = self._build()
        self._pending = next(self._steps, None)  # the two functions to conjoin next
        self._done = 0
        self._conjunctions = sum(
            len(each.inputs) for each in map(netlist.gates.get, self._needed) if each
        )
        self._conjunctions += sum(len(clause) + 1 for clause in netlist.others)

    @property
    def progress(self) -> float:
        return self._done / max(self._conjunctions, 1)

    def advance(self, budget: int, limits: Limits) -> bool:
        """Returns whether the diagram is finished."""
        meter = limits.meter()
        self._core.spare_bytes = limits.allowance()
        while self._pending is not None:
            conjunction = self._core.conjoin(*self._pending, budget, meter)
            if conjunction is None:
                return False
            self._done += 1
            try:
                self._pending = self._steps.send(conjunction)
            except StopIteration:
                self._pending = None
        return True

    def record(self, tracked: list[bool], limits: Limits) -> _core.Circuit:
        circuit = _core.Circuit(tracked)
        gates = [
            2 * each + sign if tracked[each - 1] else 1 for each in self._inputs for sign in (0, 1)
        ]
        circuit.root = self._core.record(self._root, circuit, gates, limits.meter())
        return circuit

    def _build(self) -> Generator[tuple[int, int], int, None]:
        gates = self._netlist.gates
        function: dict[int, int] = {}  # of each literal
        top: dict[int, int] = {}  # of each variable: the first level that it depends on
        for level, variable in enumerate(self._inputs):
            function[variable], top[variable] = self._core.variable(level), level
            function[-variable] = function[variable] ^ 1

        def none_of(literals: list[int]) -> Generator[tuple[int, int], int, int]:
            """From the bottom up, each operand adds nodes only on top of the result so far."""
            result = _TRUE
            for literal in sorted(literals, key=lambda each: top[abs(each)], reverse=True):
                result = yield result, function[-literal]
            return result

        for variable in filter(gates.__contains__, self._needed):
            output, inputs = gates[variable]
            function[-output] = yield from none_of(inputs)
            function[output] = function[-output] ^ 1
            top[variable] = min(top[abs(each)] for each in inputs)
        self._root = _TRUE
        tops = [min((top[abs(each)] for each in own), default=0) for own in self._netlist.others]
        for _, clause in sorted(zip(tops, self._netlist.others, strict=True), reverse=True):
            is_false = yield from none_of(clause)
            self._root = yield self._root, is_false ^ 1
