"""Counting and compiling from end to end."""

from __future__ import annotations

from contextlib import closing
from typing import NamedTuple

from .. import _core
from .._methods.method import Task
from .._methods.outside import Outside, is_installed
from .._model.problem import Problem
from .._model.statement import Statement
from .._model.tree import Tree
from .._runtime.errors import InputError
from .._runtime.run import Run
from .._values.counting import Counting
from .._values.numbers import Number, presented
from .._values.recording import Recording
from .._values.semiring import Semiring, Value
from .._values.weighted import Exact, Rounded
from .paper_engine import count_by_paper
from .preparing import prepare
from .solver import Solver, solver_for, solving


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
    problem, tree = prepare(statement, run)
    if run.options.engine == "paper" and statement.projection is None:
        return count_by_paper(problem, statement.weights, tree, run)

    def solve(semiring: Semiring[Value]) -> Value | None:
        if statement.projection is None:
            return solver.solve(problem, semiring, tree)
        return _by_ganak(statement, problem, semiring, tree, run)

    if statement.weights is None:
        return solve(Counting())
    if not run.options.exact:
        estimate = solve(Rounded(statement.weights))
        if estimate is None:
            return None
        if estimate.is_accurate:
            return estimate.value
    return solve(Exact(statement.weights))


def _by_ganak(
    statement: Statement, problem: Problem, semiring: Semiring[Value], tree: Tree | None, run: Run
) -> Value | None:
    hidden = frozenset(range(1, statement.variables + 1)) - (statement.projection or set())
    task = Task(problem._replace(hidden=hidden), semiring, run, solver_for)
    if tree is not None or not (Outside.suits(task) and is_installed("ganak")):
        raise InputError(f"{statement.source}: this is a projected count, which needs Ganak")
    with closing(Outside(task)) as outside:
        value: Value | None = outside.finish(1, run.limits)
    return value


def record(statement: Statement, run: Run) -> _core.Circuit:
    """The circuit of all models, over the formula's own variables."""
    if statement.projection is not None:
        raise InputError(f"{statement.source}: a projected formula can only be counted")
    if run.options.engine == "paper":
        raise InputError("the paper's algorithms only count and optimise; use the engine 'rank'")
    with solving(run) as solver:
        problem, tree = prepare(statement, run)
        circuit = solver.solve(problem, Recording(), tree)
    return _core.Circuit([True] * statement.variables) if circuit is None else circuit
