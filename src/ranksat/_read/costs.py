"""The costs of MaxSAT. The methods need whole numbers, so other costs are scaled."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

from .._model import bounds
from .._model.statement import Statement
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import as_integer
from .._runtime.watching import watched
from .iterables import iterate
from .weights import parse_weight

Cost: TypeAlias = Fraction | int


def checked_cost(cost: Any, what: str) -> Cost:
    """A number of any type. A float that is not whole stands for the decimal that it prints as."""
    number: Cost | None = as_integer(cost)
    if hasattr(cost, "as_integer_ratio") and not isinstance(cost, int):
        with suppress(ValueError, OverflowError):  # from nan and infinity
            exact = Fraction(*cost.as_integer_ratio())
            number = exact if exact.denominator == 1 else parse_weight(str(cost))
    if number is None or not 0 <= number <= bounds.COST:
        raise InputError(f"{what} must be a number from 0 to {bounds.COST}")
    return number


def checked_costs(costs: object, clauses: int, limits: Limits) -> list[Cost | None]:
    checked = [
        None if cost is None else checked_cost(cost, f"the cost of clause {index}")
        for index, cost in enumerate(watched(iterate(costs, "the costs"), limits))
    ]
    if len(checked) != clauses:
        raise InputError(f"there are {len(checked)} costs for {clauses} clauses; give one each")
    return checked


def scale_of(costs: Iterable[Cost], place: str) -> int:
    """The least factor that makes them all whole."""
    scale = 1
    for denominator in {cost.denominator for cost in costs}:
        scale = math.lcm(scale, denominator)
        if scale > bounds.COST_SCALE:
            raise InputError(f"{place}: the costs are past the limit of precision; round them")
    return scale


def with_costs(
    statement: Statement, costs: Sequence[Cost | None], place: str, limits: Limits
) -> Statement:
    """The statement with a cost for each clause, or None for a hard one."""
    scale = scale_of(filter(None, costs), place)
    whole = [None if cost is None else int(cost * scale) for cost in watched(costs, limits)]
    statement = statement._replace(costs=whole, cost_scale=scale)
    require_small_costs(statement, place)
    return statement


def require_small_costs(statement: Statement, place: str) -> None:
    costs = [*filter(None, statement.costs or ()), *(cost for cost, _ in statement.objective or ())]
    if max(costs, default=0) > bounds.COST or sum(costs) > bounds.TOTAL_COST:
        cure = "scale them down" if statement.cost_scale == 1 else "give fewer decimal places"
        raise InputError(
            f"{place}: as whole numbers, the costs add up past the limit of {bounds.TOTAL_COST}, "
            f"or one is past the limit of {bounds.COST}; {cure}"
        )
