"""The chance of each gate, in the parts of a formula that are circuits.

A count leaves their gates out. But an output's diagram comes with those of all gates below it. The
clauses outside any gate, such as an asserted top event, are the condition of each chance.
"""

from collections import defaultdict
from collections.abc import Iterator, Set
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from .. import _core
from .._decompose.diagram import Diagram
from .._methods.diagrams.method import MOST_OTHERS
from .._methods.diagrams.modular import ModularDiagram
from .._methods.diagrams.modules import Module, Modules, as_gates, below
from .._methods.method import UNLIMITED
from .._model.netlist import find_gates
from .._model.problem import Part, Problem, code_of, unpacked
from .._runtime.limits import Limits
from .._simplify.rules import simplify
from .._values.answers import TOLERANCE, WIDE_UNIT
from .._values.numbers import to_wide
from .weighting import Weighting

_BREADTH = 0.5  # as in modular.py
_STEP = 2**25  # of work on a diagram
_ERROR = TOLERANCE / 8  # of a chance, of its opposite, and of their difference


class Signals:
    """No weight may be negative, and the total not zero."""

    def __init__(
        self, problem: Problem, weighting: Weighting, is_exact: bool, limits: Limits
    ) -> None:
        self._limits, self._ledger = limits.metered()
        self._reduction = reduction = simplify(problem, limits)
        self._inputs = {abs(reduction.representative(each)) for each in weighting.variables}
        self._weights, self._is_exact = weighting.integers(limits), is_exact
        self._equals: dict[int, list[int]] = defaultdict(list)
        for variable in range(1, problem.variables + 1):
            self._equals[abs(reduction.representative(variable))].append(variable)
        for variable, image in reduction.equal.items():
            for sign in (1, -1):
                self._weights[code_of(sign * image)] *= self._weights[code_of(sign * variable)]
        self._wanted: set[int] = set()
        self._found: dict[int, Fraction] = {}
        self._steps = (step for part in reduction.parts for step in self._of_part(part))

    def chances(self, wanted: Set[int], budget: int) -> dict[int, Fraction]:
        """That they are true, for those of the variables that this much more work settles."""
        self._wanted = {abs(self._reduction.representative(each)) for each in wanted}
        self._found, end = {}, self._ledger.work + budget
        for _ in self._steps:
            if self._ledger.work >= end:
                break
        return {each: chance for each, chance in self._found.items() if each in wanted}

    def _of_part(self, part: Part) -> Iterator[None]:
        if part.problem.hidden or part.problem.constraints:
            return
        outer, limits = [0, *part.variables, *(-one for one in part.variables[::-1])], self._limits
        clauses = [[outer[one] for one in each] for each in unpacked(part.problem.clauses)]
        netlist = find_gates(clauses, lambda each: each not in self._inputs, limits)
        if len(netlist.others) > MOST_OTHERS * len(clauses):
            return
        gates, broken = as_gates(netlist, self._reduction.variables, limits)
        negated = {variable for variable, gate in netlist.gates.items() if gate.output < 0}
        read = {abs(one) for inputs in gates.values() for one in inputs}
        top = max(gates) + 1
        for output in [each for each in reversed(gates) if each not in read]:
            gates[top] = list({broken, output}) if netlist.others else [output]
            cone = below(gates, top, {}, limits)
            nodes = sorted({abs(one) for inputs in cone.values() for one in inputs})
            if not self._wanted.isdisjoint(nodes):
                literals = [-each if each in negated else each for each in nodes]
                with suppress(MemoryError):  # then these are left to the other ways
                    yield from self._of_cone(Module(top, cone), broken, literals)

    def _of_cone(self, cone: Module, broken: int, literals: list[int]) -> Iterator[None]:
        """Each literal stands for its variable in the cone, where all gates are disjunctions."""
        limits = self._limits
        built: list[Diagram] = []
        race = ModularDiagram(Modules([cone], []), lambda _, own, __: built.append(own), _BREADTH)
        while not race.advance(_STEP, limits):
            yield
        joint = _Joint(built[0], -broken if broken in cone.gates else None, self._weights, limits)
        for literal in literals:
            if abs(literal) in self._wanted:
                self._wanted.remove(abs(literal))
                chance = None if self._is_exact else joint.rounded(literal)
                chance = joint.exact(literal) if chance is None else chance
                for each in self._equals[abs(literal)]:
                    is_same = self._reduction.representative(each) > 0
                    self._found[each] = chance if is_same else 1 - chance
                yield


class _Joint:
    """The chances of a finished diagram's literals, given that one of them holds."""

    def __init__(
        self, diagram: Diagram, given: int | None, weights: list[int], limits: Limits
    ) -> None:
        self._diagram, self._limits = diagram, limits
        self._condition = 1 if given is None else diagram.of(given)
        pairs = [weights[2 * each - 2 : 2 * each] for each in diagram.variables]
        self._weights = [weight for pair in pairs for weight in pair]
        chances = [(to_wide(Fraction(own, sum(pair))), 1) for pair in pairs for own in pair]
        diagram.core.spare_bytes = limits.allowance()
        self._core = _core.JointChances(diagram.core, self._condition, chances)

    def rounded(self, literal: int) -> Fraction | None:
        """None if it is too near a half for the difference to have its digits."""
        found = self._core.of(self._diagram.of(literal), self._limits.meter())
        true, false = (mantissa * Fraction(2) ** exponent for (mantissa, exponent), _ in found)
        error = WIDE_UNIT * max(roundings for _, roundings in found)
        chance = true / (true + false)
        return chance if 2 * error <= _ERROR * abs(2 * chance - 1) else None

    def exact(self, literal: int) -> Fraction:
        core, function = self._diagram.core, self._diagram.of(literal)
        both = core.conjoin(self._condition, function, UNLIMITED, self._limits.meter())
        assert both is not None
        return Fraction(self._weight_of(both), self._total)

    @cached_property
    def _total(self) -> int:
        return self._weight_of(self._condition)

    def _weight_of(self, function: int) -> int:
        circuit, meter = _core.Circuit([True] * len(self._diagram.variables)), self._limits.meter()
        circuit.root = self._diagram.core.record(function, circuit, range(2, len(circuit)), meter)
        return int(circuit.sum_naturals(self._weights, meter))
