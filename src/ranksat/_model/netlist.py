"""The circuit that is hidden in clauses: its gates, and an order for its inputs."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from .._runtime.limits import Limits
from .._runtime.watching import until_empty, watched


class Gate(NamedTuple):
    """The output literal is true exactly when one of the inputs is. An AND is its negation."""

    output: int
    inputs: list[int]


class Netlist(NamedTuple):
    gates: dict[int, Gate]  # by the variable of the output
    others: list[list[int]]  # the clauses that belong to no gate


def find_gates(
    clauses: Sequence[list[int]], may_be_output: Callable[[int], bool], limits: Limits
) -> Netlist:
    """Gates that depend on each other in a circle are left as clauses."""
    if not any(map(_is_binary, clauses)):
        return Netlist({}, list(clauses))
    pairs = {(one, other) for one, other in filter(_is_binary, watched(clauses, limits))}
    pairs |= {(other, one) for one, other in pairs}
    gates: dict[int, Gate] = {}
    for clause in watched(clauses, limits):
        if len(clause) < 3:
            continue
        for literal in sorted(clause, key=abs, reverse=True):  # encoders number outputs last
            if (-literal, -clause[clause[0] == literal]) not in pairs:
                continue
            is_output = all((-literal, -each) in pairs for each in clause if each != literal)
            if is_output and abs(literal) not in gates and may_be_output(abs(literal)):
                gates[abs(literal)] = Gate(-literal, [each for each in clause if each != literal])
                break
    _break_circles(gates, limits)
    covered = set()
    for output, inputs in watched(gates.values(), limits):
        covered.add(frozenset((-output, *inputs)))
        covered.update(frozenset((output, -each)) for each in inputs)
    others = [clause for clause in watched(clauses, limits) if frozenset(clause) not in covered]
    return Netlist(gates, others)


def _is_binary(clause: list[int]) -> bool:
    return len(clause) == 2


def _break_circles(gates: dict[int, Gate], limits: Limits) -> None:
    """Leaves the gates sorted, each after those that it reads."""
    position = {each: at for at, each in enumerate(_depth_first(gates, limits))}
    found = dict(gates)
    gates.clear()
    for variable in watched(sorted(found, key=position.__getitem__), limits):
        if all(position[abs(each)] < position[variable] for each in found[variable].inputs):
            gates[variable] = found[variable]


def _depth_first(gates: dict[int, Gate], limits: Limits) -> list[int]:
    """The gates and the variables below them, each after its inputs."""
    order: list[int] = []
    seen: set[int] = set()
    pending: list[tuple[int, Iterator[int]]] = [(0, iter(gates))]
    for _ in until_empty(pending, limits):
        variable, inputs = pending[-1]
        below = next((each for each in inputs if each not in seen), None)
        if below is None:
            order.append(variable)
            pending.pop()
            continue
        seen.add(below)
        own = map(abs, gates[below].inputs) if below in gates else ()
        pending.append((below, iter(own)))
    return order[:-1]
