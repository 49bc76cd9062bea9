"""Counting and compiling from end to end."""

from __future__ import annotations

from typing import NamedTuple

from .._model.problem import Problem
from .._model.statement import Statement
from .._model.tree import Tree
from .._runtime.errors import InputError
from .._runtime.run import Run
from .._values.counting import Counting
from .._values.numbers import Number, presented
from .._values.weighted import Exact, Rounded
from .paper_engine import count_by_paper
from .preparing import prepare
from .solver import Solver, solving


class Count(NamedTuple):
    total: Number
    has_model: bool  # weights can add up to zero even so


def count(statement: Statement, run: Run) -> Count:
    run.limits.must_repeat = False
    with solving(run) as solver:
        total = _total(statement, solver, run)
    is_weighted = statement.weights is not None
    shown = presented(total or 0, statement.multiplier, is_weighted, run.options.exact)
    return Count(shown, total is not None)


def _total(statement: Statement, solver: Solver, run: Run) -> Number | None:
    problem, tree = problem_to_count(statement, run)
    if run.options.engine == "paper":
        if problem.hidden:
            raise InputError("the paper has no projected counts; use the engine 'rank'")
        return count_by_paper(problem, statement.weights, tree, run)
    if statement.weights is None:
        return solver.solve(problem, Counting(), tree)
    if not run.options.exact:
        estimate = solver.solve(problem, Rounded(statement.weights), tree)
        if estimate is None:
            return None
        if estimate.is_accurate:
            return estimate.value
    return solver.solve(problem, Exact(statement.weights), tree)


def problem_to_count(statement: Statement, run: Run) -> tuple[Problem, Tree | None]:
    """Under a projection, the helper variables of an encoding are hidden too."""
    problem, tree = prepare(statement, run)
    if statement.projection is None:
        return problem, tree
    hidden = frozenset(range(1, problem.variables + 1)) - statement.projection
    return problem._replace(hidden=hidden), tree
