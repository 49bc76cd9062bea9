"""From a formula to its minimal models, by way of a decision diagram.

They are recorded as a circuit of sums and products, in which each is the product of its true
variables. A module's minimal models take the place of its output in those of the module above.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain

from ... import _core
from ..._decompose.diagram import MOST_LEVELS, Diagram
from ..._decompose.programs import along_elimination, in_order
from ..._methods.diagrams.modular import ModularDiagram
from ..._methods.diagrams.modules import modules_of
from ..._model.constraints import Clause
from ..._model.netlist import Netlist, find_gates
from ..._model.problem import Problem, unpacked
from ..._model.statement import Statement
from ..._read.literals import checked_assumptions
from ..._runtime.errors import InputError, LimitError
from ..._runtime.limits import Limits
from ..._runtime.run import Run
from ..._runtime.watching import watched
from ..._solve.preparing import as_clauses
from .family import Family
from .settling import remaining, remaining_gates, settled

_FIRST_BUDGET = 2**24
_CIRCUITS_SHARE = 16  # times the work of the other way, where most clauses belong to gates


def minimal_models(statement: Statement, run: Run) -> Family:
    limits = run.limits
    if run.options.engine == "paper" or run.options.decomposition is not None:
        raise InputError("minimal models take neither the engine 'paper' nor a decomposition")
    assumed = checked_assumptions(run.options.assumptions, statement, limits)
    own = range(1, statement.variables + 1)
    shown = frozenset(own if statement.projection is None else statement.projection)
    with limits.enforced(), limits.stage("evaluate"):
        problem = Problem(as_clauses(statement, limits).clauses).with_units(assumed)
        limits.report("finding the minimal models")
        circuit = _core.Circuit([True] * statement.variables)
        tidy = problem.rewrite([], [], limits)[0].clauses  # none repeats a variable
        circuit.root = _Search(problem.variables, shown, circuit, run).root(tidy)
    run.steps, run.methods = len(circuit), ["diagrams"]
    return Family(circuit, len(shown))


class _Search:
    """Two ways take turns: module by module along the gates, and clause by clause."""

    def __init__(
        self, variables: int, shown: frozenset[int], circuit: _core.Circuit, run: Run
    ) -> None:
        self._variables, self._shown, self._circuit, self._run = variables, shown, circuit, run
        self._modules: dict[int, int] = {}  # the gate of each that is finished
        self._latest = 0  # the gate of the diagram that finished last

    def root(self, packed: _core.Clauses) -> int:
        limits = self._run.limits
        clauses = list(watched(unpacked(packed), limits))
        netlist = find_gates(clauses, lambda variable: variable not in self._shown, limits)
        true: set[int] | None = set()
        if netlist.others[1:]:  # a bare circuit has little to settle
            true = settled(packed, limits)
        if true is None:
            return 0
        forced = {literal for literal in true if abs(literal) in self._shown}
        self._race(
            remaining_gates(netlist, forced, limits),
            partial(remaining, watched(clauses, limits), true),
        )
        root = self._latest
        for variable in sorted(each for each in forced if each > 0):
            root = self._circuit.add(0, 2 * variable, root)
        return root

    def _race(self, netlist: Netlist, clauses: Callable[[], list[Clause]]) -> None:
        limits = self._run.limits
        modular = self._modular(netlist)
        share = _CIRCUITS_SHARE if len(netlist.others) < len(netlist.gates) else 1
        budget = _FIRST_BUDGET
        flat: Diagram | None = None
        while True:
            try:
                if modular and modular.advance(share * budget, limits):
                    return
            except MemoryError:
                modular = None
            if budget == _FIRST_BUDGET:
                flat, gates = self._flat(clauses(), is_last_hope=modular is None)
            try:
                if flat and flat.advance(budget, limits):
                    self._record(flat, gates, limits)
                    return
            except MemoryError:
                flat = None
            if not (modular or flat):
                raise MemoryError
            budget *= 2

    def _modular(self, netlist: Netlist) -> ModularDiagram | None:
        """None if some hidden variable is no gate."""
        read = chain(*netlist.others, *(gate.inputs for gate in netlist.gates.values()))
        if not all(
            each in self._shown or each in netlist.gates
            for each in map(abs, watched(read, self._run.limits))
        ):
            return None
        return ModularDiagram(
            modules_of(netlist, self._variables, self._run.limits), self._on_module, breadth=1
        )

    def _on_module(self, output: int, diagram: Diagram, limits: Limits) -> None:
        gates = [self._modules.get(each, 2 * each) for each in diagram.variables]
        self._record(diagram, gates, limits)
        self._modules[output] = self._latest

    def _flat(self, clauses: list[Clause], is_last_hope: bool) -> tuple[Diagram | None, list[int]]:
        """One diagram for all clauses, and the gate of each of its levels."""
        limits = self._run.limits
        hidden = frozenset(range(1, self._variables + 1)) - self._shown
        problem = Problem(_core.Clauses(self._variables, clauses), hidden=hidden)
        problem, old = problem.compacted(limits)
        if problem.variables > MOST_LEVELS:
            if is_last_hope:
                raise LimitError(f"minimal models are limited to {MOST_LEVELS} linked variables")
            return None, []
        program = along_elimination(problem, self._run.options.seed, limits) if old else None
        program = program or in_order(problem, range(1, problem.variables + 1))
        gates = [0 if each in problem.hidden else 2 * old[each - 1] for each in program.variables]
        return Diagram(program), gates

    def _record(self, diagram: Diagram, gates: Sequence[int], limits: Limits) -> None:
        core = diagram.core
        core.spare_bytes = limits.allowance()
        self._latest = core.record_minimal(diagram.root, self._circuit, gates, limits.meter())
