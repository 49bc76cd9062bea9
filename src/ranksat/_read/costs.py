"""The costs of MaxSAT. The methods need whole numbers, so other costs are scaled."""

import math
from collections.abc import Iterable, Sequence

from .._model import bounds
from .._model.statement import Rational, Statement
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.watching import watched
from .tokens import as_text


def cost_in(word: bytes) -> Rational | None:
    """A decimal from 0 up. None if it is anything else."""
    if word.isdigit() and len(word) < 20:
        return int(word)
    from .weights import parse_decimal

    try:
        number = parse_decimal(as_text(word))
    except ValueError:
        return None
    return number if number >= 0 else None


def scale_of(costs: Iterable[Rational], place: str) -> int:
    """The least factor that makes them all whole."""
    scale = 1
    for denominator in {cost.denominator for cost in costs}:
        scale = math.lcm(scale, denominator)
        if scale > bounds.COST_SCALE:
            raise InputError(f"{place}: the costs are past the limit of precision; round them")
    return scale


def with_costs(
    statement: Statement, costs: Sequence[Rational | None], place: str, limits: Limits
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
