"""The tree builders, what each is expected to cost, and when each is due.

A builder is a function from limits to a tree, or to None if it has none to offer. To add one, give
it a line in `Portfolio._builders`. It runs once, when the search's effort first reaches its cost.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .. import _core
from .._model.problem import Problem
from .._model.tree import Reading, Tree
from .._runtime.ablation import is_left_out
from .._runtime.limits import Limits
from .elimination import Edges, min_fill
from .merging import Merged, anneal, merge
from .mixing import around_merged, around_nothing, around_swept, dense_share
from .sweeping import sweep

Builder = Callable[[Limits], Tree | None]

_DENSE = 30  # edges of the primal graph for each variable, past which elimination seldom helps
_SPARSE_LENGTH, _SPARSE_CROWDING = 4, 1.5  # below both, elimination is expected to win
_MANY_CLAUSES = 3  # for each variable, past which the same holds unless they are long
_MOSTLY = 0.9  # of the variables in long clauses, from which there is no sparse part to speak of
_ANNEALABLE = 40  # the rank up to which merging is worth improving
# Times its expected cost, after which merging stops where it is. If most clauses are short, a
# first merge that succeeds takes under two.
_MERGE_OVERRUN, _SHORT_OVERRUN = 20, 3
_MOMENTUM = 0.8  # of later merges, so that they differ from the first: one cluster tends to grow
# How much a sweep prefers the variables that have waited longest. The first suits most formulas.
_USUAL_PATIENCE, _LOW_PATIENCE, _HIGH_PATIENCE = 0.3, 0.02, 2.0
# The primal graph is not built if it has more edges than this: it would dwarf the formula.
_FREE_EDGES, _EDGES_PER_LITERAL = 50_000, 4
# A few giant clauses are left out of it. Each adds one bit to a table, but a clique to that graph.
_GIANT, _FEW = 200, 4

# The work that builders take, for each unit of size.
_ELIMINATING_AT_ALL, _ELIMINATING_PER_VARIABLE, _ELIMINATING_PER_EDGE = 300_000, 8_000, 300
_MERGING_PER_LEAF, _MERGING_PER_LITERAL = 8_000, 100
_SPARSE_MERGING_PER_LEAF = 50_000  # higher, so that elimination goes first
_SWEEPING_PER_LEAF, _SWEEPING_PER_LITERAL = 3_000, 200
_INCIDENCE_PER_LITERAL = 2_000

# A builder that seldom wins is put off, until the effort is this many times its cost.
_SOON, _LATER, _LATE = 4, 8, 30

# What each round repeats with new seeds. Merging gets more while its tree is the best.
_EFFORT_PER_RETRY = 8  # times the cost of an elimination, so that retries take a small share
_MOST_RETRIES = 8  # of elimination in one round
_REMERGE_AHEAD, _REMERGE_BEHIND = 16, 128  # times its cost, from which merging is repeated
_ANNEAL_AHEAD, _ANNEAL_BEHIND = 4, 16  # annealing gets the effort divided by this


class _Costs(NamedTuple):
    """The effort from which each kind of builder is worth running on one problem."""

    is_sparse: bool
    eliminating: int
    merging: int
    sweeping: int
    first_sweep: int
    mixing: float  # infinite if no clause is long
    incidence: float  # of elimination in the incidence graph


def _giants(clauses: _core.Clauses) -> int:
    """How many clauses the primal graph leaves out."""
    count = sum(many for length, many in clauses.length_counts().items() if length >= _GIANT)
    return count if count <= _FEW < len(clauses) else 0


def _estimate_costs(problem: Problem) -> _Costs:
    clauses = problem.clauses
    variables, literals = clauses.variables, clauses.literals
    too_long = _GIANT if _giants(clauses) else math.inf
    counts = clauses.length_counts().items()
    pairs = sum(count * length**2 for length, count in counts if length < too_long) // 2
    edges = min(pairs, variables**2 // 2)  # of the primal graph, at most
    crowding = 1 + edges / max(variables, 1) / _DENSE
    is_sparse = literals < _SPARSE_LENGTH * len(clauses) and crowding < _SPARSE_CROWDING
    if len(clauses) > _MANY_CLAUSES * variables and not problem.has_long_clauses:
        is_sparse, crowding = True, 1

    eliminating = int(
        _ELIMINATING_AT_ALL
        + _ELIMINATING_PER_VARIABLE * variables
        + _ELIMINATING_PER_EDGE * edges * crowding
    )
    per_leaf = _SPARSE_MERGING_PER_LEAF if is_sparse else _MERGING_PER_LEAF
    merging = per_leaf * problem.leaves + _MERGING_PER_LITERAL * literals
    just_before_merging = merging - 1
    sweeping = _SWEEPING_PER_LEAF * problem.leaves + _SWEEPING_PER_LITERAL * literals
    mixing = math.inf
    if dense := dense_share(clauses):
        mixing = just_before_merging if dense < _MOSTLY else 2 * just_before_merging
    return _Costs(
        is_sparse=is_sparse,
        eliminating=eliminating,
        merging=merging,
        sweeping=sweeping,
        first_sweep=_SOON * sweeping if is_sparse else min(sweeping, just_before_merging),
        mixing=mixing,
        incidence=2 * mixing + _INCIDENCE_PER_LITERAL * literals,
    )


class Portfolio:
    """Efforts are in the meter's units of work, so the same seed gives the same trees."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._clauses = problem.clauses
        self._seed = seed
        self._round = 0
        self._edges: list[Edges | None] = []  # of the primal graph, once they are known
        self._graphs: dict[Reading, _core.Graph] = {}
        self._merged: dict[Reading, Tree] = {}  # the trees that annealing improves
        self._first_forest: Merged | None = None  # two builders use it
        self._costs = costs = _estimate_costs(problem)
        builders = [entry[1:] for entry in self._builders(costs) if not is_left_out(entry[0])]
        self._waiting = sorted(builders, key=lambda entry: entry[0])
        self.least_effort = costs.eliminating
        if not costs.is_sparse:
            self.least_effort = min(costs.eliminating, costs.merging)

    def _builders(self, costs: _Costs) -> list[tuple[str, float, Builder]]:
        """Each builder, with its name and the effort from which it is due."""
        clauses, seed = self._clauses, self._seed
        return [
            ("elimination", costs.eliminating, partial(self._eliminate, 0)),
            ("merging", costs.merging, partial(self._merge, Reading.INCIDENCE, 0.0, 0)),
            ("sweep", costs.first_sweep, partial(sweep, clauses, _USUAL_PATIENCE, seed)),
            ("merging", _LATER * costs.merging, partial(self._merge, Reading.LITERALS, 0.0, 0)),
            ("sweep", _LATE * costs.sweeping, partial(sweep, clauses, _LOW_PATIENCE, seed)),
            ("sweep", _LATE * costs.sweeping, partial(sweep, clauses, _HIGH_PATIENCE, seed)),
            ("mixing", costs.mixing, self._merge_partly),
            ("mixing", costs.incidence, partial(around_nothing, clauses, seed)),
            ("mixing", costs.mixing + 1, partial(around_swept, clauses, _USUAL_PATIENCE, seed)),
        ]

    @property
    def has_merging_failed(self) -> bool:
        """Then the formula is unlikely to have a dense structure that is yet to be found."""
        return self._first_forest is not None and bool(self._first_forest.edges)

    @property
    def is_sparse(self) -> bool:
        return self._costs.is_sparse

    def due(self, effort: int, is_merging_ahead: bool) -> list[Builder]:
        """The builders that this effort pays for, cheapest first. Call with rising efforts."""
        builders = [builder for cost, builder in self._waiting if cost <= effort]
        del self._waiting[: len(builders)]
        self._round += 1
        return builders + self._repeats(effort, is_merging_ahead)

    def _repeats(self, effort: int, is_merging_ahead: bool) -> list[Builder]:
        """Elimination and merging with new seeds, and more annealing of the merged trees."""
        builders: list[Builder] = []
        retries = min(effort // (_EFFORT_PER_RETRY * self._costs.eliminating), _MOST_RETRIES)
        for retry in range(0 if is_left_out("elimination") else retries):
            builders.append(partial(self._eliminate, _MOST_RETRIES * self._round + retry))
        delay = _REMERGE_AHEAD if is_merging_ahead else _REMERGE_BEHIND
        if effort >= delay * self._costs.merging and not is_left_out("merging"):
            builders.append(partial(self._merge, Reading.INCIDENCE, _MOMENTUM, self._round))
        budget = effort // (_ANNEAL_AHEAD if is_merging_ahead else _ANNEAL_BEHIND)
        for reading in () if is_left_out("annealing") else sorted(self._merged):
            builders.append(partial(self._anneal, reading, budget))
        return builders

    def _primal_edges(self, limits: Limits) -> Edges | None:
        """None if there are too many for elimination to be of use."""
        if not self._edges:
            clauses = self._clauses
            most = _FREE_EDGES + _EDGES_PER_LITERAL * clauses.literals
            if _giants(clauses):
                is_kept = bytes(length < _GIANT for length in clauses.lengths())
                clauses = clauses.where(is_kept, limits.meter())
            self._edges.append(_core.primal_edges(clauses, most, limits.meter()))
        return self._edges[0]

    def _graph(self, reading: Reading, limits: Limits) -> _core.Graph:
        if reading not in self._graphs:
            self._graphs[reading] = _core.Graph(self._clauses, reading, limits.meter())
        return self._graphs[reading]

    def _eliminate(self, attempt: int, limits: Limits) -> Tree | None:
        edges = self._primal_edges(limits)
        if edges is None:
            return None
        found = min_fill(self._clauses.variables, edges, self._seed + attempt, limits)
        tree = found.tree(self._clauses, limits)
        giants = _giants(self._clauses)
        return tree._replace(treewidth=None, mass=tree.mass + giants) if giants else tree

    def _forest(self, reading: Reading, momentum: float, attempt: int, limits: Limits) -> Merged:
        is_first = (reading, attempt) == (Reading.INCIDENCE, 0)
        if is_first and self._first_forest:
            return self._first_forest
        graph = self._graph(reading, limits)
        counts = self._clauses.length_counts()
        short = sum(count for length, count in counts.items() if length < _SPARSE_LENGTH)
        is_short = self._costs.is_sparse or 2 * short > len(self._clauses)
        is_doubtful = is_short and (not attempt or self.has_merging_failed)
        overrun = _SHORT_OVERRUN if is_doubtful else _MERGE_OVERRUN
        budget = overrun * self._costs.merging
        forest = merge(graph, self._seed + attempt, limits, _ANNEALABLE, momentum, budget)
        if is_first:
            self._first_forest = forest
        return forest

    def _merge(
        self, reading: Reading, momentum: float, attempt: int, limits: Limits
    ) -> Tree | None:
        forest = self._forest(reading, momentum, attempt, limits)
        if forest.edges:  # merging stopped early
            return None
        tree = forest.tree(self._seed, limits)
        if not attempt:
            self._merged[reading] = tree
        return tree

    def _merge_partly(self, limits: Limits) -> Tree:
        forest = self._forest(Reading.INCIDENCE, 0.0, 0, limits)
        return around_merged(self._clauses, forest, self._seed, limits)

    def _anneal(self, reading: Reading, budget: int, limits: Limits) -> Tree | None:
        before = self._merged[reading]
        seed = self._seed + self._round
        after = anneal(self._graphs[reading], before, budget, seed, limits)
        self._merged[reading] = after
        return None if after is before else after
