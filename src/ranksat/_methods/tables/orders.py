"""The orders of the variables that the recurrence tries, and the forest of an elimination."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ... import _core
from ..._decompose.forest import Forest
from ..._decompose.sweeping import sweep_order
from ..._model.constraints import Linear
from ..._model.problem import Problem, unpacked
from ..._runtime.limits import Limits

Order = Sequence[int] | Forest  # of the variables, from 0
Builder = Callable[[Limits], Order | None]

_LONGEST_CLIQUE = 12  # a longer scope is a vertex of its own in the elimination
_MOST_ENTRIES = 2.0**50  # of full tables along an elimination, past which lines do as well
_PATIENCES = 0.3, 0.02, 2.0  # of the sweeps
_LOCAL = 4  # times the root of the number of scopes: so many are open in the rows of a grid
_TREE_LIKE, _SPARSE = 1.1, 1.5  # literals for each variable and scope, where elimination goes first
_THIN = 16  # open scopes, up to which a table costs less than looking for runs
_LONGEST_RUN, _WORK_PER_VARIABLE = 64, 3_000


def is_local(scopes: _core.Clauses, allowance: float = _LOCAL) -> bool:
    """Does the numbering of the variables follow some structure, so that few scopes are open?"""
    return scopes.most_open(range(scopes.variables)) <= _THIN + allowance * math.sqrt(len(scopes))


class Orders:
    def __init__(self, problem: Problem, seed: int, limits: Limits) -> None:
        self._problem, self._seed = problem, seed
        # A scope with most of the variables is open nearly everywhere, whatever the tree.
        self._scopes, most = problem.scopes(), max(problem.variables // 2, _LONGEST_CLIQUE)
        is_short = bytes([length <= most for length in self._scopes.lengths()])
        self._local = self._scopes.where(is_short, limits.meter())
        self._groups: dict[int, set[int]] | None = None

    def builders(self, is_nested: bool) -> list[Builder]:
        """The likeliest first. The order in which a user numbers variables is often the best."""
        nested: list[Builder] = [self._by_degree] if is_nested else []
        by_size = [partial(self._by_size, size) for size in (math.inf, -1)]
        if not len(self._local):
            return [*nested, *by_size, self._as_numbered]
        usual, *sweeps = (partial(self._sweep, patience) for patience in _PATIENCES)
        first: list[Builder] = [self._as_numbered, self._eliminate, usual, self._by_scopes]
        density = self._local.literals / (
            self._problem.variables + len(self._local)
        )  # a tree has 1
        if not is_local(self._local, 0 if density < _TREE_LIKE else _LOCAL):
            first = [self._eliminate, usual] if density < _SPARSE else [usual, self._eliminate]
            first += self._as_numbered, self._by_scopes
        return [
            *nested,
            *first,
            self._around_dense_parts,
            self._eliminate_in_line,
            *by_size,
            *sweeps,
        ]

    def in_runs(self, line: Sequence[int], limits: Limits) -> Forest:
        """Variables in a row, of which at most one can have a certain sign, are joined first.

        That makes one large table in place of one for each of them.
        """
        if self._local.most_open(line) <= _THIN and not self._problem.constraints:
            return Forest.line(line)
        limits.spend(_WORK_PER_VARIABLE * len(line))
        self._groups = self._groups or _groups(self._problem, limits)
        return Forest.of_runs(_runs(line, self._groups, limits), len(line))

    def _as_numbered(self, _: Limits) -> Order:
        return range(self._problem.variables)

    def _sweep(self, patience: float, limits: Limits) -> Order:
        return sweep_order(self._local, patience, self._seed, limits)

    def _by_scopes(self, limits: Limits) -> Order | None:
        return _core.sweep_scopes(self._local, limits.meter()) or None

    def _by_degree(self, _: Limits) -> Order:
        """Constraints that lie one within the other then begin alike."""
        degrees = Counter(abs(one) for each in self._problem.constraints for one in each.literals)
        return sorted(range(self._problem.variables), key=lambda each: -degrees[each + 1])

    def _by_size(self, of_hidden: float, _: Limits) -> Order | None:
        """Large terms first, after which most sums have failed. Hidden ones go to either end."""
        sizes = [0.0] * self._problem.variables
        for constraint in self._problem.constraints:
            if isinstance(constraint, Linear):
                total = constraint.total
                for coefficient, literal in constraint.terms:
                    sizes[abs(literal) - 1] += coefficient / total
        for variable in self._problem.hidden:
            sizes[variable - 1] = of_hidden
        return sorted(range(len(sizes)), key=lambda each: -sizes[each]) if any(sizes) else None

    def _eliminate_in_line(self, limits: Limits) -> Order | None:
        """Two large subtrees with long rows are costly to join."""
        forest = self._eliminate(limits) if self._problem.constraints else None
        return None if forest is None else forest.as_line(self._problem.variables)

    def _around_dense_parts(self, limits: Limits) -> Order | None:
        from .dense_parts import around_dense_parts

        is_long = bytes([length > _LONGEST_CLIQUE for length in self._local.lengths()])
        sweep = partial(sweep_order, patience=_PATIENCES[0], seed=self._seed, limits=limits)
        eliminate = partial(self._elimination_of, limits=limits)
        return around_dense_parts(self._local, is_long, sweep, eliminate, limits)

    def _eliminate(self, limits: Limits) -> Forest | None:
        return self._elimination_of(self._local, limits)

    def _elimination_of(self, scopes: _core.Clauses, limits: Limits) -> Forest | None:
        if max(scopes.length_counts()) > _LONGEST_CLIQUE:
            is_short = bytes([length <= _LONGEST_CLIQUE for length in scopes.lengths()])
            long = [scopes[at] for at, short in enumerate(is_short) if not short]
            stars = [
                [at, one] for at, each in enumerate(long, scopes.variables + 1) for one in each
            ]
            scopes = scopes.where(is_short, limits.meter()).followed_by(
                stars, scopes.variables + len(long)
            )
        bags = _core.eliminate_within(scopes, 0, self._seed, _MOST_ENTRIES, limits.meter())
        return Forest.of_bags(bags) if bags else None


def _groups(problem: Problem, limits: Limits) -> dict[int, set[int]]:
    """For each literal, the numbers of the groups that it is in, of which at most one is true."""
    hard = problem.hard_clauses(limits)
    pairs = hard.where(bytes([length == 2 for length in hard.lengths()]), limits.meter())
    groups = [[-one, -other] for one, other in unpacked(pairs)]
    for each in problem.constraints:
        if isinstance(each, Linear) and 1 in (each.most, each.total - each.least):
            groups.append(each.literals if each.most == 1 else [-one for one in each.literals])
    numbers = defaultdict[int, set[int]](set)
    for number, group in enumerate(groups):
        for literal in group:
            numbers[literal].add(number)
    return numbers


def _runs(line: Sequence[int], groups: dict[int, set[int]], limits: Limits) -> Iterator[list[int]]:
    choices: list[list[int]] = []  # of signs for the run so far
    for variable in line:
        literals = [one for one in (variable + 1, -variable - 1) if one in groups]
        longer = [
            [*run, literal]
            for run in choices
            for literal in literals
            if not any(map(groups[literal].isdisjoint, map(groups.__getitem__, run)))
        ]
        if choices and not (longer and len(longer[0]) <= _LONGEST_RUN):
            limits.check_time()
            yield [abs(one) - 1 for one in choices[0]]
            longer = []
        choices = longer[:2] or [[one] for one in literals]
        if not choices:
            yield [variable]
    if choices:
        yield [abs(one) - 1 for one in choices[0]]
