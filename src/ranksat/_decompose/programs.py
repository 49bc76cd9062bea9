"""Programs that build a formula's decision diagram: an order of the variables, and the steps."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .._model.netlist import Netlist, depth_first
from .._model.problem import Problem, unpacked
from .elimination import Elimination

TRUE = 1


class Program:
    """A function is twice the number of a value, plus one for its negation.

    Value 0 is false. Then come the variables, top level first, and the result of each step. A step
    conjoins two functions or, if the second number is negative, hides the level that is its `~`.
    """

    def __init__(self, variables: Sequence[int]) -> None:
        self.variables = variables
        self.steps: list[tuple[int, int]] = []
        self.result = TRUE
        self.function: dict[int, int] = {}  # of each literal
        self._top = [len(variables), *range(len(variables))]  # each value's first level
        for value, variable in enumerate(variables, 1):
            self.define(variable, 2 * value)

    def define(self, literal: int, function: int) -> None:
        self.function[literal], self.function[-literal] = function, function ^ 1

    def all_of(self, functions: Iterable[int]) -> int:
        """From the bottom up, each operand adds nodes only on top of the result so far."""
        result = TRUE
        for function in sorted(functions, key=lambda each: self._top[each // 2], reverse=True):
            result = function if result == TRUE else self._step(result, function)
        return result

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(self.function[-literal] for literal in literals) ^ 1

    def hide(self, function: int, variable: int) -> int:
        return self._step(function, ~(self.function[variable] // 2 - 1))

    def _step(self, one: int, other: int) -> int:
        self.steps.append((one, other))
        self._top.append(min(self._top[each // 2] for each in (one, other) if each >= 0))
        return 2 * len(self._top) - 2


def along_gates(netlist: Netlist, variables: int) -> list[Program]:
    """The inputs in depth-first order, which keeps each module together. The best comes first."""
    readers = Counter(abs(each) for gate in netlist.gates.values() for each in gate.inputs)
    weight: dict[int, float] = {}  # the inputs below a gate, each as often as it is reached
    for variable, gate in netlist.gates.items():
        weight[variable] = min(sum(weight.get(abs(each), 1) for each in gate.inputs), 1e300)

    def heaviest_first(variable: int) -> Any:
        return -weight.get(variable, 1), variable

    def shared_inputs_first(variable: int) -> Any:
        return variable in weight or readers[variable] < 2, heaviest_first(variable)

    return [_gate_by_gate(netlist, variables, key) for key in (heaviest_first, shared_inputs_first)]


def _gate_by_gate(netlist: Netlist, variables: int, key: Callable[[int], Any]) -> Program:
    gates = netlist.gates
    roots = {abs(literal) for clause in netlist.others for literal in clause}
    needed = depth_first(gates, roots, lambda inputs: sorted(inputs, key=key))
    everything = dict.fromkeys([*needed, *range(1, variables + 1)])
    program = Program([each for each in everything if each not in gates])
    for variable in filter(gates.__contains__, needed):
        program.define(gates[variable].output, program.any_of(gates[variable].inputs))
    program.result = program.all_of([program.any_of(clause) for clause in netlist.others])
    return program


def along_elimination(problem: Problem, elimination: Elimination) -> Program:
    """Conjoin up the elimination tree, and hide each variable once all its clauses are in."""
    children: list[list[int]] = [[] for _ in range(problem.variables + 1)]  # the roots come last
    for vertex in elimination.order:
        children[elimination.parent[vertex]].append(vertex)
    levels, pending = [], list(children[-1])
    while pending:
        levels.append(pending.pop())
        pending += children[levels[-1]]
    program = Program([vertex + 1 for vertex in levels])
    level_of = {vertex + 1: level for level, vertex in enumerate(levels)}
    clauses_at: list[list[list[int]]] = [[] for _ in children]
    for clause in unpacked(problem.clauses):
        clauses_at[max(map(abs, clause), key=level_of.__getitem__, default=0) - 1].append(clause)
    results: dict[int, int] = {}
    for vertex in (*reversed(levels), -1):
        own = program.all_of([program.any_of(clause) for clause in clauses_at[vertex]])
        results[vertex] = program.all_of([own, *map(results.pop, children[vertex])])
        if vertex + 1 in problem.hidden:
            results[vertex] = program.hide(results[vertex], vertex + 1)
    program.result = results[-1]
    return program
