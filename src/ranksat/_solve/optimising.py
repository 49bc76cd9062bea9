"""MaxSAT from end to end. Every assignment is priced against the input before it is reported."""

from __future__ import annotations

from collections.abc import Callable

from .._model.problem import Problem
from .._model.solution import Assignment, Solution
from .._model.statement import Rational, Statement
from .._runtime.errors import InputError, LimitError
from .._runtime.limits import Limits
from .._runtime.run import Run
from .._values.costs import Cheapest, Optima
from .preparing import prepare
from .solver import solving


def maxsat(
    statement: Statement,
    run: Run,
    count_optima: bool = False,
    on_cost: Callable[[Rational], None] | None = None,
) -> Solution | None:
    """`on_cost` hears of each cost that is lower than all before it."""

    def announce() -> None:
        assert on_cost is not None and semiring.best is not None
        on_cost(_total(semiring.best.cost, statement))

    semiring = Cheapest(announce if on_cost else None)
    run.limits.must_repeat = False
    try:
        with solving(run) as solver:
            problem, tree = prepare(statement, run, is_maxsat=True)
            if run.options.engine == "paper":
                if count_optima:
                    raise InputError("the paper does not count optima; use the engine 'rank'")
                from .paper_engine import optimise_by_paper

                run.methods = ["paper"]
                best = optimise_by_paper(problem, tree, run)
            else:
                best = solver.solve(problem, semiring, tree)
            if best is None:
                return None
            solution = _verified(best, statement, problem, run, run.limits)
            if solution.cost != _total(best.cost, statement):
                raise AssertionError(f"the cost {best.cost} does not match its assignment")
            if count_optima:
                optima = solver.solve(problem, Optima(), tree)
                if optima is None or optima[0] != best.cost:
                    raise AssertionError("two evaluations disagree on the least cost")
                solution.optima = optima[1]
            return solution
    except LimitError as limit:
        if semiring.best is not None:
            limit.best = _verified(semiring.best, statement, problem, run, Limits())
        raise


def _total(cost: int, statement: Statement) -> Rational:
    return statement.as_stated(cost + statement.cost_offset)


def _verified(
    best: Assignment, statement: Statement, problem: Problem, run: Run, limits: Limits
) -> Solution:
    model = best.literals(problem.variables)
    cost = problem.cost_of(model, limits)
    if cost is None:
        raise AssertionError("the assignment falsifies a hard clause")
    falsified = problem.clauses.falsified(model, limits.meter())
    if statement.objective and problem.costs:  # its clauses are the only soft ones
        first = next(index for index, each in enumerate(problem.costs) if each is not None)
        falsified = [index - first for index in falsified]
    own = model[: statement.variables]
    return Solution(_total(cost, statement), own, falsified, run.engine)
