"""How weights and a projection go together: a hidden variable has no weight."""

from collections.abc import Callable, Collection

from .._model.statement import Statement
from .._runtime.limits import Limits
from .._runtime.watching import watched

DROPPED = "is hidden, so its weight is not used; show it, or remove the weight"


def hiding_weights(
    statement: Statement, weighted: Collection[int], place_of: Callable[[int], str], limits: Limits
) -> Statement:
    """Set aside the weights of hidden variables, or show those that the shown ones determine.

    The `weighted` variables were each given a weight somewhere. Others have a dialect's default.
    """
    weights = statement.weights
    if not weights or statement.projection is None:
        return statement
    shown = statement.projection | statement.determined.intersection(weighted)
    dropped = [
        each
        for each in watched(weighted, limits)
        if each not in shown and not weights[each] == weights[-each] == 1
    ]
    warnings = statement.warnings
    if dropped:
        first = min(dropped)
        others = f", like {len(dropped) - 1} more," if dropped[1:] else ""
        warnings = (*warnings, f"{place_of(first)}: variable {first}{others} {DROPPED}")
    return statement._replace(
        projection=shown if len(shown) < statement.variables else None,
        weights={one: weight for one, weight in weights.items() if abs(one) in shown},
        unused_weights={one: weight for one, weight in weights.items() if abs(one) not in shown},
        warnings=warnings,
    )
