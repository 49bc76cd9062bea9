"""What a factor of a compiled formula can do, and the factor that is a circuit.

Exact numbers are in the integer weights of `Scales.integers`. Derivatives are by the weight of each
literal that the factor mentions.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import reduce
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from .. import _core
from .._model.problem import code_of
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .._values.numbers import WORKING, from_wide, signed, to_decimal, to_wide
from .precision import apart, are_equal
from .rounding import CircuitError
from .weighting import Weighting

Number = TypeVar("Number", int, Decimal)

_KEPT_VALUATIONS = 3
_SHORT_BITS = 512  # of a total, up to which exact numbers cost no more than precise ones
# With 2^35 roundings of 2^-191, a difference that cancels so many bits still has its digits.
_SPARE_BITS = 110


def misfit() -> InputError:
    """For a circuit whose file was altered, and then given a new checksum."""
    return InputError("the circuit does not fit its formula; its file has been altered")


class Slopes(NamedTuple, Generic[Number]):
    total: Number
    by_literal: dict[int, Number]
    error: float = 0  # the most by which a block's numbers are off, as a share of each


def in_decimals(
    slopes: Slopes[int],
    weighting: Weighting,
    limits: Limits,
    shifts: Mapping[int, int] | None = None,
) -> Slopes[Decimal]:
    """From the integer weights to the given ones, as `precise_slopes` has them.

    `shifts` has a power of two that is still missing, for each variable and, at 0, for the total.
    """
    fractions, integers = weighting.scales.fractions, weighting.scales.integers(limits)[0]
    units, shifts = {}, shifts or {}
    for variable in watched(weighting.scales.weighted.intersection(slopes.by_literal), limits):
        code = max(code_of(variable), code_of(-variable), key=integers.__getitem__)
        units[variable] = to_decimal(fractions[code] / integers[code] if integers[code] else 1)
    scale, by_literal = reduce(WORKING.multiply, units.values(), Decimal(1)), {}

    def unit(variable: int) -> Decimal:
        own = WORKING.divide(from_wide((1, shifts.get(variable, 0))), units.get(variable, 1))
        return WORKING.multiply(scale, own)

    for each in watched([literal for literal in slopes.by_literal if literal > 0], limits):
        pair = slopes.by_literal[each], slopes.by_literal[-each]
        by_literal[each], by_literal[-each] = apart(*pair, unit(each))
    return Slopes(WORKING.multiply(to_decimal(slopes.total), unit(0)), by_literal)


class Factor(Protocol):
    """The rounded forms give None if they are of no use. A rounded total has no derivatives."""

    variables: Sequence[int]

    def precise_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal]:
        """Even the difference of a variable's two has ten digits. No weight may be negative."""

    def exact_total(self, weighting: Weighting, limits: Limits) -> int: ...
    def rounded_total(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None: ...
    def exact_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[int]: ...
    def rounded_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None: ...


class Gates:
    """A circuit. It keeps the value of every gate under the latest few weightings."""

    def __init__(self, circuit: _core.Circuit, limits: Limits) -> None:
        self.circuit = circuit
        self.error = CircuitError(circuit)
        mentioned = enumerate(circuit.mentioned(limits.meter()), 1)
        self.variables: Sequence[int] = [each for each, is_there in mentioned if is_there]
        self._valuations: dict[object, Any] = {}

    def has_weight(self, weighting: Weighting, limits: Limits) -> bool:
        valuation = self.valuation(Weighting(weighting.scales), False, limits)
        return bool(valuation.total_without(weighting.false_codes, limits.meter())[0])

    def pick(self, weighting: Weighting, picks: _core.Picks, limits: Limits) -> None:
        is_exact = picks.is_random and not weighting.scales.weighted
        self.valuation(weighting, is_exact, limits).pick(picks, limits.meter())

    def exact_total(self, weighting: Weighting, limits: Limits) -> int:
        valuation = self.valuation(Weighting(weighting.scales), True, limits)
        return _integer(valuation.total_without(weighting.false_codes, limits.meter()))

    def rounded_total(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        if weighting.scales.is_signed:
            return None
        valuation = self.valuation(Weighting(weighting.scales), False, limits)
        return Slopes(from_wide(valuation.total_without(weighting.false_codes, limits.meter())), {})

    def exact_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[int]:
        return self._slopes(self.valuation(weighting, True, limits), _integer, limits)

    def rounded_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal] | None:
        if weighting.scales.is_signed:
            return None
        return self._slopes(self.valuation(weighting, False, limits), from_wide, limits)

    def precise_slopes(self, weighting: Weighting, limits: Limits) -> Slopes[Decimal]:
        circuit, weights = self.circuit, weighting.integers(limits)
        sums = (weights[2 * each - 2] + weights[2 * each - 1] for each in self.variables)
        if sum((each - 1).bit_length() for each in sums) < _SHORT_BITS:
            return in_decimals(self.exact_slopes(weighting, limits), weighting, limits)
        circuit.spare_bytes = limits.allowance()
        *listed, (total, shift) = circuit.precise_derivatives(weights, limits.meter())
        by_literal, shifts, ties = {}, {0: shift}, []
        for each in watched(self.variables, limits):
            pair = listed[2 * each - 2 : 2 * each]
            shifts[each] = least = min((shift for own, shift in pair if own), default=0)
            if_true, if_false = (own and own << shift - least for own, shift in pair)
            if abs(if_true - if_false) << _SPARE_BITS < if_true:
                ties.append((each, -each))
                if_false = if_true
            by_literal[each], by_literal[-each] = if_true, if_false

        def slopes_modulo(prime: int) -> dict[int, int]:
            residues = [weight % prime for weight in weights]
            found = circuit.residue_derivatives(residues, prime, limits.meter())
            return {literal: found[code_of(literal)] for pair in ties for literal in pair}

        if are_equal(ties, slopes_modulo):
            return in_decimals(Slopes(total, by_literal), weighting, limits, shifts)
        return in_decimals(self.exact_slopes(weighting, limits), weighting, limits)

    def valuation(self, weighting: Weighting, is_exact: bool, limits: Limits) -> Any:
        key = weighting.scales, weighting.false_codes, is_exact
        valuation = self._valuations.pop(key, None)
        if valuation is None:
            while len(self._valuations) >= _KEPT_VALUATIONS:
                del self._valuations[next(iter(self._valuations))]
            self.circuit.spare_bytes = limits.allowance()
            valuation = self._evaluate(weighting, is_exact, limits)
        self._valuations[key] = valuation
        return valuation

    def _evaluate(self, weighting: Weighting, is_exact: bool, limits: Limits) -> Any:
        circuit, meter = self.circuit, limits.meter()
        if not weighting.variables:  # what is not listed weighs one
            return (_core.NaturalValuation if is_exact else _core.WideValuation)(circuit, [], meter)
        if not is_exact:
            weights = list(map(to_wide, watched(weighting.fractions(), limits)))
            return _core.WideValuation(circuit, weights, meter)
        if weighting.scales.is_signed:
            return _core.SignedValuation(circuit, signed(weighting.integers(limits)), meter)
        return _core.NaturalValuation(circuit, weighting.integers(limits), meter)

    def _slopes(self, valuation: Any, convert: Any, limits: Limits) -> Slopes[Any]:
        listed = valuation.derivatives(limits.meter())
        literals = (sign * each for each in watched(self.variables, limits) for sign in (1, -1))
        by_literal = {literal: convert(listed[code_of(literal)]) for literal in literals}
        return Slopes(convert(valuation.total_without([], limits.meter())), by_literal)


def _integer(number: int | tuple[int, int]) -> int:
    return number if isinstance(number, int) else number[0] - number[1]
