"""From what the user stated to the problem that the methods solve."""

from __future__ import annotations

from .._model.problem import Problem
from .._model.statement import Statement
from .._model.tree import Tree, restricted
from .._read.sources import load_tree
from .._runtime.limits import Limits
from .._runtime.run import Run


def prepare(statement: Statement, run: Run, is_maxsat: bool = False) -> tuple[Problem, Tree | None]:
    """The problem, and the given tree adapted to it.

    Its clauses are the statement's, for MaxSAT its objective, and a unit for each assumption. A
    given tree covers the first and the encoding of the constraints, so it serves every task.
    """
    assumed = []
    if run.options.may_assume:
        from .._read.literals import checked_assumptions

        assumed = checked_assumptions(run.options.assumptions, statement)
    if run.options.decomposition is not None or run.options.engine == "paper":
        statement = as_clauses(statement, run.limits)
    variables, clauses = statement.clauses.variables, len(statement.clauses)
    problem = _priced(statement) if is_maxsat else Problem(statement.clauses, statement.costs)
    problem = problem.with_units(assumed)
    if statement.constraints:
        from .._simplify.substitution import unguarded

        with run.limits.stage("simplify"):
            problem = unguarded(problem, statement.constraints, run.limits)
    tree = load_tree(variables, clauses, run)
    if tree is not None and len(problem.clauses) > clauses:
        anchors = [problem.clauses[index][0] for index in range(clauses, len(problem.clauses))]
        tree = restricted(tree, variables, range(clauses), anchors)
    return problem, tree


def as_clauses(statement: Statement, limits: Limits) -> Statement:
    """The same statement, with its constraints encoded as hard clauses after its own."""
    if not statement.constraints:
        return statement
    from .._simplify.encoding import encoded

    limits.report("encoding")
    with limits.enforced(), limits.stage("simplify"):
        clauses = encoded(statement.clauses, statement.constraints, limits)
    return statement.with_derived(clauses)._replace(constraints=())


def _priced(statement: Statement) -> Problem:
    """Without costs or an objective, each clause that the user wrote as one costs 1."""
    clauses, objective = statement.clauses, statement.objective
    if objective is not None:
        costs = [*[None] * len(clauses), *(soft.cost for soft in objective)]
        return Problem(clauses.followed_by([soft.literals for soft in objective]), costs)
    if statement.costs is not None:
        return Problem(clauses, statement.costs)
    return Problem(clauses, [*[1] * statement.written, *[None] * statement.derived])
