"""Clauses with helper variables, each of which is a function of the others, so the count stays."""

from collections.abc import Iterable

from .. import _core

TRUE = 2**40  # a literal past every variable, so that negation works on the constants too
FALSE = -TRUE


class Gates:
    """Collects clauses. Every literal that it takes or returns may be TRUE or FALSE."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.clauses: list[list[int]] = []
        self._conjunctions: dict[frozenset[int], int] = {}

    def helper(self) -> int:
        """A new variable, which the caller must define."""
        self.variables += 1
        return self.variables

    def add_clause(self, literals: list[int]) -> None:
        if TRUE not in literals:
            self.clauses.append([literal for literal in literals if literal != FALSE])

    def all_of(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when all of these are."""
        inputs = frozenset(literals) - {TRUE}
        if FALSE in inputs or any(-literal in inputs for literal in inputs):
            return FALSE
        if len(inputs) <= 1:
            return next(iter(inputs), TRUE)
        if inputs not in self._conjunctions:
            self._conjunctions[inputs] = output = self.helper()
            ordered = sorted(inputs, key=abs)
            self.clauses += ([literal, -output] for literal in ordered)
            self.clauses.append([*(-literal for literal in ordered), output])
        return self._conjunctions[inputs]

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def choice(self, condition: int, if_true: int, if_false: int) -> int:
        """A literal that equals the one or the other, as the condition says."""
        if {if_true, if_false} == {TRUE, FALSE}:
            return condition if if_true == TRUE else -condition
        output = self.helper()
        for otherwise, chosen in ((-condition, if_true), (condition, if_false)):
            self.add_clause([otherwise, -chosen, output])
            self.add_clause([otherwise, chosen, -output])
        return output

    def without_constants(self, literals: Iterable[int]) -> tuple[int, ...]:
        """A clause of the same meaning that is not empty, with a helper if it is a constant."""
        clause = tuple([literal for literal in literals if literal != FALSE])
        if clause and TRUE not in clause:
            return clause
        truth = self.helper()
        self.clauses.append([truth])
        return (truth if clause else -truth,)

    def after(self, clauses: _core.Clauses) -> _core.Clauses:
        """These clauses, and then the collected ones."""
        is_same = self.variables == clauses.variables and not self.clauses
        return clauses if is_same else clauses.followed_by(self.clauses, self.variables)
