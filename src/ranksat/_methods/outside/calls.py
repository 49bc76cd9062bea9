"""The calls of Ganak and RC2. They cannot be interrupted, so they run in a child process."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

Clauses = list[list[int]]

_STEP = 900  # powers of two by which a weighted count is rescaled, when a double cannot hold it
_MOST_STEPS = 16


class Refusal(Exception):
    """The solver has no answer that can be trusted."""


def _loaded(counter: Any, variables: int, clauses: Clauses, shown: Sequence[int] | None) -> Any:
    counter.new_vars(variables)
    counter.add_clauses(clauses)
    if shown is not None:
        counter.set_sampling_set(shown)
    return counter


def _is_satisfiable(clauses: Clauses) -> bool:
    from pysat.solvers import Solver

    with Solver(bootstrap_with=clauses) as solver:
        return bool(solver.solve())


def ganak(
    variables: int,
    clauses: Clauses,
    weights: dict[int, float] | None = None,
    shown: Sequence[int] | None = None,
) -> int | tuple[int, int] | None:
    """A count or, with weights, a mantissa and a binary exponent; None if unsatisfiable."""
    import pyganak

    if weights is None:
        return int(_loaded(pyganak.Counter(), variables, clauses, shown).count())
    # Ganak computes with a wide exponent, but returns a double. So each variable's weights are
    # scaled to add up to about 1, and variables that are forced true rescale the result.
    scales = {abs(one): round(math.log2(weights[one] + weights[-one] or 1)) for one in weights}
    scales = {each: 0 if weights[each] == weights[-each] == 1 else s for each, s in scales.items()}
    steps = 0
    while abs(steps) <= _MOST_STEPS:
        extra = range(variables + 1, variables + 1 + abs(steps))
        counter = _loaded(
            pyganak.WeightedCounter(),
            extra.stop - 1,
            clauses + [[each] for each in extra],
            None if shown is None else [*shown, *extra],
        )
        for literal, weight in weights.items():
            counter.set_lit_weight(literal, math.ldexp(weight, -scales[abs(literal)]))
        for each in extra:
            counter.set_lit_weight(each, 2.0 ** math.copysign(_STEP, steps))
            counter.set_lit_weight(-each, 1.0)
        total = counter.count()
        if 1e-290 < total < 1e290:
            fraction, exponent = math.frexp(total)
            return int(fraction * 2**53), exponent - 53 + sum(scales.values()) - _STEP * steps
        if total == 0 and steps == 0:
            if not _is_satisfiable(clauses):
                return None
            weightless = [[-literal] for literal, weight in weights.items() if not weight]
            if not _is_satisfiable(clauses + weightless):
                return 0, 0
        direction = 1 if total < 1 else -1
        if direction * steps < 0 or math.isnan(total):
            break
        steps += 2 * direction
    raise Refusal("its answer is outside the range of a double")


def rc2(variables: int, clauses: Clauses, costs: Sequence[int | None]) -> list[int] | None:
    """An optimal model, or None if unsatisfiable."""
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    formula, soft = WCNF(), Counter[tuple[int, ...]]()
    for clause, cost in zip(clauses, costs, strict=True):
        if cost is None:
            formula.append(clause)
        elif cost and clause:
            soft[tuple(sorted(set(clause)))] += cost
    for literals, cost in soft.items():
        formula.append(list(literals), weight=cost)
    solver = RC2Stratified if len(set(soft.values())) > 1 else RC2
    model: list[int] | None = solver(formula, adapt=True, exhaust=True, minz=True).compute()
    return model
