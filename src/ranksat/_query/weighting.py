"""The weights of one query, in the forms that the parts of a compiled formula take."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeVar

from .._model.problem import code_of
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .._values.numbers import Weights, as_integers, literal_weights

Entry = TypeVar("Entry")


class Scales:
    """Weights of literals, listed in the order 1, -1, 2, -2, ... Each list is made once."""

    def __init__(self, weights: Weights, variables: int, limits: Limits) -> None:
        self.weights, self._variables = weights, variables
        self.is_signed = any(weight.numerator < 0 for weight in watched(weights.values(), limits))
        listed = watched(weights.items(), limits)
        self.weighted = frozenset(abs(one) for one, weight in listed if weight != 1)
        self._integers: tuple[list[int], list[Fraction]] | None = None

    @cached_property
    def fractions(self) -> list[Fraction]:
        return literal_weights(self.weights, self._variables)

    def integers(self, limits: Limits) -> tuple[list[int], list[Fraction]]:
        """Each variable's weights scaled to integers, and the factors that undo it for a total."""
        if self._integers is None and not self.weighted:
            self._integers = [1] * (2 * self._variables), []
        self._integers = self._integers or as_integers(self.fractions, limits)
        return self._integers


class Weighting(NamedTuple):
    """Assumptions are weights too: the literals that they make false weigh zero."""

    scales: Scales
    assumed: Sequence[int] = ()

    @property
    def false_codes(self) -> tuple[int, ...]:
        return tuple(sorted({code_of(-literal) for literal in self.assumed}))

    @property
    def variables(self) -> frozenset[int]:
        """Those that a compiled formula must mention to answer under this weighting."""
        return self.scales.weighted.union(map(abs, self.assumed))

    def zeroed(self, listed: Iterable[Entry], zero: Entry) -> list[Entry]:
        result = list(listed)
        for code in self.false_codes:
            result[code] = zero
        return result

    def fractions(self) -> list[Fraction]:
        return self.zeroed(self.scales.fractions, Fraction(0))

    def integers(self, limits: Limits) -> list[int]:
        return self.zeroed(self.scales.integers(limits)[0], 0)
