"""From what the user stated to the problem that the methods solve."""

from __future__ import annotations

from .._model.problem import Problem
from .._model.statement import Statement
from .._model.tree import Tree, restricted
from .._read.literals import checked_assumptions
from .._read.sources import load_tree
from .._runtime.run import Run


def prepare(statement: Statement, run: Run, is_maxsat: bool = False) -> tuple[Problem, Tree | None]:
    """The problem with the assumptions as unit clauses, and the given tree adapted to it."""
    variables, clauses = statement.clauses.variables, len(statement.clauses)
    costs = [1] * clauses if is_maxsat and statement.costs is None else statement.costs
    assumed = checked_assumptions(run.options.assumptions, statement)
    tree = load_tree(variables, clauses, run)
    if tree is not None and assumed:
        tree = restricted(tree, variables, range(clauses), assumed)
    return Problem(statement.clauses, costs).with_units(assumed), tree
