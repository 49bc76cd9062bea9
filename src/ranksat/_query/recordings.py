"""The recordings of one problem. One that leaves out determined variables can be far cheaper.

So a query says which variables it needs, and only a question about one that was left out costs a
further search. Budgets count work, so the same query always gets the same recording.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from .. import _core
from .._methods.method import UNLIMITED
from .._model.problem import Problem
from .._model.tree import Tree
from .._runtime.limits import Limits
from .._runtime.options import Options
from .._runtime.run import Run
from .._solve.attempts import Attempt
from .._solve.solver import explaining
from .._values.answers import Recorded
from .._values.recording import Recording
from .negation import Negation
from .parities import balanced_variables, eliminated, only_in_parities
from .product import Chances, Product
from .weighting import Weighting

_FIRST_TRY = 2**27  # work for a recording of all variables, before one without them competes
# Times the work of the lean recording, which the full one may go on for.
FOR_ANY_QUERY, FOR_MODELS, FOR_ALL_VARIABLES = 2, 0, 4
_SIGNALS_SHARE = 8  # times the work of each other way, which seldom succeeds on a circuit
_KEPT_PRODUCTS = 4


class Recordings:
    is_negated = False  # the formula's models are the assignments that are none of the problem's

    def __init__(
        self, problem: Problem, shown: frozenset[int], options: Options, main: Product
    ) -> None:
        self.problem, self.shown, self.main = problem, shown, main
        self.options = options._replace(decomposition=None, executor=None, scheduler=None)
        self._others: dict[frozenset[int], Product] = {}
        self._begun: Attempt[Recorded] | None = None  # for all variables, under the same limits

    @classmethod
    def of(
        cls,
        problem: Problem,
        shown: frozenset[int],
        kept: frozenset[int],
        tree: Tree | None,
        run: Run,
        patience: int,
    ) -> Recordings:
        """The main recording mentions at least the kept variables, and all if that is cheap."""
        kept = _needed(problem, kept, run.limits)
        full = Attempt(problem, Recording(shown), run, tree)
        with explaining(full.solver, run):
            full.advance(_FIRST_TRY if tree is None and kept < shown else UNLIMITED)
            winner = full if full.answer else _race(full, _attempt(problem, kept, run), patience)
            main = _product(winner, problem, run)
            goes_on = patience == FOR_ALL_VARIABLES
            if goes_on and "diagrams" in run.methods:
                patience = 0  # diagrams give the chances of their gates too
            missing = main.missing(shown) if full.is_open and patience else frozenset()
            if missing and missing - balanced_variables(problem, kept, run.limits):
                full.advance(max(patience * winner.spent - full.spent, 0))
                main = _product(full, problem, run) if full.answer else main
        recordings = cls(problem, shown, run.options, main)
        if goes_on and full.is_open:
            recordings._begun = full
        else:
            full.close()
        return recordings

    def mentioning(self, variables: frozenset[int], limits: Limits) -> Product:
        if not self.main.missing(variables):
            return self.main
        if variables not in self._others:
            while len(self._others) >= _KEPT_PRODUCTS:
                del self._others[next(iter(self._others))]
            limits.report("compiling again, for variables that were left out")
            run = Run(self.options, limits)
            attempt = _attempt(self.problem, variables, run)
            attempt.advance(UNLIMITED)
            self._others[variables] = _product(attempt, self.problem, run)
        return self._others[variables]

    def covering(self, weighting: Weighting, is_exact: bool, limits: Limits) -> Iterator[Product]:
        """Products that each answer under the weighting, and together for all shown variables."""
        if self.shown in self._others:
            yield self._others[self.shown]
            return
        kept = weighting.variables
        first = self.mentioning(kept, limits)
        yield first
        left_out = first.missing(self.shown)
        if left_out and (halves := left_out & balanced_variables(self.problem, kept, limits)):
            yield Chances(first, dict.fromkeys(halves, Fraction(1, 2)))
            left_out -= halves
        if left_out:
            yield from self._searched(first, left_out, weighting, is_exact, limits)

    def _searched(
        self,
        first: Product,
        missing: frozenset[int],
        weighting: Weighting,
        is_exact: bool,
        limits: Limits,
    ) -> Iterator[Product]:
        """Diagrams of gates, one search for all variables, and groups of them take turns."""
        from .signals import Signals

        kept, run, signals = weighting.variables, Run(self.options, limits), None
        if not (self.is_negated or weighting.scales.is_signed) and first.has_weight(
            weighting, limits
        ):
            signals = Signals(self.problem, weighting, is_exact, limits)
        full, self._begun = self._begun or Attempt(self.problem, Recording(self.shown), run), None
        size, budget = len(missing) // 2, _FIRST_TRY
        chances: dict[int, Fraction] = {}
        while missing:
            if signals and (found := signals.chances(missing, _SIGNALS_SHARE * budget)):
                chances |= found
                missing = missing.difference(found)
                continue
            limits.report(f"{len(missing)} variables that were left out remain")
            full.advance(budget)
            if full.answer:
                self._others[self.shown] = _product(full, self.problem, run)
                yield self._others[self.shown]
                return
            group = _attempt(self.problem, kept.union(sorted(missing)[: size or 1]), run)
            group.advance(budget if size else UNLIMITED)
            if group.answer or not size:
                product = _product(group, self.problem, run)
                yield product
                missing = product.missing(missing)
                size += size // 2
            else:
                group.close()
                size, budget = size // 2, budget + budget // 2
        if chances:
            yield Chances(first, chances)


class NegatedRecordings(Recordings):
    """Of a DNF. Only `main` is left as it was recorded."""

    is_negated = True

    def mentioning(self, variables: frozenset[int], limits: Limits) -> Product:
        return Negation(super().mentioning(variables, limits))

    def covering(self, weighting: Weighting, is_exact: bool, limits: Limits) -> Iterator[Product]:
        products = super().covering(weighting, is_exact, limits)
        return (
            each if isinstance(each, Negation | Chances) else Negation(each) for each in products
        )


def _needed(problem: Problem, kept: frozenset[int], limits: Limits) -> frozenset[int]:
    """Under a projection only Gauss may leave out more: other definitions use hidden variables."""
    if not problem.hidden:
        return kept
    spare = only_in_parities(problem, limits) - kept
    return frozenset(range(1, problem.variables + 1)) - problem.hidden - spare


def _attempt(problem: Problem, kept: frozenset[int], run: Run) -> Attempt[Recorded]:
    if not problem.hidden:
        return Attempt(problem, Recording(kept), run)
    problem, _ = eliminated(problem, only_in_parities(problem, run.limits) - kept, run.limits)
    return Attempt(problem, Recording(), run)


def _race(full: Attempt[Recorded], lean: Attempt[Recorded], patience: int) -> Attempt[Recorded]:
    """The lean one does what a count would, so it leads."""
    while lean.is_open and not full.answer:
        lean.advance(max(lean.spent, _FIRST_TRY))
        if lean.is_open and patience:
            full.advance(max(lean.spent // 2 - full.spent, 0))
    lean.close()
    if lean.answer is None:
        full.advance(UNLIMITED)
    return full if full.answer else lean


def _product(attempt: Attempt[Recorded], problem: Problem, run: Run) -> Product:
    if attempt.answer is None:
        raise MemoryError
    recorded = attempt.answer.value or Recorded(_core.Circuit([True] * problem.variables))
    return Product(recorded, run.options.cores, run.limits)
