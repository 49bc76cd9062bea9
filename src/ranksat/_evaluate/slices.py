"""Slices: fix a few variables, solve each case by itself, and add the answers."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import Generic

from .. import _core
from .._decompose.plan import Plan
from .._decompose.tree import Reading, Tree, restricted
from .._limits import Limits
from .._read.formula import unpacked
from .._simplify.problem import Problem
from .branching import depths
from .semirings import Semiring, Value

SETUP_PER_SIZE = 3_000  # the work of making one slice, for each unit of the problem's size
_SAMPLED_CUTS = 48


def sliced(
    problem: Problem, tree: Tree, fixed: Sequence[int], limits: Limits
) -> tuple[Problem, Tree] | None:
    """The problem with these literals and all that they imply as units, and its tree."""
    hard = problem.select(problem.hard(), limits).with_units(fixed)
    findings = _core.Solver(hard.clauses, limits.meter()).probe(0, limits.meter())
    if findings is None:
        return None
    units = findings[0]
    smaller, kept = problem.rewrite(units, [], limits)
    return smaller.with_units(units), restricted(tree, problem.variables, kept, units)


def evaluate_plan(
    plan: Plan, problem: Problem, semiring: Semiring[Value], limits: Limits
) -> Value | None:
    prices = [0] * (2 * problem.variables) + [cost or 0 for cost in problem.costs or ()]
    return semiring.evaluate(plan.tables, prices, limits)


def _crossing(
    problem: Problem, tree: Tree, nodes: Sequence[int], limits: Limits
) -> list[dict[int, int]]:
    """For each node, the variables with an edge across its cut, and how many they have."""
    starts, sizes = tree.spans()
    places: list[list[int]] = [[] for _ in range(problem.variables)]
    for leaf, clause in enumerate(unpacked(problem.clauses), problem.variables):
        for literal in clause:
            places[abs(literal) - 1].append(starts[leaf])
    for own in places:
        own.sort()
    found = []
    for node in nodes:
        limits.check()
        low, high, edges = starts[node], starts[node] + sizes[node], {}
        for variable, own in enumerate(places):
            inside = bisect_left(own, high) - bisect_left(own, low)
            if count := len(own) - inside if low <= starts[variable] < high else inside:
                edges[variable + 1] = count
        found.append(edges)
    return found


def choose_variables(
    problem: Problem, tree: Tree, count: int, limits: Limits, steps: Sequence[int] = ()
) -> list[tuple[int, float]]:
    """Variables that cross the costly cuts, each with the forecast of the repeated work so far.

    A cut costs its steps or, if those are not known, 2^rank. Fixing a variable that crosses it is
    taken to halve that. Slices repeat the work at all other cuts.
    """
    shares = list(map(float, steps))
    if not shares:
        graph = _core.Graph(problem.clauses, Reading.INCIDENCE, limits.meter())
        ranks = graph.cut_ranks(tree.joins, limits.meter())
        widest = max(ranks)
        shares = [2.0 ** (rank - widest) for rank in ranks]
    stride, passed, nodes = sum(shares) / _SAMPLED_CUTS, 0.0, []
    for node, share in enumerate(shares):  # evenly spaced by cost
        nodes += [node] * (int((passed + share) / stride + 0.5) - int(passed / stride + 0.5))
        passed += share
    cuts, costs = _crossing(problem, tree, nodes, limits), [1 / len(nodes)] * len(nodes)
    depth, chosen = depths(tree, problem.variables), dict[int, float]()
    for _ in range(count):
        saved: dict[int, float] = {}
        for cut, cost in zip(cuts, costs, strict=True):
            for variable in cut.keys() - chosen.keys():
                saved[variable] = saved.get(variable, 0.0) + cost
        if not saved:
            break
        best = max(saved, key=lambda each: (round(saved[each], 9), -depth[each - 1], -each))
        costs = [cost if best in cut else 2 * cost for cut, cost in zip(cuts, costs, strict=True)]
        chosen[best] = sum(costs)
    return list(chosen.items())


class Slicer(Generic[Value]):
    """Tables for a tree that does not fit in memory. A slice that does not fit is split again."""

    def __init__(
        self, problem: Problem, semiring: Semiring[Value], tree: Tree, node: int, limits: Limits
    ) -> None:
        self._problem, self._semiring, self._tree = problem, semiring, tree
        self._waiting: list[tuple[int, ...]] = []
        self._current: tuple[tuple[int, ...], Problem, Plan] | None = None
        self._done = self._spent = 0.0
        self.total: Value | None = None
        self.slices = self.steps = 0
        self._split((), problem, tree, node, limits)

    @property
    def remaining(self) -> float:
        return self._spent * (1 - self._done) / max(self._done, 1e-6)

    def advance(self, budget: int, limits: Limits) -> bool:
        """Whether all slices are done. A MemoryError means that slicing cannot help."""
        until = self._spent + budget
        while self._spent < until and (self._current or self._waiting):
            if self._current is None:
                self._begin(self._waiting.pop(), limits)
            elif not self._continue(int(until - self._spent), limits):
                break
        return not (self._current or self._waiting)

    def _begin(self, fixed: tuple[int, ...], limits: Limits) -> None:
        _core.release_free_memory()
        self._spent += SETUP_PER_SIZE * self._problem.size
        if found := sliced(self._problem, self._tree, fixed, limits):
            self._current = fixed, found[0], Plan(*found, limits)
        else:
            self._done += 0.5 ** len(fixed)

    def _continue(self, budget: int, limits: Limits) -> bool:
        assert self._current is not None
        fixed, problem, plan = self._current
        try:
            self._spent -= plan.spent
            plan.advance(budget, limits)
            self._spent += plan.spent
            if not plan.tables.is_planned or plan.remaining > 4 * budget:
                return False
            value = evaluate_plan(plan, problem, self._semiring, limits)
        except MemoryError:
            self._spent += plan.spent + budget / 4
            tree, node, self._current = plan.tree, plan.costliest_node(), None
        else:
            self._spent += plan.remaining
            self._done += 0.5 ** len(fixed)
            self.slices, self.steps = self.slices + 1, self.steps + plan.tables.steps
            self.total, self._current = add(self._semiring, self.total, value, limits), None
            return True
        del plan
        self._split(fixed, problem, tree, node, limits)
        return True

    def _split(
        self, fixed: tuple[int, ...], problem: Problem, tree: Tree, node: int, limits: Limits
    ) -> None:
        """Split on a variable that crosses the cut that was too large."""
        _core.release_free_memory()
        crossing = _crossing(problem, tree, [node], limits)[0]
        lengths = problem.clauses.lengths()
        units = {abs(problem.clauses[at][0]) for at in problem.hard() if lengths[at] == 1}
        candidates = crossing.keys() - units
        if not candidates:
            raise MemoryError
        preferred = [each for each, _ in choose_variables(problem, tree, 4, limits)]
        variable = next(
            (each for each in preferred if each in candidates),
            max(candidates, key=lambda each: (crossing[each], -each)),
        )
        self._waiting += (*fixed, -variable), (*fixed, variable)


def add(
    semiring: Semiring[Value], one: Value | None, other: Value | None, limits: Limits
) -> Value | None:
    if one is None or other is None:
        return other if one is None else one
    return semiring.add(one, other, limits)
