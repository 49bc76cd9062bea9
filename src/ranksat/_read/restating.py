"""The weights and the projection that a caller gives in place of a formula's own."""

from __future__ import annotations

from .._model.statement import Statement
from .literals import checked_projection, checked_weights
from .projection import DROPPED, hiding_weights


def restated(statement: Statement, weights: object, projection: object) -> Statement:
    """The statement with a caller's weights and projection. None keeps its own."""
    if weights is None and projection is None:
        return statement
    if projection is not None:
        shown = checked_projection(projection, statement)
        statement = statement._replace(projection=shown, determined=frozenset())
    if weights is not None:
        statement = statement._replace(weights=checked_weights(weights, statement))
    elif statement.weights is not None:
        statement = statement._replace(weights={**statement.weights, **statement.unused_weights})
    warnings = tuple(each for each in statement.warnings if not each.endswith(DROPPED))
    statement = statement._replace(warnings=warnings, unused_weights={})
    return hiding_weights(
        statement, dict.fromkeys(map(abs, statement.weights or ()), statement.source)
    )
