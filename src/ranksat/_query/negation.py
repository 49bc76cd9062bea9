"""Totals and derivatives of a DNF: those of all assignments, less those of its non-models."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import add, mul
from typing import Any

from .._runtime.limits import Limits
from .._runtime.watching import balanced
from .._values.answers import DECIMAL_UNIT, Estimate
from .._values.numbers import WORKING, to_decimal
from .factors import Number, Slopes, in_decimals
from .product import Product, of_product
from .weighting import Weighting

_GATES_ERROR = 1e-13  # allowed to the circuit of the non-models
_ZERO = Decimal(0)


class Negation(Product):
    """It has the recording of the non-models, and mentions what that does."""

    def __init__(self, others: Product) -> None:
        vars(self).update(vars(others), _latest_slopes=None)
        self._factors = [_AllBut(others)]

    def has_weight(self, weighting: Weighting, limits: Limits) -> bool:
        return bool(self.total(weighting, False, limits))


class _AllBut:
    def __init__(self, others: Product) -> None:
        self._others = others
        everything = frozenset(range(1, others.recorded.circuit.variables + 1))
        self.variables: Sequence[int] = sorted(everything - others.missing(everything))
        self._literals = [sign * each for each in self.variables for sign in (1, -1)]

    def exact_total(self, weighting: Weighting, limits: Limits) -> int:
        everything: int = balanced(mul, [1, *_sums(weighting.integers(limits))], limits)
        return everything - self._others.exact_total(weighting, limits)

    def exact_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[int]:
        everything = _of_all(_sums(weighting.integers(limits)), mul, 1, limits).by_literal
        others = self._others.exact_slopes(weighting, limits)
        by_literal = {each: everything[abs(each)] - others.get(each, 0) for each in self._literals}
        return Slopes(self.exact_total(weighting, limits), by_literal)

    def precise_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal]:
        return in_decimals(self.exact_slopes(weighting, limits), weighting, limits)

    def rounded_total(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        return self._rounded(self._others.rounded_total(weighting, limits), (), weighting, limits)

    def rounded_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        others = self._others.rounded_slopes(weighting, limits)
        return self._rounded(others, self._literals, weighting, limits)

    def _rounded(
        self,
        others: Slopes[Decimal] | None,
        literals: Sequence[int],
        weighting: Weighting,
        limits: Limits,
    ) -> Slopes[Decimal] | None:
        if others is None or others.error > 1 or weighting.scales.is_signed:
            return None
        if not self._others.gates.error.is_within(_GATES_ERROR, limits):
            return None
        sums = list(map(to_decimal, _sums(weighting.fractions())))
        everything = _of_all(sums, WORKING.multiply, Decimal(1), limits)

        def difference(whole: Decimal, part: Decimal) -> Estimate:
            taken = Estimate.of(part, others.error + _GATES_ERROR)
            return Estimate.of(whole, 2 * DECIMAL_UNIT * len(sums)).plus(taken, -1)

        total = difference(everything.total, others.total)
        found = {
            each: difference(everything.by_literal[abs(each)], others.by_literal.get(each, _ZERO))
            for each in literals
        }
        error = max(each.share for each in (total, *found.values()))
        return Slopes(total.value, {each: own.value for each, own in found.items()}, error)


def _sums(weights: Sequence[Any]) -> list[Any]:
    return list(map(add, weights[::2], weights[1::2]))


def _of_all(
    sums: list[Number], multiply: Callable[[Number, Number], Number], one: Number, limits: Limits
) -> Slopes[Number]:
    """The product of the variables' sums, and for each variable that of the others."""
    factors = [Slopes(own, {variable: one}) for variable, own in enumerate(sums, 1)]
    return of_product(factors, multiply, one, limits)
