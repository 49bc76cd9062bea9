"""MaxSAT from end to end. Every assignment is priced against the input before it is reported."""

from __future__ import annotations

from ._answers import Solution
from ._errors import InputError, LimitError
from ._evaluate.costs import Assignment, Cheapest, Optima
from ._evaluate.run import Run
from ._evaluate.solve import solve
from ._limits import Limits
from ._read.formula import Formula
from ._simplify.problem import Problem
from ._tasks import prepare, solving


def maxsat(formula: Formula, run: Run, count_optima: bool = False) -> Solution | None:
    semiring, run.limits.must_repeat = Cheapest(), False
    try:
        with solving(run):
            problem, tree = prepare(formula, run, is_maxsat=True)
            if run.options.engine == "paper":
                from ._paper_engine import optimise_by_paper

                if count_optima:
                    raise InputError("the paper does not count optima; use the engine 'rank'")
                best = optimise_by_paper(problem, tree, run)
            else:
                best = solve(problem, semiring, run, tree)
            if best is None:
                return None
            solution = _verified(best, problem, run, run.limits)
            if solution.cost != best.cost:
                raise AssertionError(f"the cost {best.cost} does not match its assignment")
            if count_optima:
                optima = solve(problem, Optima(), run, tree)
                if optima is None or optima[0] != best.cost:
                    raise AssertionError("two evaluations disagree on the least cost")
                solution.optima = optima[1]
            return solution
    except LimitError as limit:
        if semiring.best is not None:
            limit.best = _verified(semiring.best, problem, run, Limits())
        raise


def _verified(best: Assignment, problem: Problem, run: Run, limits: Limits) -> Solution:
    model = best.literals(problem.variables)
    cost = problem.cost_of(model, limits)
    if cost is None:
        raise AssertionError("the assignment falsifies a hard clause")
    return Solution(cost, model, problem.clauses.falsified(model, limits.meter()), run.engine)
