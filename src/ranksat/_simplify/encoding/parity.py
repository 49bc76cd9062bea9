"""A parity as a chain of short ones."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod

from ..._model.gates import Gates
from ..._runtime.limits import Limits

_LONGEST_DIRECT = 4  # its 8 clauses are as many as two links of a chain have


def add_parity(literals: Sequence[int], gates: Gates, limits: Limits) -> None:
    """An odd number of the literals is true."""
    waiting = list(reversed(literals))
    while len(waiting) > _LONGEST_DIRECT:
        limits.check()
        waiting.append(odd_of([waiting.pop(), waiting.pop()], gates))
    _forbid_even(waiting[::-1], gates)


def odd_of(literals: Sequence[int], gates: Gates) -> int:
    """A helper that is true exactly when an odd number of a few literals is."""
    output = gates.helper()
    _forbid_even([*literals, -output], gates)
    return output


def _forbid_even(literals: Sequence[int], gates: Gates) -> None:
    """A clause forbids the assignment in which just the literals that it negates are true."""
    for signs in product((1, -1), repeat=len(literals)):
        if prod(signs) == 1:
            gates.add_clause([sign * each for sign, each in zip(signs, literals, strict=True)])
