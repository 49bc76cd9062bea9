"""The circuit that is hidden in clauses: its gates, and an order for its inputs."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple


class Gate(NamedTuple):
    """The output literal is true exactly when one of the inputs is. An AND is its negation."""

    output: int
    inputs: list[int]


class Netlist(NamedTuple):
    gates: dict[int, Gate]  # by the variable of the output
    others: list[list[int]]  # the clauses that belong to no gate


def find_gates(clauses: Sequence[list[int]], may_be_output: Callable[[int], bool]) -> Netlist:
    """Gates that depend on each other in a circle are left as clauses."""
    if not any(map(_is_binary, clauses)):
        return Netlist({}, list(clauses))
    pairs = {(one, other) for one, other in filter(_is_binary, clauses)}
    pairs |= {(other, one) for one, other in pairs}
    gates: dict[int, Gate] = {}
    for clause in clauses:
        if len(clause) < 3:
            continue
        for literal in sorted(clause, key=abs, reverse=True):  # encoders number outputs last
            if (-literal, -clause[clause[0] == literal]) not in pairs:
                continue
            is_output = all((-literal, -each) in pairs for each in clause if each != literal)
            if is_output and abs(literal) not in gates and may_be_output(abs(literal)):
                gates[abs(literal)] = Gate(-literal, [each for each in clause if each != literal])
                break
    _break_circles(gates)
    covered = {frozenset((-gate.output, *gate.inputs)) for gate in gates.values()}
    covered |= {frozenset((gate.output, -each)) for gate in gates.values() for each in gate.inputs}
    return Netlist(gates, [clause for clause in clauses if frozenset(clause) not in covered])


def _is_binary(clause: list[int]) -> bool:
    return len(clause) == 2


def _break_circles(gates: dict[int, Gate]) -> None:
    """Leaves the gates sorted, each after those that it reads."""
    position = {each: at for at, each in enumerate(depth_first(gates, list(gates), list))}
    found = dict(gates)
    gates.clear()
    for variable in sorted(found, key=position.__getitem__):
        if all(position[abs(each)] < position[variable] for each in found[variable].inputs):
            gates[variable] = found[variable]


def depth_first(
    gates: dict[int, Gate], roots: Iterable[int], arrange: Callable[[Iterable[int]], list[int]]
) -> list[int]:
    """The variables below the roots, each after its inputs, which `arrange` puts in order."""
    order: list[int] = []
    seen: set[int] = set()
    pending = [(0, iter(arrange(roots)))]
    while pending:
        variable, inputs = pending[-1]
        below = next((each for each in inputs if each not in seen), None)
        if below is None:
            order.append(variable)
            pending.pop()
            continue
        seen.add(below)
        own = map(abs, gates[below].inputs) if below in gates else ()
        pending.append((below, iter(arrange(own))))
    return order[:-1]
