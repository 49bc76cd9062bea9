"""Soft clauses of up to two literals as a polynomial, in which like terms cancel."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._model.constraints import Clause


class Priced(NamedTuple):
    clauses: list[Clause]
    costs: list[int]  # all positive
    constant: int  # of any sign


class Quadratic:
    """A cost, as a function of variables that are 0 or 1."""

    def __init__(self) -> None:
        self._terms: Counter[tuple[int, ...]] = Counter()  # by their variables, ascending

    def add(self, cost: int, literals: Sequence[int]) -> None:
        """This cost, of any sign, where all of the literals are true. They share no variable."""
        terms: list[tuple[tuple[int, ...], int]] = [((), cost)]
        for literal in sorted(literals, key=abs):
            with_it = [((*variables, abs(literal)), own) for variables, own in terms]
            terms = with_it if literal > 0 else terms + [(each, -own) for each, own in with_it]
        for variables, own in terms:
            self._terms[variables] += own

    def couplings(self) -> dict[tuple[int, ...], int]:
        """The coefficient of each product of two variables, unless it is zero."""
        return {pair: cost for pair, cost in self._terms.items() if cost and len(pair) == 2}

    def as_clauses(self) -> Priced:
        """A negative term is rewritten by -xy = x(1 - y) - x, or by -x = (1 - x) - 1."""
        terms = self._terms.copy()
        clauses, costs = [], []
        for degree in (2, 1):
            for variables, cost in list(terms.items()):
                if not cost or len(variables) != degree:
                    continue
                clauses.append([-variable for variable in variables])
                costs.append(abs(cost))
                if cost < 0:
                    clauses[-1][-1] *= -1
                    terms[variables[:-1]] += cost
        return Priced(clauses, costs, terms[()])
