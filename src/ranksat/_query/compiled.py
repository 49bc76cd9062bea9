"""A compiled formula: pay for the search once, then ask many times."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from .. import _core
from .._model.problem import Problem, unpacked
from .._model.statement import Statement
from .._read.literals import checked_assumptions, doubts_about, restated
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import Options, whole_number
from .._runtime.run import Run
from .._runtime.watching import holding
from .._solve.attempts import Attempt
from .._solve.counting import complement_of, problem_to_count
from .._values.numbers import Number, Weights, presented
from .._values.recording import Recording
from . import importance, risk
from .recordings import FOR_ANY_QUERY, NegatedRecordings, Recordings
from .sizes import by_size, digits
from .terms import Terms
from .walking import Walker
from .weighting import Scales, Weighting

Assumptions: TypeAlias = Iterable[int | str] | Mapping[Any, bool]
GivenWeights: TypeAlias = Mapping[Any, object] | None

_PLAIN_WORK = 2**33  # of the search for a circuit without blocks, after which there is none


class Compiled:
    """Each query runs inside `query`, which gives it its limits. Answers are over `shown`."""

    def __init__(self, statement: Statement, recordings: Recordings, limits: Limits) -> None:
        self.statement, self.recordings = statement, recordings
        self.options = recordings.options
        self.shown = sorted(recordings.shown)
        self._unweighted = Scales({}, recordings.problem.variables, limits)
        self._own = (
            self._scales(statement.weights, limits) if statement.weights else self._unweighted
        )
        self._available = Limits().available
        self._seeds: Any = None
        self._walker: tuple[frozenset[int], Walker | Terms] | None = None
        self._lock = threading.RLock()  # the numbers of a valuation share limbs

    @classmethod
    def of(cls, statement: Statement, run: Run, patience: int = FOR_ANY_QUERY) -> Compiled:
        if run.options.engine == "paper":
            raise InputError(
                "the paper's algorithms only count and optimise; use the engine 'rank'"
            )
        with run.limits.enforced():
            problem, tree = problem_to_count(statement, run)
            weighted = Scales(statement.weights or {}, 0, run.limits).weighted
            others, shown = complement_of(statement, problem, tree), shown_of(statement)
            kind = Recordings if others is None else NegatedRecordings
            recordings = kind.of(others or problem, shown, weighted, tree, run, patience)
            return cls(statement, recordings, run.limits)

    @contextmanager
    def query(self, timeout: float | None = None, limits: Limits | None = None) -> Iterator[Limits]:
        timeout = Options(timeout=timeout).checked().timeout
        limits = limits or Limits(timeout, self.options.memory, self._available)
        with holding(self._lock, limits), limits.enforced(), limits.stage("query"):
            yield limits

    def weighting(
        self, assumptions: Assumptions, weights: GivenWeights, limits: Limits
    ) -> tuple[Weighting, list[str]]:
        """Checks what a caller has passed, and also returns the doubts about that."""
        assumed = list(dict.fromkeys(checked_assumptions(assumptions, self.statement, limits)))
        for literal in assumed:
            if abs(literal) not in self.recordings.shown:
                raise InputError(
                    f"variable {abs(literal)} is not in the projection; "
                    "show it, or give assumptions about it to compile"
                )
        scales, doubts = self._own, doubts_about(assumptions, self.statement, limits)
        if weights is not None:
            statement = self._restated(weights, limits)
            scales = self._scales(statement.weights or {}, limits)
            doubts += statement.warnings
        return Weighting(scales, assumed), self.unless_strict(doubts)

    def reweighted(self, changes: object, limits: Limits) -> tuple[Compiled, list[str]]:
        """It shares the recordings, and so the lock. Also returns the doubts about the changes."""
        changed = self._restated(() if changes is None else changes, limits)
        weights = {**(self.statement.weights or {}), **(changed.weights or {})}
        other = Compiled(self.statement._replace(weights=weights), self.recordings, limits)
        other._lock = self._lock
        return other, self.unless_strict(list(changed.warnings))

    def unless_strict(self, doubts: list[str]) -> list[str]:
        if doubts and self.options.strict:
            raise InputError(doubts[0])
        return doubts

    def has_model(self, weighting: Weighting, limits: Limits) -> bool:
        return self._has_weight(Weighting(self._unweighted, weighting.assumed), limits)

    def count(self, weighting: Weighting, exact: bool, limits: Limits) -> Number:
        is_weighted = weighting.scales is not self._unweighted or self.statement.weights is not None
        total = self._total(weighting, exact or not weighting.scales.weighted, limits)
        return presented(total, self.statement.multiplier, is_weighted, exact)

    def count_by_size(self, weighting: Weighting, limits: Limits) -> list[int]:
        product = self.recordings.mentioning(self.recordings.shown, limits)
        count = product.total(Weighting(self._unweighted, weighting.assumed), True, limits)
        bits = int(count).bit_length()
        scales = by_size(self.shown, self.recordings.problem.variables, bits, limits)
        total = product.total(Weighting(scales, weighting.assumed), True, limits)
        multiplier = self.statement.multiplier if self.statement.weights is None else 1
        return [int(each * multiplier) for each in digits(int(total), bits, len(self.shown) + 1)]

    def marginals(
        self, weighting: Weighting, exact: bool, limits: Limits
    ) -> dict[int, float | Fraction]:
        shares: dict[int, float | Fraction] = {}
        for product in self.recordings.covering(weighting, exact, limits):
            try:
                found = product.shares(weighting, exact, limits)
            except OverflowError:
                raise InputError(
                    "a share is too large for a float; ask for exact marginals"
                ) from None
            if found is None or not self.statement.multiplier:
                raise self._without_weight(weighting, limits)
            shares |= found
        return {variable: shares[variable] for variable in self.shown}

    def importance(
        self, measure: str, weighting: Weighting, exact: bool, limits: Limits
    ) -> dict[int, Decimal | Fraction]:
        if measure in risk.MEASURES:
            return risk.risks(measure, self.recordings, weighting, exact, limits)
        if measure not in importance.MEASURES:
            choices = ", ".join(importance.MEASURES + risk.MEASURES)
            raise InputError(f"the measure is {measure!r:.40}; choose one of {choices}")
        if measure == "shapley":
            return importance.shapley(self.recordings, list(weighting.assumed), exact, limits)
        if measure == "banzhaf":
            weighting = Weighting(self._unweighted, weighting.assumed)
        return importance.by_chances(self.recordings, weighting, exact, limits)

    def samples(
        self, n: int, seed: int | None, weighting: Weighting, limits: Limits
    ) -> Iterator[list[int]]:
        import random

        n = whole_number("n", n, 0, 2**63)
        if seed is None:
            seeds = self._seeds = self._seeds or random.Random(self.options.seed)
        else:
            seeds = random.Random(whole_number("seed", seed, 0, 2**63 - 1))
        if weighting.scales.is_signed:
            raise InputError("some weights are negative, so they are no odds to sample by")
        if not (self._has_weight(weighting, limits) and self.statement.multiplier):
            raise self._without_weight(weighting, limits)
        return self._walker_for(weighting, limits).samples(n, weighting, seeds, limits)

    def models(self, weighting: Weighting, limits: Limits) -> Iterator[list[int]]:
        weighting = Weighting(self._unweighted, weighting.assumed)
        with self.query(limits=limits):
            found = self._walker_for(weighting, limits).models(weighting, limits)
        while True:
            with self._lock, limits.enforced():
                model = next(found, None)
            if model is None:
                return
            yield model

    def most_likely(self, weighting: Weighting, limits: Limits) -> list[int]:
        if weighting.scales.is_signed:
            raise InputError("some weights are negative, so they are no chances")
        if self._has_weight(weighting, limits):
            return self._walker_for(weighting, limits).most_likely(weighting, limits)
        for model in self.models(weighting, limits):  # all weigh nothing
            return model
        raise self._without_weight(weighting, limits)

    def plain_circuit(self, limits: Limits) -> _core.Circuit | None:
        """One without blocks that mentions all shown variables. None if the search gives up."""
        recordings = self.recordings
        problem, main = recordings.problem, recordings.main
        if recordings.is_negated:
            problem = _negated(problem, limits)
        elif not (main.recorded.blocks or main.missing(recordings.shown)):
            return main.recorded.circuit
        semiring = Recording(recordings.shown, allows_blocks=False)
        attempt = Attempt(problem, semiring, Run(self.options, limits))
        attempt.advance(_PLAIN_WORK)
        attempt.close()
        if attempt.answer is None:
            return None
        recorded = attempt.answer.value
        return recorded.circuit if recorded else _core.Circuit([True] * problem.variables)

    def _scales(self, weights: Weights, limits: Limits) -> Scales:
        return Scales(weights, self.recordings.problem.variables, limits)

    def _restated(self, weights: object, limits: Limits) -> Statement:
        """The statement with these weights in place of its own, and only the doubts about them."""
        statement = restated(self.statement._replace(warnings=()), weights, None, limits)
        if statement.projection != self.statement.projection:
            variable = min(shown_of(statement) - self.recordings.shown)
            raise InputError(
                f"variable {variable} is only in 'c p optshow', so the circuit leaves it out; "
                "give it a weight when compiling"
            )
        return statement

    def _total(self, weighting: Weighting, is_exact: bool, limits: Limits) -> Number:
        product = self.recordings.mentioning(weighting.variables, limits)
        return product.total(weighting, is_exact, limits)

    def _has_weight(self, weighting: Weighting, limits: Limits) -> bool:
        return self.recordings.mentioning(weighting.variables, limits).has_weight(weighting, limits)

    def _walker_for(self, weighting: Weighting, limits: Limits) -> Walker | Terms:
        kept, recordings = weighting.variables, self.recordings
        if recordings.is_negated:
            self._walker = self._walker or (kept, Terms(recordings.problem, limits))
        elif self._walker is None or self._walker[0] != kept:
            product = recordings.mentioning(kept, limits)
            self._walker = kept, Walker(recordings.problem, self.shown, product, self.options)
        return self._walker[1]

    def _without_weight(self, weighting: Weighting, limits: Limits) -> InputError:
        if self.has_model(weighting, limits):
            return InputError("the weights of the models add up to zero, so they have no shares")
        where = " under these assumptions" if weighting.assumed else ""
        return InputError(f"there is no model{where}")


def _negated(problem: Problem, limits: Limits) -> Problem:
    from .._read.dimacs.dnf import from_terms

    terms = [[-literal for literal in clause] for clause in unpacked(problem.clauses)]
    stated = Statement(_core.Clauses(problem.variables, terms), problem.variables)
    return Problem(from_terms(stated, limits).clauses)


def shown_of(statement: Statement) -> frozenset[int]:
    if statement.projection is not None:
        return statement.projection
    return frozenset(range(1, statement.variables + 1))
