"""Programs that build a formula's decision diagram: an order of the variables, and the steps."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .. import _core
from .._model.problem import Problem, unpacked
from .._runtime.limits import Limits
from .elimination import Elimination, min_fill

TRUE = 1
_ABOVE_ALL = -1  # a level
_WIDEST = 64  # the treewidth up to which a projection's diagrams may stay small
_LONG = 10  # literals


class Program:
    """A function is twice the number of a value, plus one for its negation.

    Value 0 is false. Then come the variables, top level first, and the result of each step. A step
    conjoins two functions or, if the second number is negative, hides the level that is its `~`.
    """

    def __init__(self, variables: Sequence[int]) -> None:
        self.variables = variables
        self.steps: list[tuple[int, int]] = []
        self.result = TRUE
        self.function: dict[int, int] = {}  # of each literal
        self._top = [len(variables), *range(len(variables))]  # each value's first level
        for value, variable in enumerate(variables, 1):
            self.define(variable, 2 * value)

    def define(self, literal: int, function: int) -> None:
        self.function[literal], self.function[-literal] = function, function ^ 1

    def all_of(self, functions: Iterable[int]) -> int:
        """From the bottom up, each operand adds nodes only on top of the result so far."""
        result = TRUE
        for function in sorted(functions, key=lambda each: self._top[each // 2], reverse=True):
            result = function if result == TRUE else self._step(result, function)
        return result

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(self.function[-literal] for literal in literals) ^ 1

    def hide(self, function: int, variable: int) -> int:
        return self._step(function, ~(self.function[variable] // 2 - 1))

    def _step(self, one: int, other: int) -> int:
        self.steps.append((one, other))
        self._top.append(min(self._top[each // 2] for each in (one, other) if each >= 0))
        return 2 * len(self._top) - 2


def along_elimination(problem: Problem, seed: int, limits: Limits) -> Program | None:
    """None if the problem is too wide for that to be of use."""
    elimination = _narrow_elimination(problem, seed, limits)
    if elimination is None:
        return None
    bottom_up = elimination.forest.as_line(problem.variables)
    return in_order(problem, [each + 1 for each in reversed(bottom_up)])


def in_order(problem: Problem, order: Sequence[int]) -> Program:
    """Conjoin from the last level up, and hide each variable once all its clauses are in."""
    program = Program(order)
    level_of = {variable: level for level, variable in enumerate(order)}
    own: defaultdict[int, list[list[int]]] = defaultdict(list)  # the clauses that end at a level
    passed: defaultdict[int, list[int]] = defaultdict(list)  # the functions that end there
    reach: defaultdict[int, set[int]] = defaultdict(set)  # the levels that all of those mention
    for clause in unpacked(problem.clauses):
        levels = [level_of[abs(literal)] for literal in clause]
        own[max(levels, default=_ABOVE_ALL)].append(clause)
        reach[max(levels, default=_ABOVE_ALL)].update(levels)

    def conjunction(level: int) -> int:
        clauses = program.all_of([program.any_of(clause) for clause in own[level]])
        return program.all_of([clauses, *passed[level]])

    for level in reversed(range(len(order))):
        function = conjunction(level)
        if order[level] in problem.hidden:
            function = program.hide(function, order[level])
        higher = reach.pop(level, set()) - {level}
        passed[max(higher, default=_ABOVE_ALL)].append(function)
        reach[max(higher, default=_ABOVE_ALL)] |= higher
    program.result = conjunction(_ABOVE_ALL)
    return program


def _narrow_elimination(problem: Problem, seed: int, limits: Limits) -> Elimination | None:
    """A long clause has a small diagram in any order, so it is a star here, and not a clique."""
    lengths = problem.clauses.lengths()
    short = problem.select([at for at, each in enumerate(lengths) if each < _LONG], limits)
    most = _WIDEST * problem.variables // 4
    if (pairs := _core.primal_edges(short.clauses, most, limits.meter())) is None:
        return None
    edges, vertices = list(pairs), problem.variables
    for index in (at for at, each in enumerate(lengths) if each >= _LONG):
        edges += ((abs(literal) - 1, vertices) for literal in problem.clauses[index])
        vertices += 1
    elimination = min_fill(vertices, edges, seed, limits, _WIDEST)
    return elimination if elimination.treewidth <= _WIDEST else None
