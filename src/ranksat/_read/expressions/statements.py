"""Expressions as statements, and as the soft constraints of MaxSAT."""

from collections.abc import Mapping, Sequence

from ... import _core
from ..._model.conjunction import Conjunction
from ..._model.constraints import Constraint, Parity
from ..._model.problem import unpacked
from ..._model.statement import Soft, Statement
from ..._runtime.errors import InputError
from ..._runtime.limits import Limits
from ..._runtime.watching import watched
from ..costs import scale_of
from ..names import Names
from ..objects.pysat import is_pysat
from ..weights import checked_cost
from .foreign import owners_of
from .kinds import Flat
from .nodes import as_expressions, flattened, is_expression
from .translation import Translation

_SOURCE = "the expression"


def from_expression(source: object, limits: Limits) -> Statement:
    nodes, roots = flattened(as_expressions([source], limits), limits)
    empty = Statement(_core.Clauses(0, []), 0, source=_SOURCE)
    statement, names = _names_in(nodes, empty, limits)
    if is_pysat(source, "Formula"):  # so that Atom(1) to Atom(n) keep their numbers
        numbers = sorted(filter(str.isdecimal, names), key=lambda name: (len(name), name))
        names = list(dict.fromkeys([*numbers, *names]))
    statement = _with_variables(statement, names, limits)
    conjunction = Conjunction(len(names))
    variables = {name: variable for variable, name in statement.names.items()}
    translation = Translation(nodes, roots, variables, conjunction, limits)
    translation.require(translation.roots[0])
    return conjunction.added_to(statement, limits)


def with_soft(statement: Statement, soft: object, limits: Limits) -> Statement:
    """The statement as hard constraints, and an objective from expressions or literals to costs."""
    if not isinstance(soft, Mapping):
        raise InputError("soft must map expressions to costs, as in {a | b: 3}")
    if statement.costs is not None or statement.objective or statement.cost_offset:
        raise InputError(f"{statement.source} has costs of its own, so it takes no soft")
    nodes, roots = flattened(
        as_expressions(filter(is_expression, watched(soft, limits)), limits), limits
    )
    statement, mentioned = _names_in(nodes, statement, limits)
    if statement.source == _SOURCE:
        known = set(statement.names.values())
        statement = _with_variables(
            statement, [name for name in mentioned if name not in known], limits
        )
    names = Names(statement, limits)
    literals = {name: names.variable(name) for name in watched(mentioned, limits)}
    conjunction = Conjunction(statement.clauses.variables)
    translation = Translation(nodes, roots, literals, conjunction, limits)
    clauses = map(translation.clause, translation.roots)
    costs = [
        checked_cost(cost, f"the cost of soft constraint {index}")
        for index, cost in enumerate(watched(soft.values(), limits))
    ]
    scale, objective = scale_of(costs, statement.source), []
    for key, cost in zip(watched(soft, limits), costs, strict=True):
        clause = next(clauses) if is_expression(key) else [names.literal(key)]
        objective.append(Soft(int(cost * scale), conjunction.without_constants(clause)))
    statement = conjunction.added_to(statement, limits)
    return statement._replace(objective=objective, cost_scale=scale, complement=None, remarks=())


def _names_in(
    nodes: Sequence[Flat], statement: Statement, limits: Limits
) -> tuple[Statement, list[str]]:
    """The statement, which now knows what the foreign ones stand for, and each name once."""
    names = [detail for _, _, detail in watched(nodes, limits) if isinstance(detail, str)]
    naming = statement.naming._replace(
        owners=owners_of(watched(names, limits), statement.naming.owners)
    )
    return statement._replace(naming=naming), list(dict.fromkeys(map(str, names)))


def _with_variables(statement: Statement, names: Sequence[str], limits: Limits) -> Statement:
    """The statement with more variables of the user's. Its helpers move up to make room."""
    if not names:
        return statement
    old, added = statement.variables, len(names)

    def moved(literal: int) -> int:
        if abs(literal) <= old:
            return literal
        return literal + added if literal > 0 else literal - added

    def moved_constraint(constraint: Constraint) -> Constraint:
        if isinstance(constraint, Parity):
            return Parity(tuple(map(moved, constraint.literals)))
        terms = tuple((coefficient, moved(literal)) for coefficient, literal in constraint.terms)
        return constraint._replace(terms=terms, guard=moved(constraint.guard))

    lists = [list(map(moved, clause)) for clause in watched(unpacked(statement.clauses), limits)]
    return statement._replace(
        clauses=_core.Clauses(statement.clauses.variables + added, lists),
        variables=old + added,
        constraints=tuple(map(moved_constraint, watched(statement.constraints, limits))),
        names={**statement.names, **dict(enumerate(names, old + 1))},
    )
