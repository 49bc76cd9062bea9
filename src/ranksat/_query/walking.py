"""Reading models off a compiled formula: all of them, random ones, or the likeliest.

Every factor can pick models, except a block that subtracts. Then a recording without one is looked
for. If that costs too much, a variable splits the formula into two cases, which are compiled when
a walk first needs them. The blocks' counts say how often it goes each way.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from .._methods.elementwise.contraction import Contractor
from .._model.problem import Problem, code_of
from .._model.solution import Assignment
from .._runtime.limits import Limits
from .._runtime.options import Options
from .._runtime.run import Run
from .._solve.attempts import Attempt
from .._solve.solver import Solver
from .._values.costs import Cheapest
from .._values.recording import Recording
from .completing import Completion
from .product import Product, misfit
from .weighting import Scales, Weighting

if TYPE_CHECKING:
    from random import Random

_WHOLE_WORK = 2**30  # for a recording of the whole formula that does not subtract
_CASE_WORK = 2**26  # for one of a case
_KEPT_CASES = 2_000
_FIRST_RANKS, _GROWTH = 16, 8  # of the batches in which models are listed
_COST_RANGE = 2**61  # of the integers that stand for the logarithms of the weights


class Walker:
    """For one recording, and weightings of the variables that it mentions or that are `kept`."""

    def __init__(
        self,
        problem: Problem,
        shown: Sequence[int],
        kept: frozenset[int],
        product: Product,
        options: Options,
        unweighted: Scales,
    ) -> None:
        self._problem, self._shown, self._kept, self._options = problem, shown, kept, options
        if problem.hidden:
            self._kept = frozenset(shown)
        self._whole, self._unweighted = product, unweighted
        self._cases: dict[tuple[int, ...], Product | None] = {}
        self._odds: dict[tuple[object, ...], Fraction] = {}
        self._completion: Completion | None = None

    def samples(
        self, count: int, weighting: Weighting, seeds: Random, limits: Limits
    ) -> Iterator[list[int]]:
        """The total must be above zero."""
        while count:
            case, is_whole = self._drawn_case(weighting, seeds, limits)
            wanted = min(count, case.batch) if is_whole else 1
            count -= wanted
            while wanted:
                numbers = [seeds.getrandbits(64) for _ in range(wanted)]
                for literals in case.picked(numbers, True, weighting, limits):
                    limits.check()
                    wanted -= 1
                    yield self._completed(literals, case, limits)
                if wanted == len(numbers) and not case.total(weighting, False, limits):
                    raise misfit()

    def models(self, assumed: Sequence[int], limits: Limits) -> Iterator[list[int]]:
        weighting = Weighting(self._unweighted, assumed)
        pending: list[tuple[int, ...]] = [()]
        while pending:
            fixed = pending.pop()
            case = self._case(fixed, limits)
            if case is None or not case.has_weight(weighting, limits):
                continue
            if case.subtracts:
                variable = _splitter(case, self._problem.hidden)
                pending += (*fixed, -variable), (*fixed, variable)
                continue
            listed, end, size = 0, 0, _FIRST_RANKS
            while listed == end:
                end, size = end + min(size, case.batch), min(size * _GROWTH, case.batch)
                for literals in case.picked(range(listed, end), False, weighting, limits):
                    listed += 1
                    yield self._completed(literals, case, limits)

    def most_likely(self, weighting: Weighting, limits: Limits) -> list[int]:
        """Some model must weigh more than zero."""
        whole = self._whole
        if whole.recorded.blocks and not (weighting.scales.weighted or whole.subtracts):
            for model in self.models(weighting.assumed, limits):
                return model
        weights = weighting.fractions()
        costs, recorded = _costs(weights), whole.recorded
        if not recorded.blocks:
            found = recorded.circuit.cheapest(costs, limits.meter())
            if found is None:
                raise misfit()
            model = Assignment(*found).literals(self._problem.variables)
            known = [each if abs(each) in whole.mentioned else 0 for each in model]
            return self._completed(known, whole, limits)
        literals = [sign * each for each in self._shown for sign in (1, -1)]
        priced = [literal for literal in literals if costs[code_of(literal)]]
        own = [costs[code_of(one)] if weights[code_of(one)] else None for one in priced]
        clauses = self._problem.clauses.followed_by([[-literal] for literal in priced])
        problem = Problem(clauses, [*[None] * len(self._problem.clauses), *own])
        problem = problem._replace(constraints=self._problem.constraints)
        run = Run(self._options._replace(engine="rank"), limits)
        best = Solver(run).solve(problem, Cheapest())
        if best is None:
            raise misfit()
        model = best.literals(problem.variables)
        return [model[each - 1] for each in self._shown]

    def _drawn_case(
        self, weighting: Weighting, seeds: Random, limits: Limits
    ) -> tuple[Product, bool]:
        """One that does not subtract, by its weight. Also says if it is the whole formula."""
        fixed: tuple[int, ...] = ()
        while (case := self._case(fixed, limits)) is not None and case.subtracts:
            variable = _splitter(case, self._problem.hidden)
            odds = self._odds_of(variable, case, weighting, fixed, limits)
            is_true = seeds.randrange(odds.denominator) < odds.numerator
            fixed += (variable if is_true else -variable,)
        if case is None:
            raise misfit()
        return case, not fixed

    def _case(self, fixed: tuple[int, ...], limits: Limits) -> Product | None:
        """The recording under these literals. It subtracts only if all else is too costly."""
        if not (fixed or self._whole.subtracts):
            return self._whole
        if fixed not in self._cases:
            if len(self._cases) > _KEPT_CASES or limits.spare() < limits.memory / 2:
                self._cases = {(): self._cases[()]} if self._cases else {}
            self._cases[fixed] = self._compile(fixed, limits)
        return self._cases[fixed]

    def _compile(self, fixed: tuple[int, ...], limits: Limits) -> Product | None:
        problem, run = self._problem.with_units(fixed), Run(self._options, limits)
        attempt = Attempt(problem, Recording(self._kept, allows_switches=False), run)
        attempt.advance(_CASE_WORK if fixed else _WHOLE_WORK)
        attempt.close()
        if attempt.answer is not None:
            recorded = attempt.answer.value
        elif fixed:
            recorded = Solver(run).solve(problem, Recording(self._kept))
        else:
            return self._whole
        return None if recorded is None else Product(recorded, run.options.cores, limits)

    def _odds_of(
        self,
        variable: int,
        case: Product,
        weighting: Weighting,
        fixed: tuple[int, ...],
        limits: Limits,
    ) -> Fraction:
        key = fixed, weighting.scales, weighting.false_codes
        if key not in self._odds:
            if len(self._odds) > _KEPT_CASES:
                self._odds.clear()
            is_exact = not weighting.scales.weighted
            narrowed = weighting._replace(assumed=[*weighting.assumed, variable])
            part, whole = (case.total(each, is_exact, limits) for each in (narrowed, weighting))
            if not is_exact:  # so that rounding cannot lead into a case that weighs nothing
                other = weighting._replace(assumed=[*weighting.assumed, -variable])
                whole = Fraction(part) + Fraction(case.total(other, False, limits))
            self._odds[key] = Fraction(part) / Fraction(whole)
        return self._odds[key]

    def _completed(self, literals: list[int], case: Product, limits: Limits) -> list[int]:
        """The shown variables of a model, from a 0 for each that the case does not mention."""
        if len(self._shown) == len(literals) == len(case.mentioned):
            return literals
        if 0 not in (shown := [literals[each - 1] for each in self._shown]):
            return shown
        given = [each for each in literals if each and abs(each) not in self._problem.hidden]
        known = frozenset(map(abs, given))
        if self._completion is None or self._completion.known != known:
            self._completion = Completion(self._problem, known, limits)
        model = self._completion.model(given, limits)
        return [model[each - 1] for each in self._shown]


def _splitter(case: Product, hidden: frozenset[int]) -> int:
    """A variable that the costliest block sums out late, so that its large tables have it."""
    blocks = (each for each in case.recorded.blocks if isinstance(each.plan, Contractor))
    block = max(blocks, key=lambda each: (each.plan.layout.network.subtracts, each.plan.work))
    order = block.plan.layout.order
    equals = (
        block.literals[2 * each] for each in reversed(order) if 2 * each < len(block.literals)
    )
    return next(int(abs(one)) for own in equals for one in own if abs(one) not in hidden)


def _costs(weights: Sequence[Fraction]) -> list[int]:
    """By how much each literal is less likely than its opposite. Zero costs more than all else."""
    logarithms = [math.log(w.numerator) - math.log(w.denominator) if w else None for w in weights]
    gaps: list[float | None] = []
    for code, own in enumerate(logarithms):
        other = logarithms[code ^ 1]
        gaps.append(None if own is None else 0 if other is None else max(other - own, 0))
    penalty = _COST_RANGE // (gaps.count(None) + 1)
    unit = penalty / 2 / (sum(filter(None, gaps)) or 1)
    return [penalty if gap is None else round(gap * unit) for gap in gaps]
