"""Collects the constraints that a reader finds, and adds them to a statement in normal form."""

from collections.abc import Iterable

from .._runtime.limits import Limits
from .._runtime.watching import watched
from .constraints import (
    Clause,
    Constraint,
    Linear,
    Term,
    merged,
    normal_form,
    parity,
    simplified,
)
from .gates import FALSE, TRUE, Gates
from .statement import Statement


class Conjunction(Gates):
    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self._constraints: list[Constraint] = []
        self._ranges: list[Linear] = []  # these wait, as a later one may narrow them
        self._outputs: dict[object, int] = {}  # of each gate that is a constraint

    def add_parity(self, literals: list[int], is_odd: bool = True) -> None:
        self._keep(parity(literals, is_odd))

    def add_linear(
        self, terms: Iterable[Term], least: int | None, most: int | None, guard: int = FALSE
    ) -> None:
        """The sum is in range, or else the guard is true. None is no bound."""
        if guard != TRUE:
            self._ranges.append(normal_form(terms, least, most, 0 if guard == FALSE else guard))

    def odd_of(self, literals: list[int]) -> int:
        """A literal that is true exactly when an odd number of these is."""
        parts = parity(literals)
        if not parts or isinstance(parts[0], list):
            return self._literal_for([clause for clause in parts if isinstance(clause, list)])
        gate = parts[0]
        if gate not in self._outputs:
            self._outputs[gate] = output = self.helper()
            self.add_parity([*gate.literals, output], is_odd=False)
        return self._outputs[gate]

    def in_range(self, terms: Iterable[Term], least: int | None, most: int | None) -> int:
        """A literal that is true exactly when the sum is in range."""
        gate = normal_form(terms, least, most)
        parts = simplified(gate)
        if gate not in parts:
            return self._literal_for([clause for clause in parts if isinstance(clause, list)])
        if gate not in self._outputs:
            self._outputs[gate] = output = self.helper()
            self._constraints.append(gate._replace(guard=-output, is_equivalence=True))
        return self._outputs[gate]

    def added_to(self, statement: Statement, limits: Limits) -> Statement:
        """The statement with all that was collected, as hard constraints."""
        for each in watched(merged(watched(self._ranges, limits)), limits):
            self._keep(simplified(each))
        self._ranges = []
        statement = statement.with_derived(self.after(statement.clauses))
        return statement._replace(constraints=(*statement.constraints, *self._constraints))

    def _literal_for(self, clauses: list[Clause]) -> int:
        return self.all_of([self.any_of(clause) for clause in clauses])

    def _keep(self, parts: Iterable[Clause | Constraint]) -> None:
        for part in parts:
            if isinstance(part, list):
                self.clauses.append(part)
            else:
                self._constraints.append(part)
