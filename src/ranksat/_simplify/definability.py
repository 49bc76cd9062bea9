"""Asking the SAT solver which variables the others determine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from .. import _core
from .._model.problem import Problem, unpacked
from .._runtime.limits import Limits


def determined_hidden(problem: Problem, budget: int, limits: Limits) -> list[int]:
    """The hidden variables that are functions of the shown ones."""
    if not problem.hidden:
        return []
    present = _frequencies(problem).keys()
    shown = sorted(present - problem.hidden)
    # Encoders number a gate after its inputs, and each answer helps with the next question.
    candidates = sorted(present & problem.hidden, reverse=True)
    return _core.defined_variables(
        problem.clauses, shown, candidates, False, budget, limits.meter()
    )


def determined_shown(
    problem: Problem, needed: set[int], known: Collection[int], budget: int, limits: Limits
) -> set[int]:
    """Shown variables that the other shown ones determine, all at once. That includes the known.

    The rarest are tried first, as they are the easiest to resolve away.
    """
    frequencies = _frequencies(problem)
    shown = frequencies.keys() - problem.hidden - set(known)
    candidates = sorted(shown - needed, key=lambda each: (-frequencies[each], each))
    given, meter = sorted(shown & needed), limits.meter()
    return {
        *known,
        *_core.defined_variables(problem.clauses, given, candidates, True, budget, meter),
    }


def _frequencies(problem: Problem) -> Counter[int]:
    return Counter(abs(literal) for clause in unpacked(problem.clauses) for literal in clause)
