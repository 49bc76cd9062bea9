"""Counting models, as integers of any size."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from .._model.reduction import Reduction
from .._runtime.limits import Limits
from .._runtime.watching import balanced
from .semiring import Semiring
from .sources import Jobs, Source


class Counting(Semiring[int]):
    has_long_numbers = can_subtract = True

    def tracked(self, variables: int) -> list[bool]:
        return [False] * variables

    def evaluate(self, source: Source, limits: Limits) -> Jobs[int | None]:
        return (yield from source.whole([])) or None

    def add(self, one: int, other: int, limits: Limits) -> int:
        return one + other

    def combine(self, reduction: Reduction, values: Sequence[int], limits: Limits) -> int:
        return balanced(mul, [1, *values], limits) << reduction.free_count

    def is_removable(self, variable: int) -> bool:
        return True
