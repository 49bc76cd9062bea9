"""The chance of each gate, in the parts of a formula that are circuits with free outputs.

Such a part counts at once, as all its gates go. But a gate's chance depends only on the gates below
it, so one diagram for each output gives them all.
"""

from collections.abc import Set
from contextlib import suppress
from fractions import Fraction
from math import prod

from .. import _core
from .._decompose.diagram import Diagram
from .._methods.diagrams.modular import ModularDiagram
from .._methods.diagrams.modules import Module, Modules, below
from .._model.netlist import find_gates
from .._model.problem import Part, Problem, code_of, unpacked
from .._runtime.limits import Limits
from .._simplify.rules import simplify
from .weighting import Weighting

_BREADTH = 0.5  # as in modular.py


class Signals:
    """No gate may be a kept variable, or equal to one."""

    def __init__(self, problem: Problem, kept: Set[int], limits: Limits) -> None:
        self._reduction = reduction = simplify(problem, limits)
        inputs = {abs(reduction.representative(each)) for each in kept}
        self._gates: dict[int, list[int]] = {}  # as a module has them
        self._negated: set[int] = set()  # the variables that are the opposite of their gate
        for part in reduction.parts:
            if not (part.problem.hidden or part.problem.constraints):
                self._add(part, inputs, limits)
        self._circuit = _core.Circuit([True] * problem.variables)
        self._inputs: dict[int, list[int]] = {}  # of each finished gate's diagram
        read = {abs(one) for own in self._gates.values() for one in own}
        self._outputs = [each for each in self._gates if each not in read]  # that are left
        self._diagram: ModularDiagram | None = None  # of the last of them

    @property
    def is_open(self) -> bool:
        return bool(self._outputs)

    @property
    def variables(self) -> frozenset[int]:
        """Those whose chance is known so far."""
        equal = (each for each, one in self._reduction.equal.items() if abs(one) in self._inputs)
        return frozenset(self._inputs).union(equal)

    def advance(self, budget: int, limits: Limits) -> None:
        limits, ledger = limits.metered()
        while self._outputs and ledger.work < budget:
            if self._diagram is None:
                cone = Module(self._outputs[-1], below(self._gates, self._outputs[-1], {}, limits))
                self._diagram = ModularDiagram(Modules([cone], []), self._record, _BREADTH)
            with suppress(MemoryError):  # then this output is left to the other ways
                if not self._diagram.advance(budget - ledger.work, limits):
                    return
            self._outputs.pop()
            self._diagram = None

    def chances(self, weighting: Weighting, limits: Limits) -> dict[int, Fraction]:
        """Of each variable, that it is true. No weight may be negative, and the total not zero."""
        weights, reduction = weighting.integers(limits), self._reduction
        for variable, image in reduction.equal.items():
            for sign in (1, -1):
                weights[code_of(sign * image)] *= weights[code_of(sign * variable)]
        self._circuit.spare_bytes = limits.allowance()
        valuation = _core.NaturalValuation(self._circuit, weights, limits.meter())
        totals, chances = valuation.derivatives(limits.meter()), {}
        for gate, inputs in self._inputs.items():
            limits.check()
            whole = prod(weights[2 * each - 2] + weights[2 * each - 1] for each in inputs)
            true = -gate if gate in self._negated else gate
            chances[true] = Fraction(totals[code_of(gate)], whole)
            chances[-true] = 1 - chances[true]
        return {each: chances[reduction.representative(each)] for each in self.variables}

    def _add(self, part: Part, inputs: Set[int], limits: Limits) -> None:
        outer = [0, *part.variables, *(-each for each in reversed(part.variables))]
        clauses = [[outer[one] for one in each] for each in unpacked(part.problem.clauses)]
        gates, others = find_gates(clauses, lambda each: each not in inputs, limits)
        if not others:
            self._negated.update(each for each, gate in gates.items() if gate.output < 0)
            for variable, (_, read) in gates.items():
                self._gates[variable] = [-one if abs(one) in self._negated else one for one in read]

    def _record(self, output: int, diagram: Diagram, limits: Limits) -> None:
        """The root is the sum of each gate's literal times its function."""
        circuit, inputs = self._circuit, list(diagram.variables)
        literals = [2 * each + sign for each in inputs for sign in (0, 1)]
        for gate in below(self._gates, output, {}, limits).keys() - self._inputs.keys():
            function = diagram.core.record(diagram.of(gate), circuit, literals, limits.meter())
            circuit.root = circuit.add(circuit.root, 2 * gate, function)
            self._inputs[gate] = inputs
