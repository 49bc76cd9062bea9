"""A problem, in no format: variables are 1, 2, ..., and the literal -v says that v is false."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

Terms = dict[int, int] | Iterable[int]  # literals with their coefficients, or each counting 1


class Linear(NamedTuple):
    terms: list[tuple[int, int]]  # a literal and its coefficient
    relation: str  # "<=", ">=" or "="
    bound: int


@dataclass
class Problem:
    variables: int = 0
    clauses: list[list[int]] = field(default_factory=list)
    linears: list[Linear] = field(default_factory=list)
    parities: list[list[int]] = field(default_factory=list)  # an odd number of each is true
    shown: list[int] | None = None  # models that agree on these count as one

    def variable(self) -> int:
        self.variables += 1
        return self.variables

    def row(self, length: int) -> list[int]:
        return [self.variable() for _ in range(length)]

    def grid(self, rows: int, columns: int) -> list[list[int]]:
        return [self.row(columns) for _ in range(rows)]

    def clause(self, *literals: int) -> None:
        self.clauses.append(list(literals))

    def parity(self, literals: list[int], is_odd: int) -> None:
        first, *rest = literals
        self.parities.append([first if is_odd else -first, *rest])

    def at_least(self, bound: int, terms: Terms) -> None:
        self._linear(terms, ">=", bound)

    def at_most(self, bound: int, terms: Terms) -> None:
        self._linear(terms, "<=", bound)

    def exactly(self, bound: int, terms: Terms) -> None:
        self._linear(terms, "=", bound)

    def _linear(self, terms: Terms, relation: str, bound: int) -> None:
        coefficients = terms if isinstance(terms, dict) else dict.fromkeys(terms, 1)
        self.linears.append(Linear(list(coefficients.items()), relation, bound))
