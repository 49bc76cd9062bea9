"""The costs of MaxSAT."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from .._model import bounds
from .._model.statement import Soft
from .._runtime.errors import InputError
from .._runtime.options import whole_number
from .iterables import iterate


def checked_costs(costs: object, clauses: int) -> list[int | None]:
    checked = [
        None if cost is None else checked_cost(cost, f"the cost of clause {index}")
        for index, cost in enumerate(iterate(costs, "the costs"))
    ]
    if len(checked) != clauses:
        raise InputError(f"there are {len(checked)} costs for {clauses} clauses; give one each")
    if sum(filter(None, checked)) > bounds.TOTAL_COST:
        raise InputError(f"the sum of the costs is past the limit of {bounds.TOTAL_COST}")
    return checked


def require_small_costs(objective: Sequence[Soft], place: str) -> None:
    costs = [soft.cost for soft in objective]
    if max(costs, default=0) > bounds.COST or sum(costs) > bounds.TOTAL_COST:
        raise InputError(
            f"{place}: the objective is past the limit of {bounds.COST} for one cost, or "
            f"{bounds.TOTAL_COST} for their sum; scale it down"
        )


def checked_cost(cost: Any, what: str) -> int:
    """A whole number of any numeric type, so 3.0 too."""
    if hasattr(cost, "as_integer_ratio") and not isinstance(cost, int):
        with suppress(ValueError, OverflowError):  # from nan and infinity
            numerator, denominator = cost.as_integer_ratio()
            cost = numerator if denominator == 1 else cost
    return whole_number(what, cost, 0, bounds.COST)
