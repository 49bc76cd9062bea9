"""The answers of MaxSAT."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from .._runtime.limits import Limits
from .problem import Problem
from .statement import Rational


class Assignment(NamedTuple):
    cost: int
    true_variables: Sequence[int]

    def literals(self, variables: int) -> list[int]:
        model = list(range(-1, -variables - 1, -1))
        for variable in self.true_variables:
            if variable <= variables:  # the others only paid for soft clauses
                model[variable - 1] = variable
        return model

    @classmethod
    def of(cls, model: Sequence[int], problem: Problem, limits: Limits) -> Self:
        """Price a model of the hard clauses."""
        variables = problem.variables
        true = [literal for literal in model if 0 < literal <= variables]
        cost = problem.cost_of(true, limits)
        if cost is None:
            raise AssertionError("a solver's model falsifies a hard clause")
        return cls(cost, true)


class Solution:
    """An assignment for MaxSAT. Its cost has been recomputed from the input."""

    def __init__(self, cost: Rational, model: list[int], falsified: list[int], engine: str) -> None:
        self.cost = cost
        self.model = model  # one literal for each variable, in order
        self.falsified = falsified  # indices into the formula's clauses, or its objective
        self.engine = engine  # who found it
        self.optima: int | None = None  # how many assignments have this cost, if that was asked

    def __repr__(self) -> str:
        return f"<Solution of cost {self.cost}, by {self.engine}>"
