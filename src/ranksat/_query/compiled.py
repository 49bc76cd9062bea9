"""A compiled formula: pay for the search once, then ask many times."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

from .. import _core
from .._model.problem import code_of
from .._model.statement import Statement
from .._read.literals import checked_assumptions, checked_weights
from .._runtime.deferred import random
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import Options, whole_number
from .._runtime.run import Run
from .._solve.counting import record
from .._values import numbers, weighted
from .._values.numbers import Number, presented

Assumptions: TypeAlias = Iterable[int | str]

_KEPT_VALUATIONS = 3


class Compiled:
    """What `ranksat.compile` returns. Every answer is in the formula's own variables.

    Each query takes `assumptions`: literals, or names with an optional minus. `weights` replaces
    the formula's weights for that query, and `timeout` limits it.
    """

    def __init__(self, statement: Statement, core: _core.Circuit, options: Options) -> None:
        self.statement, self._core, self._options = statement, core, options
        self._available = Limits().available
        self._has_negative = _has_negative(statement.weights or {})
        self._seeds = random.Random(options.seed)
        self._valuations: dict[object, Any] = {}
        self._lock = threading.Lock()  # the numbers of a valuation share limbs
        self.run_limits: Limits | None = None  # the command line's, which cover all queries

    @classmethod
    def of(cls, statement: Statement, run: Run) -> Compiled:
        return cls(statement, record(statement, run), run.options)

    @property
    def has_model(self) -> bool:
        return bool(self._core.root)

    def count(
        self,
        assumptions: Assumptions = (),
        *,
        weights: Mapping[int, object] | None = None,
        exact: bool | None = None,
        timeout: float | None = None,
    ) -> Number:
        """The number of models or, with weights, their total weight."""
        false, exact = self._false(assumptions), self._options.exact if exact is None else exact
        with self._query(timeout) as limits:
            total: Any
            if weights is not None:
                semiring = weighted.Exact if exact else weighted.Rounded
                zeros = {-literal: Fraction(0) for literal in false[1]}
                changed = {literal: Fraction(1) for literal in false[1]} | {
                    **self._weights(weights)
                }
                total = semiring(changed | zeros).evaluate(self._core, (), limits) or 0
                total = total.value if isinstance(total, weighted.Estimate) else total
            elif self.statement.weights and not exact and not self._is_signed(None):
                valuation = self._wides(None, (), limits)
                total = numbers.from_wide(valuation.total_without(false[0], limits.meter()))
            else:
                valuation, scale = self._integers(None, (), limits)
                total = _integer(valuation.total_without(false[0], limits.meter())) * scale
        is_weighted = weights is not None or self.statement.weights is not None
        return presented(total, self.statement.multiplier, is_weighted, exact)

    def marginals(
        self,
        assumptions: Assumptions = (),
        *,
        weights: Mapping[int, object] | None = None,
        exact: bool | None = None,
        timeout: float | None = None,
    ) -> dict[int, float | Fraction]:
        """Each variable's share of the models, or of their weight, in which it is true.

        A float is exactly 0 or 1 only if the share is. With `exact`, shares are fractions.
        """
        false, exact = self._false(assumptions)[0], self._options.exact if exact is None else exact
        with self._query(timeout) as limits:
            if not exact and not self._is_signed(weights):
                wides = self._wides(weights, false, limits)
                self._require_weight(wides.total_without([], limits.meter())[0], false, limits)
                return dict(enumerate(wides.marginals(limits.meter()), 1))
            valuation = self._integers(weights, false, limits)[0]
            total = _integer(valuation.total_without([], limits.meter()))
            self._require_weight(total, false, limits)
            shares: dict[int, float | Fraction] = {}
            for variable, share in enumerate(valuation.shares(limits.meter())[::2], 1):
                limits.check()
                fraction = Fraction(_integer(share), total)
                shares[variable] = fraction if exact else _as_float(fraction)
            return shares

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        assumptions: Assumptions = (),
        weights: Mapping[int, object] | None = None,
        timeout: float | None = None,
    ) -> list[list[int]]:
        """Independent random models: exactly uniform, or in proportion to their weights.

        A seed repeats them. Without one, each call continues from the seed of `compile`.
        """
        return list(self.samples(n, seed, assumptions, weights, timeout))

    def models(self, assumptions: Assumptions = ()) -> Iterator[list[int]]:
        """Every model once, lazily, whatever its weight."""
        with self._query(None) as limits:
            valuation = self._wides({}, self._false(assumptions)[0], limits)
            has_model = valuation.total_without([], limits.meter())[0]

        def enumerate_from(choices: list[bool] | None) -> Iterator[list[int]]:
            meter = limits.meter()
            while choices is not None:
                model, choices = valuation.model(choices, meter)
                yield model

        limits = self.run_limits or Limits(available=2**62)  # the caller may keep what it likes
        return enumerate_from([] if has_model else None)

    def __repr__(self) -> str:
        return f"<Circuit over {self.statement.variables} variables with {len(self._core)} gates>"

    def samples(
        self,
        n: int,
        seed: int | None,
        assumptions: Assumptions = (),
        weights: Mapping[int, object] | None = None,
        timeout: float | None = None,
    ) -> Iterator[list[int]]:
        n, false = whole_number("n", n, 0, 2**63), self._false(assumptions)[0]
        if self._is_signed(weights):
            raise InputError("some weights are negative, so they are no odds to sample by")
        with self._query(timeout) as limits:
            if seed is None:
                seeds = self._seeds
            else:
                seeds = random.Random(whole_number("seed", seed, 0, 2**63 - 1))
            if self._weights(weights):
                valuation = self._wides(weights, false, limits)
                total = valuation.total_without([], limits.meter())[0]
            else:
                valuation = self._integers(weights, false, limits)[0]
                total = valuation.total_without([], limits.meter())
            self._require_weight(total, false, limits)
            meter = limits.meter()
            for _ in range(n):
                yield valuation.sample(seeds.getrandbits(64), meter)

    @contextmanager
    def _query(self, timeout: float | None) -> Iterator[Limits]:
        timeout = Options(timeout=timeout).checked().timeout
        limits = self.run_limits or Limits(timeout, self._options.memory, self._available)
        with self._lock, limits.enforced(), limits.stage("query"):
            self._core.spare_bytes = limits.allowance()
            yield limits

    def _false(self, assumptions: Assumptions) -> tuple[tuple[int, ...], list[int]]:
        """The codes of the literals that the assumptions make false, and the assumed literals."""
        literals = checked_assumptions(assumptions, self.statement)
        return tuple(sorted({code_of(-literal) for literal in literals})), literals

    def _weights(self, weights: Mapping[int, object] | None) -> numbers.Weights:
        if weights is None:
            return self.statement.weights or {}
        return checked_weights(weights, self.statement)

    def _is_signed(self, weights: Mapping[int, object] | None) -> bool:
        return self._has_negative if weights is None else _has_negative(self._weights(weights))

    def _require_weight(self, total: int, false: Sequence[int], limits: Limits) -> None:
        if total and self.statement.multiplier:
            return
        if self._wides({}, (), limits).total_without(false, limits.meter())[0]:
            raise InputError("the weights of the models add up to zero, so they have no shares")
        raise InputError("there is no model" + (" under these assumptions" if false else ""))

    def _cached(
        self,
        weights: Mapping[int, object] | None,
        false: Sequence[int],
        build: Callable[[list[Fraction]], Any],
        kind: str,
    ) -> Any:
        """A valuation with the false literals at zero. The latest few are kept."""
        key = (kind, tuple(false), weights is None and bool(self.statement.weights))
        if weights or key not in self._valuations:
            given = self._weights(weights)  # literals past the end of the list weigh one
            last = self.statement.variables if given else max(false, default=-1) // 2 + 1
            listed = numbers.literal_weights(given, last)
            for code in false:
                listed[code] = Fraction(0)
            if weights:
                return build(listed)
            while len(self._valuations) >= _KEPT_VALUATIONS:
                del self._valuations[next(iter(self._valuations))]
            self._valuations[key] = build(listed)
        self._valuations[key] = self._valuations.pop(key)
        return self._valuations[key]

    def _wides(
        self, weights: Mapping[int, object] | None, false: Sequence[int], limits: Limits
    ) -> Any:
        def build(listed: list[Fraction]) -> _core.WideValuation:
            return _core.WideValuation(
                self._core, list(map(numbers.to_wide, listed)), limits.meter()
            )

        return self._cached(weights, false, build, "wide")

    def _integers(
        self, weights: Mapping[int, object] | None, false: Sequence[int], limits: Limits
    ) -> Any:
        def build(listed: list[Fraction]) -> tuple[Any, Fraction]:
            integers, scale = numbers.as_integers(listed, limits)
            if min(integers, default=0) >= 0:
                return _core.NaturalValuation(self._core, integers, limits.meter()), scale
            pairs = numbers.signed(integers)
            return _core.SignedValuation(self._core, pairs, limits.meter()), scale

        return self._cached(weights, false, build, "integer")


def _has_negative(weights: numbers.Weights) -> bool:
    return any(weight.numerator < 0 for weight in weights.values())


def _integer(number: int | tuple[int, int]) -> int:
    return number if isinstance(number, int) else number[0] - number[1]


def _as_float(share: Fraction) -> float:
    if abs(share) > 1e308:
        raise InputError("a share is too large for a float; ask for exact marginals")
    near = float(share)
    return (
        math.nextafter(near, 2 * (share > near) - 0.5) if near in (0, 1) and near != share else near
    )
