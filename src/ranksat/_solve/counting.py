"""Counting and compiling from end to end."""

from fractions import Fraction
from operator import add, mul
from typing import NamedTuple

from .._methods.method import Answer
from .._model.problem import Problem
from .._model.statement import Statement
from .._model.tree import Tree
from .._runtime.errors import InputError
from .._runtime.run import Run
from .._values.answers import Estimate
from .._values.counting import Counting
from .._values.numbers import (
    ONE,
    Number,
    Weights,
    balanced,
    literal_weights,
    presented,
    to_decimal,
)
from .._values.weighted import Exact, Rounded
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
        from .paper_engine import count_by_paper

        run.methods = ["paper"]
        return count_by_paper(problem, statement.weights, tree, run)
    if others := complement_of(statement, problem, tree):
        return _all_but(others, statement.weights, solver, run)
    if statement.weights is None:
        return solver.solve(problem, Counting(), tree)
    if not run.options.exact:
        estimate = solver.solve(problem, Rounded(statement.weights), tree)
        if estimate is None:
            return None
        if estimate.is_accurate:
            return estimate.value
    return solver.solve(problem, Exact(statement.weights), tree)


def complement_of(statement: Statement, problem: Problem, tree: Tree | None) -> Problem | None:
    """Of a DNF that is taken as it stands: its non-models, which need no helper variables."""
    has_more = problem.constraints or len(problem.clauses) > len(statement.clauses)
    if statement.complement is None or problem.hidden or tree or has_more:
        return None
    return Problem(statement.complement)


def _all_but(others: Problem, weights: Weights | None, solver: Solver, run: Run) -> Number | None:
    """The total of all assignments, less that of the others. A rare event needs exact numbers."""
    if not len(others.rewrite([], [], run.limits)[0].clauses):
        return solver.noted(Answer(None))
    if weights is None:
        return (1 << others.variables) - (solver.solve(others, Counting()) or 0)
    listed = literal_weights(weights, others.variables)
    everything: Fraction = balanced(mul, [ONE, *map(add, listed[::2], listed[1::2])], run.limits)
    if not run.options.exact and (rest := solver.solve(others, Rounded(weights))):
        total = Estimate.of(to_decimal(everything)).plus(rest, -1)
        if total.is_accurate:
            return total.value
    run.engine = "rank"
    return everything - (solver.solve(others, Exact(weights)) or 0)


def problem_to_count(statement: Statement, run: Run) -> tuple[Problem, Tree | None]:
    """Under a projection, the helper variables of an encoding are hidden too."""
    problem, tree = prepare(statement, run)
    if statement.projection is None:
        return problem, tree
    hidden = frozenset(range(1, problem.variables + 1)) - statement.projection
    return problem._replace(hidden=hidden), tree
