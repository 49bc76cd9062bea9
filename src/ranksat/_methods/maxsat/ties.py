"""An order of a few variables for branch and bound."""

from collections import Counter

from ... import _core
from ..._model.problem import unpacked


def closely_tied(clauses: _core.Clauses) -> list[int]:
    """Next comes the variable with the most ties to those before, so that costs show early."""
    ties: list[Counter[int]] = [Counter() for _ in range(clauses.variables)]
    for clause in unpacked(clauses):
        variables = [abs(literal) - 1 for literal in clause]
        for one, other in zip(variables, variables[1:] + variables[:1], strict=True):
            ties[one][other] += 1
            ties[other][one] += 1
    pull = {variable: own.total() / (1 + 2 * clauses.literals) for variable, own in enumerate(ties)}
    order = []
    while pull:
        order.append(max(pull, key=pull.__getitem__))
        del pull[order[-1]]
        for other in ties[order[-1]].keys() & pull.keys():
            pull[other] += ties[order[-1]][other]
    return order
