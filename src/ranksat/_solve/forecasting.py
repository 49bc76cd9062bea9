"""How long `count` or `maxsat` will take, simplification included.

The scheduler runs as it would, until it has the answer or a method knows what is left.
"""

import math
import time
from contextlib import closing, suppress
from typing import Any, NamedTuple

from .._model.statement import Statement
from .._runtime.limits import Cancelled
from .._runtime.run import Run
from .._simplify.rules import Unsatisfiable, simplify
from .._values.costs import Cheapest
from .._values.counting import Counting
from .._values.semiring import Semiring
from .._values.weighted import Rounded
from .attempts import Attempt
from .counting import problem_to_count
from .preparing import prepare

TRIAL_SECONDS = 6.0  # after which there is no forecast, unless a method has one

_FIRST_WORK = 10**7
_TRUSTED = 5  # times the work so far; a longer way is often overtaken by another method


class Prognosis(NamedTuple):
    seconds: float | None
    # What the quick rules leave.
    variables: int = 0
    clauses: int = 0
    parts: int = 0


def prognosis(statement: Statement, run: Run) -> Prognosis:
    start = time.monotonic()
    limits = run.limits.for_thread(lambda: time.monotonic() > start + TRIAL_SECONDS)
    limits.must_repeat = False
    trial = Run(run.options._replace(engine="rank", executor=None, scheduler=None), limits)
    semiring: Semiring[Any] = (
        Counting() if statement.weights is None else Rounded(statement.weights)
    )
    result = Prognosis(None)
    with suppress(Cancelled, MemoryError):
        if statement.costs is None and statement.objective is None:
            problem, tree = problem_to_count(statement, trial)
        else:
            (problem, tree), semiring = prepare(statement, trial, is_maxsat=True), Cheapest()
        with suppress(Unsatisfiable):
            parts = [part.problem for part in simplify(problem, limits).parts]
            variables = sum(part.variables for part in parts)
            result = Prognosis(
                None, variables, sum(len(part.clauses) for part in parts), len(parts)
            )
        with closing(Attempt(problem, semiring, trial, tree)) as attempt:
            while attempt.is_open and attempt.remaining > _TRUSTED * attempt.spent:
                attempt.advance(attempt.spent // 2 + _FIRST_WORK)
                if attempt.answer or (attempt.is_open and attempt.remaining < math.inf):
                    slowdown = 1 + attempt.remaining / max(attempt.spent, 1)
                    result = result._replace(seconds=(time.monotonic() - start) * slowdown)
    return result
