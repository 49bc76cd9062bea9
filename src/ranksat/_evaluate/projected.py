"""Projected counts, which only Ganak can do for us."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any

from .._errors import InputError, LimitError
from .._read.formula import Formula
from .._simplify.problem import Problem
from .outside import Outside, is_installed
from .run import Run
from .semirings import Semiring, Value


def count_projected(
    formula: Formula, problem: Problem, semiring: Semiring[Value], run: Run
) -> Value | None:
    assert formula.projection is not None
    start = f"{formula._source}: this is a projected count"
    if not is_installed("ganak"):
        raise InputError(f"{start}, which needs Ganak; install ranksat[search]")
    if run.options.engine != "auto" or run.options.decomposition is not None:
        raise InputError(f"{start}, which needs Ganak; use the engine 'auto', and no decomposition")
    question: dict[str, Any] | None = semiring.question(problem)
    if question is None:
        raise InputError(
            f"{start}, for which Ganak can only give a rounded answer, "
            "with weights of 0 or between 1e-300 and 1e300"
        )
    hidden = {abs(one) for one, weight in (formula.weights or {}).items() if weight != 1}
    if hidden := hidden - formula.projection:
        raise InputError(f"{start}, but variable {min(hidden)} has weights and is not shown")
    if "weights" in question:
        weights = question["weights"].items()
        question["weights"] = {one: each for one, each in weights if abs(one) in formula.projection}
    question["shown"] = sorted(formula.projection)
    run.limits.report("waiting for Ganak")
    with ExitStack() as stack, run.limits.stage("evaluate"):
        outside = Outside(problem, question, run.limits, stack, has_core=True)
        outside.wait(run.limits)
    if outside.failure:
        raise LimitError(f"Ganak gave no answer: {outside.failure}")
    run.engine = outside.name
    return semiring.from_outside(outside.reply, problem, run.limits)
