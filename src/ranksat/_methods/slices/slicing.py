"""Which variables to fix, so that the cases are cheaper, and the problem of each case."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from ... import _core
from ..._model.problem import Problem, unpacked
from ..._model.tree import Reading, Tree, restricted
from ..._runtime.limits import Limits

_SAMPLED_CUTS = 48


def sliced(
    problem: Problem, tree: Tree, fixed: Sequence[int], limits: Limits
) -> tuple[Problem, Tree] | None:
    """The problem with these literals and all that they imply as units, and its tree."""
    hard = problem.with_units(fixed).hard_clauses(limits)
    findings = _core.Solver(hard, limits.meter()).probe(0, limits.meter())
    if findings is None:
        return None
    units = findings[0]
    smaller, is_kept = problem.rewrite(units, [], limits)
    kept = [index for index, remains in enumerate(is_kept) if remains]
    return smaller.with_units(units), restricted(tree, problem.variables, kept, units)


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
    depth, chosen = tree.depths(problem.variables), dict[int, float]()
    for _ in range(count):
        saved: dict[int, float] = {}
        for cut, cost in zip(cuts, costs, strict=True):
            for variable in cut.keys() - chosen.keys() - problem.hidden:
                saved[variable] = saved.get(variable, 0.0) + cost
        if not saved:
            break
        best = max(saved, key=lambda each: (round(saved[each], 9), -depth[each - 1], -each))
        costs = [cost if best in cut else 2 * cost for cut, cost in zip(cuts, costs, strict=True)]
        chosen[best] = sum(costs)
    return list(chosen.items())


def variable_across(problem: Problem, tree: Tree, node: int, limits: Limits) -> int | None:
    """A variable to split on, whose edges cross the cut of a node that was too large."""
    crossing = _crossing(problem, tree, [node], limits)[0]
    hard = problem.hard_clauses(limits)
    units = {abs(hard[at][0]) for at, length in enumerate(hard.lengths()) if length == 1}
    candidates = crossing.keys() - units - problem.hidden
    for variable, _ in choose_variables(problem, tree, 4, limits):
        if variable in candidates:
            return variable
    return max(candidates, key=lambda each: (crossing[each], -each), default=None)


def first_branches(problem: Problem, tree: Tree) -> list[int]:
    """The variables, with those first that branching along the tree would take first."""
    levels = tree.levels or tree.depths(problem.variables)
    frequency = Counter(abs(literal) for clause in unpacked(problem.clauses) for literal in clause)
    shown = frequency.keys() - problem.hidden
    return sorted(shown, key=lambda each: (levels[each - 1], -frequency[each], each))
