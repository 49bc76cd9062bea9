"""Filling in the variables that a circuit leaves out, because the others determine them."""

from collections.abc import Sequence

from .. import _core
from .._methods.method import UNLIMITED
from .._model.problem import Problem
from .._runtime.limits import Limits
from .._simplify.encoding import encoded
from .factors import misfit
from .parities import eliminated, only_in_parities


class Completion:
    """Those that are only in parities come from Gauss, and the rest from the SAT solver."""

    def __init__(self, problem: Problem, known: frozenset[int], limits: Limits) -> None:
        self.known, self._variables = known, problem.variables
        problem = _unsettled(problem._replace(hidden=frozenset()), known)
        spare = only_in_parities(problem, limits) - known
        problem, self._elimination = eliminated(problem, spare, limits)
        constraints = _unsettled(problem, known).constraints
        self._solver = _core.Solver(encoded(problem.clauses, constraints, limits), limits.meter())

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


def _unsettled(problem: Problem, known: frozenset[int]) -> Problem:
    """Without the constraints that the known variables satisfy on their own."""
    listed = [each for each in problem.constraints if not known.issuperset(map(abs, each.literals))]
    return problem._replace(constraints=listed)
