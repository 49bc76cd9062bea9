"""The arithmetic of the plain programs, so that each counts, weighs and finds the least cost.

A program adds up the ways to reach each of its states, and says `choose` where it makes a variable
true. In a count that does nothing, and it takes a whole table at once. So the inner loops are
those of a program that only counts, with `add(a, b)` for `a + b`.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import repeat
from typing import Any


@dataclass(frozen=True)
class Semiring:
    """By default, that of counting."""

    zero: Any = 0
    one: Any = 1
    add: Callable[[Any, Any], Any] = operator.add
    multiply: Callable[[Any, Any], Any] = operator.mul
    weights: dict[int, Any] | None = None  # of the true variables; a false one weighs `one`

    def choose(self, variable: int, ways: Any) -> Any:
        """The ways (a number, or a list or dict of them) with this variable true as well."""
        if self.weights is None:
            return ways
        weight, multiply = self.weights[variable], self.multiply
        if isinstance(ways, list):
            return list(map(multiply, ways, repeat(weight)))
        if isinstance(ways, dict):
            return {state: multiply(value, weight) for state, value in ways.items()}
        return multiply(ways, weight)

    def total(self, values: Iterable[Any]) -> Any:
        return reduce(self.add, values, self.zero)

    def table(self) -> defaultdict[Any, Any]:
        """A dict in which a new state has no ways."""
        return defaultdict(int if self.zero == 0 else lambda: self.zero)

    def start(self, largest: int) -> list[Any]:
        """The ways to each sum from 0 to `largest`, before anything is chosen."""
        return [self.one] + [self.zero] * largest

    def shifted(self, ways: list[Any], step: int, more: list[Any]) -> list[Any]:
        """`ways[i] + more[i - step]` for each i of `ways`."""
        return ways[:step] + list(map(self.add, ways[step:], more)) + ways[step + len(more) :]

    def subset_sums(self, sizes: dict[int, int], largest: int) -> list[Any]:
        """The ways to each sum from 0 to `largest`, where a true variable adds its size."""
        ways, reach = self.start(largest), 0
        for variable, size in sizes.items():
            ways = self.shifted(ways, size, self.choose(variable, ways[: reach + 1]))
            reach += size
        return ways
