"""The answers that are more than a number."""

from __future__ import annotations

from fractions import Fraction


class Solution:
    """An assignment for MaxSAT. Its cost has been recomputed from the input."""

    def __init__(
        self, cost: Fraction | int, model: list[int], falsified: list[int], engine: str
    ) -> None:
        self.cost = cost
        self.model = model  # one literal for each variable, in order
        self.falsified = falsified  # indices into the formula's clauses, or its objective
        self.engine = engine  # who found it
        self.optima: int | None = None  # how many assignments have this cost, if that was asked

    def __repr__(self) -> str:
        return f"<Solution of cost {self.cost}, by {self.engine}>"
