"""Weighted counts: rounded if that leaves ten digits certain, and otherwise exact."""

from fractions import Fraction
from operator import add, mul

from .._model.problem import Problem
from .._model.tree import Tree
from .._runtime.run import Run
from .._runtime.watching import balanced
from .._values.answers import Estimate
from .._values.numbers import ONE, Number, Weights, literal_weights, to_decimal
from .._values.weighted import Exact, Rounded
from .solver import Solver


def weigh(
    problem: Problem, tree: Tree | None, weights: Weights, solver: Solver, run: Run
) -> Number | None:
    if not run.options.exact:
        estimate = solver.solve(problem, Rounded(weights), tree)
        if estimate is None:
            return None
        if estimate.is_accurate:
            return estimate.value
    return solver.solve(problem, Exact(weights), tree)


def weigh_all_but(others: Problem, weights: Weights, solver: Solver, run: Run) -> Number:
    """The total of all assignments, less that of the others. A rare event needs exact numbers."""
    listed = literal_weights(weights, others.variables)
    everything: Fraction = balanced(mul, [ONE, *map(add, listed[::2], listed[1::2])], run.limits)
    if not run.options.exact and (rest := solver.solve(others, Rounded(weights))):
        total = Estimate.of(to_decimal(everything)).plus(rest, -1)
        if total.is_accurate:
            return total.value
    run.engine = "rank"
    return everything - (solver.solve(others, Exact(weights)) or 0)
