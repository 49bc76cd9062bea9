"""The functions of Open-PSA's expressions: arithmetic, deviates and the failure models.

All compute in the caller's decimal context, and raise an ArithmeticError or a ValueError.
"""

import math
import operator
from collections.abc import Callable, Container
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import reduce
from typing import NamedTuple

ZERO, ONE = Decimal(0), Decimal(1)
_NEGLIGIBLE = Decimal("1e-25")  # a square is lost beside a number this small
_ANY = range(1, 2**63)


class Function(NamedTuple):
    arities: Container[int]
    compute: Callable[..., Decimal | bool]


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def _failed_by(exposure: Decimal) -> Decimal:
    """1 - exp(-exposure), with all its digits."""
    return exposure if abs(exposure) < _NEGLIGIBLE else 1 - (-exposure).exp()


def _exponential(rate: Decimal, time: Decimal) -> Decimal:
    _require(min(rate, time) >= 0, "the rate and the time must not be negative")
    return _failed_by(rate * time)


def _glm(on_demand: Decimal, rate: Decimal, repair: Decimal, time: Decimal) -> Decimal:
    _require(0 <= on_demand <= 1, "the chance of failure on demand must be in 0..1")
    _require(min(rate, repair, time) >= 0, "the rates and the time must not be negative")
    settled = _failed_by((rate + repair) * time)
    at_first = on_demand * (-(rate + repair) * time).exp()
    return at_first + (rate * settled / (rate + repair) if rate else 0)


def _weibull(scale: Decimal, shape: Decimal, start: Decimal, time: Decimal) -> Decimal:
    _require(min(scale, shape) > 0, "the scale and the shape must be positive")
    _require(min(start, time) >= 0, "the times must not be negative")
    return _failed_by(((time - start) / scale) ** shape) if time > start else ZERO


def _periodic_test(*arguments: Decimal) -> Decimal:
    """A test finds the failure. Its repair is instant, unless a second rate is given."""
    rate, *repair, period, first, time = arguments
    _require(min(arguments) >= 0, "the rates and the times must not be negative")
    _require(period, "the time between tests must be positive")
    if time <= first:
        return _failed_by(rate * time)
    periods, rest = divmod(time - first, period)
    if not rest:  # the moment of a test belongs to the stretch before it
        periods, rest = periods - 1, period
    if not repair:
        return _failed_by(rate * rest)

    def stretch(length: Decimal) -> tuple[Decimal, Decimal]:
        """The chance of being down after it is `fresh + carried * chance before it`."""
        gap, works = repair[0] - rate, (-rate * length).exp()
        slower = (-min(rate, repair[0]) * length).exp()
        mended = repair[0] * slower * (_failed_by(abs(gap) * length) / abs(gap) if gap else length)
        return _failed_by(rate * length), works - mended

    down = _failed_by(rate * first)
    fresh, carried = stretch(period)
    if periods and carried != 1:  # a geometric series
        down = carried**periods * down + fresh * (1 - carried**periods) / (1 - carried)
    fresh, carried = stretch(rest)
    return fresh + carried * down


def _uniform(least: Decimal, most: Decimal) -> Decimal:
    _require(least <= most, "the lower end must come first")
    return (least + most) / 2


def _lognormal(first: Decimal, second: Decimal, level: Decimal | None = None) -> Decimal:
    """Of a mean, an error factor and its confidence level; or else of mu and sigma."""
    return (first + second * second / 2).exp() if level is None else first


def _gamma(shape: Decimal, scale: Decimal) -> Decimal:
    _require(min(shape, scale) > 0, "the shape and the scale must be positive")
    return shape * scale


def _beta(alpha: Decimal, beta: Decimal) -> Decimal:
    _require(min(alpha, beta) > 0, "both shapes must be positive")
    return alpha / (alpha + beta)


def _histogram(*arguments: Decimal) -> Decimal:
    """The lowest bound, and then each bin's upper bound and weight."""
    ends, weights = [arguments[0], *arguments[1::2]], arguments[2::2]
    _require(ends == sorted(ends), "the bounds of the bins must rise")
    _require(min(weights) >= 0 and any(weights), "the weights of the bins must be positive")
    bins = zip(ends, ends[1:], weights, strict=False)
    return sum(((low + high) / 2 * weight for low, high, weight in bins), ZERO) / sum(weights)


def _modulo(dividend: Decimal, divisor: Decimal) -> Decimal:
    _require(not (dividend % 1 or divisor % 1), "both numbers must be whole")
    return dividend % divisor


def _folded(operation: Callable[[Decimal, Decimal], Decimal]) -> Function:
    return Function(_ANY, lambda *operands: reduce(operation, operands))


def _in_doubles(function: Callable[[float], float]) -> Function:
    return Function((1,), lambda operand: Decimal(function(float(operand))))


FUNCTIONS = {
    "exponential": Function((2,), _exponential),
    "GLM": Function((4,), _glm),
    "Weibull": Function((4,), _weibull),
    "periodic-test": Function((4, 5), _periodic_test),
    # A deviate stands for its mean.
    "uniform-deviate": Function((2,), _uniform),
    "normal-deviate": Function((2,), lambda mean, _: mean),
    "lognormal-deviate": Function((2, 3), _lognormal),
    "gamma-deviate": Function((2,), _gamma),
    "beta-deviate": Function((2,), _beta),
    "histogram": Function(range(3, 2**63, 2), _histogram),
    "pi": Function((0,), lambda: Decimal(math.pi)),
    "neg": Function((1,), operator.neg),
    "abs": Function((1,), abs),
    "add": _folded(operator.add),
    "sub": _folded(operator.sub),
    "mul": _folded(operator.mul),
    "div": _folded(operator.truediv),
    "min": _folded(min),
    "max": _folded(max),
    "mean": Function(_ANY, lambda *operands: sum(operands, ZERO) / len(operands)),
    "mod": Function((2,), _modulo),
    "pow": Function((2,), lambda base, exponent: base**exponent if exponent else ONE),
    "exp": Function((1,), Decimal.exp),
    "log": Function((1,), Decimal.ln),
    "log10": Function((1,), Decimal.log10),
    "sqrt": Function((1,), Decimal.sqrt),
    "ceil": Function((1,), lambda operand: operand.to_integral_value(ROUND_CEILING)),
    "floor": Function((1,), lambda operand: operand.to_integral_value(ROUND_FLOOR)),
    **{
        each.__name__: _in_doubles(each)
        for each in (math.sin, math.cos, math.tan, math.asin, math.acos, math.atan)
    },
    **{each.__name__: _in_doubles(each) for each in (math.sinh, math.cosh, math.tanh)},
    "not": Function((1,), operator.not_),
    "and": Function(_ANY, lambda *operands: all(operands)),
    "or": Function(_ANY, lambda *operands: any(operands)),
    "eq": Function((2,), operator.eq),
    "df": Function((2,), operator.ne),
    "lt": Function((2,), operator.lt),
    "gt": Function((2,), operator.gt),
    "leq": Function((2,), operator.le),
    "geq": Function((2,), operator.ge),
}
