"""What is computed. A semiring evaluates one part, and puts the answers of parts together."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic

from .. import _core
from .._model.reduction import Reduction
from .._runtime.limits import Limits
from .sources import Jobs, Native, Recipe, Source, Value

__all__ = ["Semiring", "Value"]


class Semiring(ABC, Generic[Value]):
    """Throughout, None in place of a value means that there is no model."""

    needs_one_optimum = False  # so all other assignments may be dropped
    has_long_numbers = False  # of about one bit for each variable, or more
    can_subtract = False  # its values are numbers
    allows_blocks = False  # a method's plan will do for a value
    best: Value | None = None  # so far, if it needs one optimum

    def offer(self, value: Value) -> None:
        """Take note of a value that may not be the best."""

    def tracked(self, variables: int) -> list[bool]:
        """For each variable, whether `evaluate` tells its two literals apart."""
        return [True] * variables

    @abstractmethod
    def evaluate(self, source: Source, limits: Limits) -> Jobs[Value | None]:
        """The value of a part, from the answers to some questions."""

    def of_circuit(
        self, circuit: _core.Circuit, prices: Sequence[int], limits: Limits
    ) -> Value | None:
        """`prices` has the MaxSAT cost of each literal."""
        recipe = Recipe(self.evaluate(Native(circuit, prices, limits), limits))
        while not recipe.is_done:
            recipe.go_on(recipe.job)
        return recipe.value

    @abstractmethod
    def add(self, one: Value, other: Value, limits: Limits) -> Value:
        """The value of two disjoint sets of assignments."""

    def narrowed(self, reduction: Reduction) -> Sequence[Semiring[Value]]:
        """The semiring for each part."""
        return [self] * len(reduction.parts)

    @abstractmethod
    def combine(self, reduction: Reduction, values: Sequence[Value], limits: Limits) -> Value:
        """The value of the whole problem, from those of its parts."""

    def is_removable(self, variable: int) -> bool:
        """May this variable be left out, if the others determine it?"""
        return False

    def is_neutral(self, variable: int) -> bool:
        """Is it removable, and without any weight to make up for?"""
        return self.is_removable(variable)

    def for_slices(self) -> Semiring[Value]:
        """The semiring for cases whose values are then added."""
        return self

    def add_optional(self, one: Value | None, other: Value | None, limits: Limits) -> Value | None:
        """As `add`, where either set of assignments may be empty."""
        if one is None or other is None:
            return other if one is None else one
        return self.add(one, other, limits)
