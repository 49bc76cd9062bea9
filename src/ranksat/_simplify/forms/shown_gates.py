"""A gate over shown variables has one value in each model, so it need not be hidden."""

import math

from ..._model.problem import Problem, unpacked
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..rules import Freedom, simplify
from .form import Form

_WORK_PER_LITERAL = 500


def _show_gates(problem: Problem, _: Freedom, __: int, limits: Limits) -> Reduction | None:
    from ..._model.netlist import find_gates

    hidden = set(problem.hidden)
    gates = find_gates(list(unpacked(problem.clauses)), hidden.__contains__, limits).gates
    for variable, gate in gates.items():
        if hidden.isdisjoint(map(abs, gate.inputs)):
            hidden.remove(variable)
    if len(hidden) == len(problem.hidden):
        return None
    return simplify(problem._replace(hidden=frozenset(hidden)), limits)


def price(problem: Problem) -> float:
    return _WORK_PER_LITERAL * problem.clauses.literals if problem.hidden else math.inf


FORM = Form("shown gates", _show_gates, price, supersedes=True)
