"""The tree builders, what each is expected to cost, and when each is due."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from .. import _core
from .._model.problem import Problem
from .._model.tree import Reading, Tree
from .._runtime.limits import Limits
from .elimination import Edges, min_fill, tree_over_variables
from .flowcutter import flow_cutter
from .merging import Forest, anneal, merge
from .mixing import around_merged, around_nothing, around_swept, dense_share
from .sweeping import sweep

Builder = Callable[[Limits], Tree | None]

_DENSE = 30  # edges of the primal graph for each variable, past which elimination seldom helps
_MOSTLY = 0.9  # of the variables in long clauses, from which there is no sparse part to speak of
_ANNEALABLE = 40  # the rank up to which merging is worth improving


class Portfolio:
    """Efforts are in the meter's units of work, so the same seed gives the same trees."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._clauses = clauses = problem.clauses
        self._seed = seed
        self._edges: list[Edges | None] = []  # of the primal graph, once they are known
        self._round = 0
        self._merged: dict[Reading, Tree] = {}
        self._first_forest: Forest | None = None  # two builders use it
        self._graphs: dict[Reading, _core.Graph] = {}
        pairs = sum(length * length for length in clauses.lengths()) // 2
        edges = min(pairs, clauses.variables**2 // 2)
        crowding = 1 + edges / max(clauses.variables, 1) / _DENSE
        is_sparse = clauses.literals < 4 * len(clauses) and crowding < 1.5
        self._eliminating = int(300_000 + 8_000 * clauses.variables + 300 * edges * crowding)
        self._merging = (50_000 if is_sparse else 8_000) * problem.leaves + 100 * clauses.literals
        sweeping = 3_000 * problem.leaves + 200 * clauses.literals
        self._waiting: list[tuple[float, Builder]] = [
            (self._eliminating, partial(self._eliminate, 0)),
            (self._merging, partial(self._merge, Reading.INCIDENCE, 0.0, 0)),
            (
                4 * sweeping if is_sparse else min(sweeping, self._merging - 1),
                partial(self._sweep, 0.3),
            ),
            (8 * self._merging, partial(self._merge, Reading.LITERALS, 0.0, 0)),
            (30 * sweeping, partial(self._sweep, 0.02)),
            (30 * sweeping, partial(self._sweep, 2.0)),
            (100 * self._eliminating * crowding, self._cut),
        ]
        if dense := dense_share(clauses):
            mixing = (self._merging - 1) * (1 if dense < _MOSTLY else 2)
            self._waiting += (
                (mixing, self._merge_partly),
                (2 * mixing + 2_000 * clauses.literals, self._eliminate_leaves),
                (mixing + 1, self._sweep_partly),
            )
        self._waiting.sort(key=lambda entry: entry[0])
        self.least_effort = (
            self._eliminating if is_sparse else min(self._eliminating, self._merging)
        )

    def due(self, effort: int, is_merging_ahead: bool) -> list[Builder]:
        """The builders that this effort pays for, cheapest first. Call with rising efforts."""
        builders = [builder for cost, builder in self._waiting if cost <= effort]
        del self._waiting[: len(builders)]
        self._round += 1
        for repeat in range(min(effort // (8 * self._eliminating), 8)):
            builders.append(partial(self._eliminate, 8 * self._round + repeat))
        if effort >= (16 if is_merging_ahead else 128) * self._merging:
            builders.append(partial(self._merge, Reading.INCIDENCE, 0.8, self._round))
        budget = effort // (4 if is_merging_ahead else 16)
        return builders + [partial(self._anneal, each, budget) for each in sorted(self._merged)]

    def _primal_edges(self, limits: Limits) -> Edges | None:
        """None if there are too many for elimination to be of use."""
        if not self._edges:
            most = 50_000 + 4 * self._clauses.literals
            self._edges.append(_core.primal_edges(self._clauses, most, limits.meter()))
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
        return tree_over_variables(self._clauses, found, "minfill")

    def _cut(self, limits: Limits) -> Tree | None:
        edges = self._primal_edges(limits)
        found = flow_cutter(self._clauses.variables, edges, limits) if edges else None
        return None if found is None else tree_over_variables(self._clauses, found, "flowcutter")

    def _sweep(self, patience: float, limits: Limits) -> Tree:
        return sweep(self._clauses, patience, self._seed, limits)

    def _forest(self, reading: Reading, momentum: float, attempt: int, limits: Limits) -> Forest:
        is_first = (reading, attempt) == (Reading.INCIDENCE, 0)
        if is_first and self._first_forest:
            return self._first_forest
        graph, budget = self._graph(reading, limits), 20 * self._merging
        forest = merge(graph, self._seed + attempt, limits, _ANNEALABLE, momentum, budget)
        if is_first:
            self._first_forest = forest
        return forest

    def _merge(
        self, reading: Reading, momentum: float, attempt: int, limits: Limits
    ) -> Tree | None:
        forest = self._forest(reading, momentum, attempt, limits)
        if forest.edges:
            return None
        tree = forest.tree(self._seed, limits)
        if not attempt:
            self._merged[reading] = tree
        return tree

    def _merge_partly(self, limits: Limits) -> Tree:
        forest = self._forest(Reading.INCIDENCE, 0.0, 0, limits)
        return around_merged(self._clauses, forest, self._seed, limits)

    def _sweep_partly(self, limits: Limits) -> Tree:
        return around_swept(self._clauses, 0.3, self._seed, limits)

    def _eliminate_leaves(self, limits: Limits) -> Tree:
        return around_nothing(self._clauses, self._seed, limits)

    def _anneal(self, reading: Reading, budget: int, limits: Limits) -> Tree | None:
        before, seed = self._merged[reading], self._seed + self._round
        after = anneal(self._graphs[reading], before, budget, seed, limits)
        self._merged[reading] = after
        return None if after is before else after
