"""Filling in the variables that a circuit leaves out, because the others determine them."""

from collections.abc import Sequence

from .. import _core
from .._methods.method import UNLIMITED
from .._model.constraints import Constraint, Linear, Parity
from .._model.problem import Problem, unpacked
from .._runtime.limits import Limits
from .._simplify.encoding import encoded
from .._simplify.gauss import Elimination
from .product import misfit


class Completion:
    """Those that are only in parities come from Gauss, and the rest from the SAT solver."""

    def __init__(self, problem: Problem, known: frozenset[int], limits: Limits) -> None:
        self.known, self._variables = known, problem.variables
        unsettled = [
            each for each in problem.constraints if not known.issuperset(map(abs, each.literals))
        ]
        rest: list[Constraint] = [each for each in unsettled if isinstance(each, Linear)]
        parities = [each for each in unsettled if isinstance(each, Parity)]
        private = {abs(one) for each in parities for one in each.literals} - known
        if private:
            private.difference_update(abs(one) for each in rest for one in each.literals)
            private.difference_update(
                abs(one) for each in unpacked(problem.clauses) for one in each
            )
        self._elimination = Elimination(parities, private, frozenset(), limits)
        left = list(self._elimination.rest())
        rest += (
            each
            for each in left
            if isinstance(each, Parity) and not known.issuperset(map(abs, each.literals))
        )
        clauses = problem.clauses.followed_by([each for each in left if isinstance(each, list)])
        self._solver = _core.Solver(encoded(clauses, rest, limits), limits.meter())

    def model(self, literals: Sequence[int], limits: Limits) -> list[int]:
        """A literal of every variable, from those of the known ones."""
        if not self._solver.solve(literals, UNLIMITED, limits.meter()):
            raise misfit()
        model = self._solver.model()
        if not self._elimination.gone:
            return model
        true = {each for each in model if each > 0}.difference(self._elimination.gone)
        self._elimination.fill_in(true)
        return [each if each in true else -each for each in range(1, self._variables + 1)]
