"""The question that ranksat reads in a file, in the one dialect that peer.py reads.

Constraints are encoded as ranksat encodes them for itself, and a DNF is negated. A user of the
peers would have to do the same, but it is not timed.
"""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import peer

import ranksat
from ranksat._model.problem import unpacked
from ranksat._runtime.limits import Limits
from ranksat._solve.preparing import as_clauses


class Translated(NamedTuple):
    """ranksat's answer is `offset + factor * theirs`."""

    path: Path
    offset: int = 0
    factor: Fraction | int = 1
    is_rounded: bool = False


def translated(path, task, target):
    """None if the file cannot be read, or poses MaxSAT in a way that peer.py does not know."""
    try:
        statement = ranksat.read(path)._statement
        if task == "maxsat":
            theirs = [literals for _, literals in peer.read(path, weighted=True)[1]]
            is_same = list(unpacked(statement.clauses)) == theirs and not statement.constraints
            return Translated(path) if is_same else None
    except (ranksat.Error, ValueError, IndexError, StopIteration):
        return None
    clauses, offset, factor = as_clauses(statement, Limits()).clauses, 0, statement.multiplier
    if statement.complement is not None and not statement.asks_for_a_count:
        clauses, offset, factor = statement.complement, 2**statement.variables, -1
    weights = {
        literal: f"{Decimal(weight.numerator) / weight.denominator:f}"
        for literal, weight in (statement.weights or {}).items()
    }
    shown = None if statement.projection is None else sorted(statement.projection)
    listed = [(1, clause) for clause in unpacked(clauses)]
    target.write_text(peer.as_dimacs(clauses.variables, listed, weights, shown))
    return Translated(target, offset, factor, bool(weights))
