"""Literals that some optimal assignment makes true."""

from __future__ import annotations

import math

from .._model.problem import Problem, unpacked
from .._runtime.limits import Limits


def dominant_literals(problem: Problem, limits: Limits) -> list[int]:
    """A literal dominates if its unit clauses are worth all the clauses of its negation.

    Making it true then never raises the cost, whatever the other variables are, so all such
    literals can be fixed at once.
    """
    sure = [0] * (2 * problem.variables + 1)  # by literal; negative ones count from the end
    at_stake: list[float] = list(sure)
    costs = problem.costs or [None] * len(problem.clauses)
    for index, (clause, cost) in enumerate(zip(unpacked(problem.clauses), costs, strict=True)):
        if index % 256 == 0:
            limits.check()
        if len(clause) == 1 and cost:
            sure[clause[0]] += cost
        for literal in clause:
            at_stake[literal] += math.inf if cost is None else cost
    return [
        variable if sure[variable] >= at_stake[-variable] else -variable
        for variable in range(1, problem.variables + 1)
        if at_stake[variable] or at_stake[-variable]
        if sure[variable] >= at_stake[-variable] or sure[-variable] >= at_stake[variable]
    ]
