"""A circuit cut into modules: parts that share no variable with the rest (Dutuit and Rauzy).

Each module gets a diagram of its own, and is a single variable in the one above it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from ..._model.netlist import Netlist
from ..._runtime.limits import Limits
from ..._runtime.watching import until_empty, watched

# A gate is true exactly when one of its inputs is. Those are variables or gates, with a sign.
Inputs: TypeAlias = Mapping[int, Sequence[int]]

_WIDEST = 1_000  # inputs of a gate that is made to hold independent ones


class Module(NamedTuple):
    output: int  # an inner one has the sign that makes it false when all variables are
    gates: Inputs  # each after those that it reads; any other input is a variable or a module

    @property
    def size(self) -> int:
        return len(self.gates) + sum(map(len, self.gates.values()))


class Modules(NamedTuple):
    modules: list[Module]  # each after those inside it; the last one's output is the formula
    unused: list[int]  # the variables on which it does not depend


def modules_of(netlist: Netlist, variables: int, limits: Limits) -> Modules:
    gates, root = as_gates(netlist, variables, limits)
    gates = _coalesced(below(gates, root, {}, limits), limits)
    outputs = _cut(gates, root, limits)
    true: set[int] = set()  # the gates that are, when all variables are false
    modules = []
    for output in outputs:
        own = below(gates, output, outputs, limits)
        for gate, inputs in own.items():
            if any((abs(each) in true) == (each > 0) for each in inputs):
                true.add(gate)
        modules.append(Module(-output if output in true or output == root else output, own))
    used = {abs(each) for inputs in gates.values() for each in inputs}
    unused = [
        each for each in range(1, variables + 1) if not (each in used or each in netlist.gates)
    ]
    return Modules(modules, unused)


def as_gates(netlist: Netlist, variables: int, limits: Limits) -> tuple[dict[int, list[int]], int]:
    """The gates, and a root that says that some clause outside them is false."""
    negated = {variable for variable, gate in netlist.gates.items() if gate.output < 0}

    def signed(literals: Iterable[int]) -> list[int]:
        return [-each if abs(each) in negated else each for each in literals]

    gates = {
        variable: signed(gate.inputs) for variable, gate in watched(netlist.gates.items(), limits)
    }
    root, broken = variables + 1, []
    for number, clause in enumerate(map(signed, watched(netlist.others, limits)), root + 1):
        if len(clause) != 1:
            gates[number] = clause
        broken.append(-clause[0] if len(clause) == 1 else -number)
    gates[root] = broken
    return gates, root


def below(
    gates: Inputs, output: int, ends: Mapping[int, None], limits: Limits
) -> dict[int, list[int]]:
    """The gates that the output needs, each after its inputs, down to the ends."""
    found: dict[int, list[int]] = {}
    path = [(output, iter(gates[output]))]
    for _ in until_empty(path, limits):
        gate, inputs = path[-1]
        for each in map(abs, inputs):
            if each in gates and each not in found and each not in ends:
                path.append((each, iter(gates[each])))
                break
        else:
            found[gate] = list(gates[gate])
            path.pop()
    return found


def _coalesced(gates: Inputs, limits: Limits) -> dict[int, list[int]]:
    """A gate takes over the inputs of one that it alone reads: a | (b | c) has three."""
    readers = Counter(abs(each) for inputs in gates.values() for each in inputs)
    inner = {each for inputs in gates.values() for each in inputs if readers[each] == 1}
    inner &= gates.keys()
    merged = {}
    for gate in (each for each in watched(gates, limits) if each not in inner):
        inputs, pending = {}, list(reversed(gates[gate]))
        while pending:
            if (each := pending.pop()) in inner:
                pending += reversed(gates[each])
            else:
                inputs[each] = True
        merged[gate] = list(inputs)
    return merged


class _Span(NamedTuple):
    """The first and the last date at which a search through the circuit is at or under an input."""

    first: int
    last: int
    literal: int


def _cut(gates: dict[int, list[int]], root: int, limits: Limits) -> dict[int, None]:
    """The outputs of the modules, the inner ones first.

    A gate's inputs are independent of all else if they are only reached while the search is under
    that gate. Such inputs are put under new gates, to make more modules.
    """
    first, left, last = _dates(gates, root, limits)
    outputs: dict[int, None] = {}
    numbers = count(max(first) + 1)

    def as_module(literals: list[int]) -> int:
        """One literal that is true when one of these is."""
        if len(literals) == 1:
            return literals[0]
        gate = next(numbers)
        gates[gate], outputs[gate] = literals, None
        return gate

    def is_alone(node: int) -> bool:
        """Is it a variable or a module, and read only once?"""
        return (node not in gates or node in outputs) and last[node] == left.get(node, first[node])

    for gate in list(left):
        inputs = watched(gates[gate], limits) if len(gates[gate]) > _WIDEST else gates[gate]
        spans = sorted(_Span(first[abs(each)], last[abs(each)], each) for each in inputs)
        limits.check_time()
        own = [span.literal for span in spans if is_alone(abs(span.literal))]
        shared = []
        for run in _overlapping([span for span in spans if not is_alone(abs(span.literal))]):
            literals = [span.literal for span in run]
            if run[0].first < first[gate] or max(span.last for span in run) > left[gate]:
                shared += literals
            elif len(run) < len(spans):
                own.append(as_module(literals))
        while len(own) > _WIDEST:
            own = [as_module(own[at : at + _WIDEST]) for at in range(0, len(own), _WIDEST)]
        if own:
            gates[gate] = [*shared, as_module(own)] if shared else own
        if shared:  # from here on, its dates cover all that is under it
            first[gate] = min(first[gate], spans[0].first)
            last[gate] = max(last[gate], *(span.last for span in spans))
        else:
            outputs[gate] = None
    return outputs


def _dates(
    gates: Inputs, root: int, limits: Limits
) -> tuple[dict[int, int], dict[int, int], dict[int, int]]:
    """When a depth-first search first reaches each node, leaves each gate, and last reaches it."""
    first, left, last = {root: 0}, {}, {}
    date = 0
    path = [(root, iter(gates[root]))]
    for _ in until_empty(path, limits):
        gate, inputs = path[-1]
        for each in map(abs, inputs):
            last[each] = date = date + 1
            if first.setdefault(each, date) == date and each in gates:
                path.append((each, iter(gates[each])))
                break
        else:
            left[gate] = last[gate] = date = date + 1
            path.pop()
    return first, left, last


def _overlapping(spans: Sequence[_Span]) -> list[list[_Span]]:
    """Sorted spans, in runs that have no date in common with each other."""
    runs: list[list[_Span]] = []
    end = -1
    for span in spans:
        if span.first > end:
            runs.append([])
        runs[-1].append(span)
        end = max(end, span.last)
    return runs
