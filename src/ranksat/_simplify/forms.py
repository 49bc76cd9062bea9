"""The other forms that a problem can take, at a price. The scheduler tries each in due time."""

from collections.abc import Callable
from typing import NamedTuple

from .._model.problem import Problem
from .._model.reduction import Reduction
from .._runtime.limits import Limits
from .rules import Freedom, simplify_thoroughly

_WORTHWHILE = 0.98  # of its size, below which a problem is worth starting afresh


class Form(NamedTuple):
    # Takes an effort. Returns None if that changes too little, and may raise Unsatisfiable.
    rewrite: Callable[[Problem, Freedom, int, Limits], Reduction | None]
    price: Callable[[Problem], float]  # the effort from which it is tried
    supersedes: bool  # the result is no harder; otherwise both forms compete


def _thorough(problem: Problem, freedom: Freedom, effort: int, limits: Limits) -> Reduction | None:
    reduction = simplify_thoroughly(problem, freedom, 12 * effort, limits)
    return reduction if reduction.size < _WORTHWHILE * problem.size else None


def _thorough_price(problem: Problem) -> float:
    return 6_000 * problem.leaves + 400 * problem.clauses.literals


FORMS = (Form(_thorough, _thorough_price, supersedes=True),)
