"""A form without hidden variables, for a projection whose hidden ones fall into small groups.

Two hidden variables are in one group if a clause holds both. What a group asks of the shown
variables is a decision diagram, and that is written back as gates, which the shown ones determine.
"""

from ... import _core
from ..._model.gates import FALSE, TRUE, Gates
from ..._model.problem import Problem, unpacked
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..rules import Freedom
from . import shown_gates
from .form import Form, with_helpers

_MOSTLY = 2 / 3  # of the clauses with hidden variables
_WORK_PER_SIZE = 2_000  # of a group: what its program costs, and again what its diagram may


def unhide(problem: Problem, _: Freedom, effort: int, limits: Limits) -> Reduction | None:
    """None if some group has no diagram that is smaller than its clauses."""
    clauses = list(unpacked(problem.clauses))
    hidden_parts = [[one for one in clause if abs(one) in problem.hidden] for clause in clauses]
    groups = _core.Clauses(problem.variables, hidden_parts).components(limits.meter())
    sizes = [len(group) for group in groups if hidden_parts[group[0]]]
    if max(sizes, default=0) >= _MOSTLY * sum(sizes):  # that is a task for the method of diagrams
        return None
    gates = Gates(problem.variables)
    for group in sorted(groups, key=len, reverse=True):
        if not hidden_parts[group[0]]:
            gates.clauses += map(clauses.__getitem__, group)
            continue
        own, outer = problem.select(group, limits).compacted(limits)
        if not _add_gates(own, outer, effort // len(groups), gates, limits):
            return None
    return with_helpers(_core.Clauses(gates.variables, gates.clauses), problem, limits)


def _add_gates(group: Problem, outer: list[int], budget: int, gates: Gates, limits: Limits) -> bool:
    """Returns False if there would be more than the group's size."""
    from ..._decompose.diagram import MOST_LEVELS, Diagram
    from ..._decompose.programs import along_elimination

    limits.spend(_WORK_PER_SIZE * group.size)
    program = along_elimination(group, 0, limits) if group.variables <= MOST_LEVELS else None
    if program is None:
        return False
    diagram = Diagram(program)
    is_built = diagram.advance(budget + _WORK_PER_SIZE * group.size, limits)
    nodes = diagram.core.nodes(diagram.root, group.size) if is_built else None
    if nodes is None:
        return False
    literal_of = {0: FALSE, 1: TRUE}  # each function
    for function, level, low, high in nodes:
        variable = outer[diagram.variables[level] - 1]
        literal = gates.choice(variable, literal_of[high], literal_of[low])
        literal_of[function], literal_of[function ^ 1] = literal, -literal
    gates.add_clause([literal_of[diagram.root]])
    return True


def _price(problem: Problem) -> float:
    return max(shown_gates.price(problem), 2**23)  # most parts are solved before diagrams load


FORM = Form("unhiding", unhide, _price, supersedes=False)
