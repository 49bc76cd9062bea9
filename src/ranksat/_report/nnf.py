"""A circuit as a d-DNNF, in the text format that d4 writes and ddnnife reads."""

from .. import _core
from .._query.compiled import Compiled
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .numbers import as_text

_MOST_GATES = 10_000_000  # the file would pass half a gigabyte
_ROOT, _TRUE = 1, 2


def doubts_about_nnf(compiled: Compiled) -> list[str]:
    statement = compiled.statement
    if statement.multiplier == 1:
        return []
    factor = as_text(statement.multiplier, Limits())
    doubt = (
        f"{statement.source}: a d-DNNF cannot hold the factor {factor}; multiply its counts by it"
    )
    return compiled.unless_strict([doubt])


def as_nnf(compiled: Compiled, limits: Limits) -> str:
    circuit = compiled.plain_circuit(limits)
    if circuit is None or len(circuit) > _MOST_GATES:
        raise InputError(
            f"{compiled.statement.source}: ranksat finds no d-DNNF of a reasonable size for this "
            "formula; save the circuit in its own format instead"
        )
    if not circuit.root:
        return "o 1 0\nf 2 0\n1 2 0\n"  # ddnnife needs an edge
    return _Writer(circuit, compiled.recordings.shown, limits).text()


class _Writer:
    """Literals stand on the edges. A variable that is not shown is left out."""

    def __init__(self, circuit: _core.Circuit, shown: frozenset[int], limits: Limits) -> None:
        self._first = 2 + 2 * circuit.variables
        needed = _core.Circuit([True] * circuit.variables)  # only the gates below the root
        self._root = needed.absorb(circuit, range(2, self._first), limits.meter())
        self._gates = memoryview(needed.gates()).cast("I")
        self._shown, self._limits = shown, limits
        self._lines = [f"a {_ROOT} 0", f"t {_TRUE} 0"]
        self._nodes: list[int] = []  # of each gate
        self._last_node = _TRUE

    def text(self) -> str:
        gates = self._gates
        for at, (rest, left, right) in enumerate(
            zip(gates[::3], gates[1::3], gates[2::3], strict=True)
        ):
            if at % 1024 == 0:
                self._limits.check()
            node = self._node("a", left, right)
            if rest:
                product, node = node, self._node("o", rest)
                self._lines.append(f"{node} {product} 0")
            self._nodes.append(node)
        self._edge(_ROOT, self._root)
        return "\n".join([*self._lines, ""])

    def _node(self, kind: str, *gates: int) -> int:
        self._last_node += 1
        self._lines.append(f"{kind} {self._last_node} 0")
        for gate in gates:
            self._edge(self._last_node, gate)
        return self._last_node

    def _edge(self, node: int, gate: int) -> None:
        if gate >= self._first:
            self._lines.append(f"{node} {self._nodes[gate - self._first]} 0")
        elif gate // 2 in self._shown:
            self._lines.append(f"{node} {_TRUE} {'-' * (gate % 2)}{gate // 2} 0")
        else:
            self._lines.append(f"{node} {_TRUE} 0")
