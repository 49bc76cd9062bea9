"""Counting and compiling from end to end."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._methods.method import Answer
from .._model.problem import Problem
from .._model.statement import Statement
from .._model.tree import Tree
from .._runtime.errors import InputError
from .._runtime.run import Run
from .._values.counting import Counting
from .preparing import prepare
from .solver import Solver, solving

if TYPE_CHECKING:
    from .._values.numbers import Number, Weights


def count(statement: Statement, run: Run) -> tuple[Number, bool]:
    """The total, and whether there is a model: weights can add up to zero even so."""
    run.limits.must_repeat = False
    with solving(run) as solver:
        total = _total(statement, solver, run)
    if statement.weights is None:
        return int(int(total or 0) * statement.multiplier), total is not None
    from .._values.numbers import presented

    return presented(total or 0, statement.multiplier, True, run.options.exact), total is not None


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
    from .weighing import weigh

    return weigh(problem, tree, statement.weights, solver, run)


def complement_of(statement: Statement, problem: Problem, tree: Tree | None) -> Problem | None:
    """Of a DNF that is taken as it stands: its non-models, which need no helper variables."""
    has_more = problem.constraints or len(problem.clauses) > len(statement.clauses)
    if statement.complement is None or problem.hidden or tree or has_more:
        return None
    return Problem(statement.complement)


def _all_but(others: Problem, weights: Weights | None, solver: Solver, run: Run) -> Number | None:
    """The total of all assignments, less that of the others."""
    if not len(others.rewrite([], [], run.limits)[0].clauses):
        return solver.noted(Answer(None))
    if weights is None:
        return (1 << others.variables) - (solver.solve(others, Counting()) or 0)
    from .weighing import weigh_all_but

    return weigh_all_but(others, weights, solver, run)


def problem_to_count(statement: Statement, run: Run) -> tuple[Problem, Tree | None]:
    """Under a projection, the helper variables of an encoding are hidden too."""
    problem, tree = prepare(statement, run)
    if statement.projection is None:
        return problem, tree
    hidden = frozenset(range(1, problem.variables + 1)) - statement.projection
    return problem._replace(hidden=hidden), tree
