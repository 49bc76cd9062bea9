"""A compiled formula as users hold it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from .._query.compiled import Assumptions, Compiled, GivenWeights
from .._query.weighting import Weighting
from .._report import circuit_file
from .._report.nnf import as_nnf, doubts_about_nnf
from .._report.saving import require_writable, write_whole
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import Options, Path
from .._values.numbers import Number
from .doubts import warn_of

Entry = TypeVar("Entry")


class Circuit:
    """What `ranksat.compile` returns. Every answer is in the formula's own shown variables.

    Each query takes `assumptions`: literals, names with an optional minus, or a dictionary from
    variable to `bool`. `weights` replaces all of the formula's weights for that query, and
    `timeout` limits it. With `by_name`, keys are names, and a model is such a dictionary.
    """

    def __init__(self, compiled: Compiled) -> None:
        self._compiled = compiled

    def reweighted(self, changes: Mapping[Any, object], *, timeout: float | None = None) -> Circuit:
        """A circuit that shares this one's work, with new weights for the variables in `changes`.

        Where only one literal of a variable is given a weight W, the other gets 1 - W.
        """
        with self._compiled.query(timeout) as limits:
            compiled, doubts = self._compiled.reweighted(changes, limits)
        warn_of(doubts)
        return Circuit(compiled)

    def count(
        self,
        assumptions: Assumptions = (),
        *,
        weights: GivenWeights = None,
        exact: bool | None = None,
        timeout: float | None = None,
    ) -> Number:
        """The number of models or, with weights, their total weight."""
        with self._compiled.query(timeout) as limits:
            weighting = self._weighting(assumptions, weights, limits)
            return self._compiled.count(weighting, self._is(exact), limits)

    def count_by_size(
        self, assumptions: Assumptions = (), *, timeout: float | None = None
    ) -> list[int]:
        """Entry k is the number of models with k true variables."""
        with self._compiled.query(timeout) as limits:
            return self._compiled.count_by_size(self._weighting(assumptions, None, limits), limits)

    def marginals(
        self,
        assumptions: Assumptions = (),
        *,
        weights: GivenWeights = None,
        exact: bool | None = None,
        timeout: float | None = None,
        by_name: bool = False,
    ) -> dict[Any, float | Fraction]:
        """Each variable's share of the models, or of their weight, in which it is true.

        A float is exactly 0 or 1 only if the share is. With `exact`, shares are fractions.
        """
        with self._compiled.query(timeout) as limits:
            weighting = self._weighting(assumptions, weights, limits)
            return self._keyed(
                self._compiled.marginals(weighting, self._is(exact), limits), by_name
            )

    def importance(
        self,
        measure: str,
        assumptions: Assumptions = (),
        *,
        weights: GivenWeights = None,
        exact: bool | None = None,
        timeout: float | None = None,
        by_name: bool = False,
    ) -> dict[Any, Decimal | Fraction]:
        """How much making each variable true, not false, changes the chance that the formula holds.

        The other variables are drawn uniformly for "banzhaf", and by their weights for "birnbaum".
        For "shapley", those are true that precede it in a random order.

        The measures of risk are "criticality", "diagnosis", "raw" and "rrw". The last may be
        `Decimal("Infinity")`, even with `exact`.
        """
        with self._compiled.query(timeout) as limits:
            weighting = self._weighting(assumptions, weights, limits)
            values = self._compiled.importance(measure, weighting, self._is(exact), limits)
            return self._keyed(values, by_name)

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        assumptions: Assumptions = (),
        weights: GivenWeights = None,
        timeout: float | None = None,
        by_name: bool = False,
    ) -> list[Any]:
        """Independent random models: exactly uniform, or in proportion to their weights.

        A seed repeats them. Without one, each call continues from the seed of `compile`.
        """
        with self._compiled.query(timeout) as limits:
            weighting = self._weighting(assumptions, weights, limits)
            samples = self._compiled.samples(n, seed, weighting, limits)
            return [self._model(each, by_name) for each in samples]

    def models(self, assumptions: Assumptions = (), *, by_name: bool = False) -> Iterator[Any]:
        """Every model once, lazily, whatever its weight."""
        limits = Limits(available=2**62)  # the caller may keep what it likes
        weighting = self._weighting(assumptions, None, limits)
        return (self._model(each, by_name) for each in self._compiled.models(weighting, limits))

    def most_likely(
        self,
        assumptions: Assumptions = (),
        *,
        weights: GivenWeights = None,
        timeout: float | None = None,
        by_name: bool = False,
    ) -> Any:
        """A model of the greatest weight."""
        with self._compiled.query(timeout) as limits:
            weighting = self._weighting(assumptions, weights, limits)
            return self._model(self._compiled.most_likely(weighting, limits), by_name)

    def save(self, path: Path) -> None:
        """Write a file for `ranksat.load`, whole or not at all."""
        write_whole(path, circuit_file.to_bytes(self._compiled))

    def export(self, path: Path, *, timeout: float | None = None) -> None:
        """Write a d-DNNF in d4's format, whole or not at all."""
        require_writable(path)
        with self._compiled.query(timeout) as limits:
            warn_of(doubts_about_nnf(self._compiled))
            write_whole(path, as_nnf(self._compiled, limits))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (circuit_file.to_bytes(self._compiled),)

    def __repr__(self) -> str:
        gates = len(self._compiled.recordings.main.recorded.circuit)
        return f"<Circuit over {len(self._compiled.shown)} variables with {gates} gates>"

    def _weighting(
        self, assumptions: Assumptions, weights: GivenWeights, limits: Limits
    ) -> Weighting:
        weighting, doubts = self._compiled.weighting(assumptions, weights, limits)
        warn_of(doubts)
        return weighting

    def _is(self, exact: bool | None) -> bool:
        return self._compiled.options.exact if exact is None else exact

    def _keyed(self, values: Mapping[int, Entry], by_name: bool) -> dict[Any, Entry]:
        """A variable without a name keeps its number."""
        if not by_name:
            return dict(values)
        names = self._compiled.statement.names
        named = {names.get(variable, variable): value for variable, value in values.items()}
        if len(named) < len(values):
            raise InputError("some variables share a name; leave out by_name")
        return named

    def _model(self, literals: list[int], by_name: bool) -> Any:
        return self._keyed({abs(one): one > 0 for one in literals}, True) if by_name else literals


def _unpickled(content: bytes) -> Circuit:
    """Pickles name this function, so it stays where it is."""
    return Circuit(circuit_file.from_bytes(content, "the pickled circuit", Options(), Limits()))
