"""The literals that hold in every minimal model, as far as two quick rules can tell."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ... import _core
from ..._model.constraints import Clause
from ..._model.netlist import Gate, Netlist
from ..._model.problem import unpacked
from ..._runtime.limits import Limits
from ..._runtime.watching import watched


def settled(clauses: _core.Clauses, limits: Limits) -> set[int] | None:
    """None if there is no model. No clause may repeat a variable."""
    propagated = _core.Solver(clauses, limits.meter()).probe(0, limits.meter())
    if propagated is None:
        return None
    true = set(propagated[0])
    rest = remaining(watched(unpacked(clauses), limits), true)
    return true | {-each for each in _needless(rest, limits)}


def remaining(clauses: Iterable[Clause], true: set[int]) -> list[Clause]:
    return [
        [literal for literal in clause if -literal not in true]
        for clause in clauses
        if true.isdisjoint(clause)
    ]


def remaining_gates(netlist: Netlist, true: set[int], limits: Limits) -> Netlist:
    """The netlist, once some of its inputs have values."""
    true, gates = set(true), {}
    for variable, (output, inputs) in watched(netlist.gates.items(), limits):
        match remaining([inputs], true):
            case []:
                true.add(output)
            case [[]]:
                true.add(-output)
            case [rest]:
                gates[variable] = Gate(output, rest)
    return Netlist(gates, remaining(watched(netlist.others, limits), true))


def _needless(clauses: Sequence[Clause], limits: Limits) -> set[int]:
    """The variables that no clause can ask for. A model stays one when all of them turn false.

    A clause asks for its positive variables only if all its negative ones have been asked for.
    """
    containing = defaultdict(list)
    for index, clause in enumerate(watched(clauses, limits)):
        for literal in clause:
            containing[literal].append(index)
    waiting = [sum(literal < 0 for literal in clause) for clause in clauses]
    asking = [clause for clause, count in zip(clauses, waiting, strict=True) if not count]
    needless = set(map(abs, containing))
    while asking:
        limits.check()
        for variable in needless.intersection(asking.pop()):
            needless.remove(variable)
            for index in containing[-variable]:
                waiting[index] -= 1
                if not waiting[index]:
                    asking.append(clauses[index])
    return needless
