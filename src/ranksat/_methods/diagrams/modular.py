"""The diagrams of a circuit's modules, from the inside out. For each, several orders race."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ..._decompose.diagram import MOST_LEVELS, Diagram
from ..._decompose.programs import Program
from ..._runtime.limits import Limits
from .modules import Module, Modules
from .orders import Orders

_WORK_PER_SIZE = 4_000  # what Python spends on the program for one order
_FIRST_ROUND = 2  # times that, which an order gets before the next is made
_GROWTH = 1.4  # of the work from one round to the next
_PARTIALITY = 10  # how steeply a diagram's share of a round rises with its progress


class ModularDiagram:
    """`on_module` gets each module's output and finished diagram, which is then dropped.

    The variables of a diagram are those of the formula, and the outputs of inner modules.
    `breadth` is the work that each order gets, as a share of that of the one before it.
    """

    def __init__(
        self, modules: Modules, on_module: Callable[[int, Diagram, Limits], None], breadth: float
    ) -> None:
        self._waiting = modules.modules[::-1]
        self._outputs = {abs(module.output): module.output for module in modules.modules}
        self._on_module, self._breadth = on_module, breadth
        self._race: _Race | None = None

    @property
    def progress(self) -> float:
        """Of the module at hand."""
        return self._race.progress if self._race else 0

    def advance(self, budget: int, limits: Limits) -> bool:
        """Returns whether all modules are finished. Raises MemoryError if one cannot be."""
        limits, ledger = limits.metered()
        while self._waiting and ledger.work < budget:
            limits.check()
            self._race = self._race or _Race(self._waiting[-1], self._outputs, self._breadth)
            if winner := self._race.advance(budget - ledger.work, limits):
                self._race = None
                self._on_module(self._waiting.pop().output, winner, limits)
        return not self._waiting


class _Race:
    """Diagrams grow towards the end of their programs, so those that are behind get little work."""

    def __init__(self, module: Module, outputs: Mapping[int, int], breadth: float) -> None:
        self._module, self._outputs, self._breadth = module, outputs, breadth
        orders = Orders(module)
        self._untried = orders.to_try() if orders.inputs <= MOST_LEVELS else []
        self._effort = _FIRST_ROUND * _WORK_PER_SIZE * module.size
        self._diagrams: list[Diagram] = []
        self._turns: list[tuple[Diagram, int]] = []  # left in this round, each with its work

    @property
    def progress(self) -> float:
        return max((diagram.progress for diagram in self._diagrams), default=0)

    def advance(self, budget: int, limits: Limits) -> Diagram | None:
        """Gives one turn, or a part of it. Returns the diagram if that has finished."""
        if not self._turns:
            self._start_round(limits)
        diagram, work = self._turns.pop()
        if work > budget:
            self._turns.append((diagram, work - budget))
        try:
            if diagram.advance(min(work, budget), limits.share(len(self._diagrams))):
                return diagram
        except MemoryError:
            self._diagrams.remove(diagram)
            self._turns.clear()
        return None

    def _start_round(self, limits: Limits) -> None:
        if self._untried:  # each order first has a round of its own, which is often enough
            diagram = Diagram(self._program(self._untried.pop(0)(limits)))
            limits.spend(_WORK_PER_SIZE * self._module.size)
            self._diagrams.append(diagram)
            self._turns = [(diagram, self._effort)]
        elif self._diagrams:
            for rank, diagram in enumerate(self._diagrams):
                share = ((1 + diagram.progress) / (1 + self.progress)) ** _PARTIALITY
                self._turns.insert(0, (diagram, int(share * self._breadth**rank * self._effort)))
            self._effort = int(self._effort * _GROWTH)
        else:
            raise MemoryError

    def _program(self, order: list[int]) -> Program:
        program = Program([self._outputs.get(each, each) for each in order])
        for gate, inputs in self._module.gates.items():
            program.define(gate, program.any_of(inputs))
        program.result = program.function[self._module.output]
        return program
