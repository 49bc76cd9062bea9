"""Ways to write a problem as a product of small factors.

A clause of k literals is a factor over k variables, which only suits short ones. A long clause is
1 - [all its literals are false]. So it gains a *switch*: when off, the clause is ignored, and when
on, each literal is forced false by a factor of two variables, and the term is subtracted.

A parity is half of 1 + (-1)^(the number of true variables). So its switch, when on, changes the
sign for each true variable: the Walsh-Hadamard transform.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from ... import _core
from ..._model.netlist import Gate, find_gates
from ..._model.parities import (
    may_hold_parities,
    recognise,
    row_of,
    shortest_spans,
    solve_for,
    variables_in,
)
from ..._model.problem import Problem, unpacked
from ..._runtime.limits import Limits
from .network import Network

_LONGEST_PLAIN = 30  # of a clause in a network without switches
_SHORT_CLAUSES = (12, 4)  # a switch for each longer one; neither choice wins everywhere
_SHORT_GATE = 2  # inputs
_PARITY_SHARE = 0.3  # of the variables in parities, below which their switches gain little
_MOST_LITERALS_EACH = 16  # for each variable and clause; with more, even switches leave it wide
WORK_PER_LITERAL = 2_000  # of building the networks with switches


def plain_network(problem: Problem) -> Network | None:
    """None if some clause is too long."""
    if max(problem.clauses.length_counts(), default=0) > _LONGEST_PLAIN:
        return None
    return Network(problem.clauses, [0] * len(problem.clauses), problem.variables)


def without_long_clauses(problem: Problem, limits: Limits) -> Network:
    """No network with switches is much narrower than this, which is cheap to make."""
    short = [at for at, length in enumerate(problem.clauses.lengths()) if length <= _SHORT_GATE]
    return Network(problem.clauses.select(short, limits.meter()), [], problem.variables)


def networks_with_switches(problem: Problem, limits: Limits) -> list[Network]:
    """The distinct ways that are worth trying."""
    if max(problem.clauses.length_counts(), default=0) <= _SHORT_GATE + 1:
        return []
    if problem.clauses.literals > _MOST_LITERALS_EACH * problem.leaves:
        return []
    limits.spend(WORK_PER_LITERAL * problem.clauses.literals)
    netlist = find_gates(list(unpacked(problem.clauses)), lambda _: True, limits)
    networks: dict[int, Network] = {}
    lengths = set(map(len, netlist.others))
    longest_kept = {
        max((each for each in lengths if each <= most), default=0) for most in _SHORT_CLAUSES
    }
    for longest in sorted(longest_kept):
        limits.check()
        builder = _Builder(problem.variables)
        for gate in netlist.gates.values():
            builder.add_gate(gate)
        for clause in netlist.others:
            builder.add_clause(clause, longest)
        if builder.variables > problem.variables and builder.variables not in networks:
            clauses = _core.Clauses(builder.variables, builder.clauses)
            networks[builder.variables] = Network(clauses, builder.signs, problem.variables)
    return list(networks.values())


def networks_of_parities(
    problem: Problem, is_neutral: Callable[[int], bool], limits: Limits
) -> list[Network]:
    """Short parities that only neutral variables link become long ones, each with a switch."""
    if not may_hold_parities(problem.clauses):
        return []
    limits.spend(WORK_PER_LITERAL * problem.clauses.literals)
    parities, others = recognise(unpacked(problem.clauses))
    rows = [row_of(each.literals) for each in parities]
    uses = Counter(variable for row in rows for variable in variables_in(row))
    elsewhere = {abs(literal) for clause in others for literal in clause}
    links = [each for each, count in uses.items() if count <= 2 and each not in elsewhere]
    rows, absent = solve_for(rows, filter(is_neutral, links), limits.check_time)
    if len(uses) < _PARITY_SHARE * problem.variables or not rows:
        return []
    networks = []
    for basis in (rows, shortest_spans(rows, limits.check_time)):
        builder = _Builder(problem.variables)
        for clause in [*others, *([variable] for variable in absent)]:
            builder.add_clause(clause, _SHORT_CLAUSES[0])
        for row in basis:
            builder.add_parity(row)
        clauses = _core.Clauses(builder.variables, builder.clauses)
        networks.append(
            Network(clauses, builder.signs, problem.variables, len(basis), frozenset(absent))
        )
    return networks


class _Builder:
    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.clauses: list[list[int]] = []
        self.signs: list[int] = []

    def add_clause(self, clause: list[int], longest: int) -> None:
        if len(clause) <= longest:
            self._add(clause, 0)
        else:
            self._add([-self._switch(clause)], -1)

    def add_gate(self, gate: Gate) -> None:
        """With F for [all inputs are false], the factor is F if the output is false, else 1 - F."""
        if len(gate.inputs) <= _SHORT_GATE:
            self._add([-gate.output, *gate.inputs], 0)
            for literal in gate.inputs:
                self._add([gate.output, -literal], 0)
            return
        switch = self._switch(gate.inputs)
        self._add([switch, gate.output], 0)
        self._add([-switch, -gate.output], -1)

    def add_parity(self, row: int) -> None:
        self.variables += 1
        for variable in variables_in(row):
            self._add([-self.variables, -variable], -1)
        if row % 2:
            self._add([-self.variables], -1)

    def _switch(self, literals: list[int]) -> int:
        self.variables += 1
        self.clauses += ([-self.variables, -literal] for literal in literals)
        self.signs += [0] * len(literals)
        return self.variables

    def _add(self, clause: list[int], sign: int) -> None:
        self.clauses.append(clause)
        self.signs.append(sign)
