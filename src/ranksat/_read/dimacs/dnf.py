"""Formulas in disjunctive normal form."""

from ... import _core
from ..._model.conjunction import Conjunction
from ..._model.problem import unpacked
from ..._model.statement import Statement
from ..._runtime.limits import Limits
from ..._runtime.watching import watched


def from_terms(statement: Statement, limits: Limits) -> Statement:
    """The statement's clauses were read from a DNF, so each is a conjunction, and one must hold."""
    variables = statement.variables
    conjunction = Conjunction(variables)
    outputs, negated = [], []
    for term in watched(unpacked(statement.clauses), limits):
        outputs.append(conjunction.all_of(term))
        negated.append([-literal for literal in term])
    conjunction.add_clause(outputs)
    statement = statement._replace(
        clauses=_core.Clauses(variables, []), complement=_core.Clauses(variables, negated)
    )
    return conjunction.added_to(statement, limits)
