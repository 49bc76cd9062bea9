"""Groups whose pairs all cost the same, replaced by tallies."""

import random
from itertools import combinations, islice

import oracle
import pytest

import ranksat
from ranksat import _core
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._simplify.forms import tallies
from ranksat._simplify.forms.tallies import with_tallies
from ranksat._solve.solver import Solver
from ranksat._values.costs import Cheapest, Optima

VARIABLES = 14


def nearly_uniform(rng):
    """Most pairs of a group cost the same, written in any way, and a few clauses are added."""
    group = [rng.choice((1, -1)) * each for each in rng.sample(range(1, VARIABLES + 1), 13)]
    cost, sign = rng.choice((1, 7, 2**40)), rng.choice((1, -1))
    priced = [
        ([way * one, way * sign * other], cost)
        for one, other in combinations(group, 2)
        if (way := rng.choice((1, -1) * 20 + (0,)))
    ]
    for length in (1, 1, 1, 2, 2, 3, 3, 4):
        clause = [rng.choice((1, -1)) * rng.randint(1, VARIABLES) for _ in range(length)]
        priced.append((clause, rng.choice((0, 3, 5 * cost, *[None] * (length > 2)))))
    return [clause for clause, _ in priced], [cost for _, cost in priced]


@pytest.mark.parametrize("seed", range(8))
def test_the_optima_stay(seed):
    clauses, costs = nearly_uniform(random.Random(seed))
    problem = Problem(_core.Clauses(VARIABLES, clauses), costs)
    reduction = with_tallies(problem, None, 0, Limits())
    solver = Solver(Run(Options(engine="rank", threads=1)))
    best, optima = (
        kind.combine(
            reduction,
            [solver.solve(part.problem, type(kind)()) for part in reduction.parts],
            Limits(),
        )
        for kind in (Cheapest(), Optima())
    )
    assert optima == oracle.optimum(VARIABLES, clauses, costs)
    assert best.cost == optima[0] == problem.cost_of(best.literals(VARIABLES), Limits())


def cut(edges):
    """Each edge costs 1 unless its ends differ."""
    return [[sign * one, sign * other] for one, other in edges for sign in (1, -1)]


def test_the_largest_cut_of_a_complete_graph_without_a_cycle():
    """The best halves are two arcs, so that only two of the missing edges would be cut."""
    size = 70
    edges = [pair for pair in combinations(range(1, size + 1), 2) if 1 < pair[1] - pair[0] < 69]
    solution = ranksat.maxsat(cut(edges), engine="rank", timeout=60)
    assert solution.cost == len(edges) - (35 * 35 - 2)


@pytest.mark.parametrize(("density", "cost"), [(0.6, 1), (1, 2**54)])
def test_it_declines_if_many_pairs_are_left_or_the_costs_would_overflow(density, cost):
    rng = random.Random(0)
    clauses = cut(pair for pair in combinations(range(1, 21), 2) if rng.random() < density)
    problem = Problem(_core.Clauses(20, clauses), [cost] * len(clauses))
    assert with_tallies(problem, None, 0, Limits()) is None


def multipartite(sides):
    side_of = [at for at, size in enumerate(sides) for _ in range(size)]
    pairs = combinations(range(1, len(side_of) + 1), 2)
    return cut((one, other) for one, other in pairs if side_of[one - 1] != side_of[other - 1])


def test_the_largest_cut_of_a_complete_three_partite_graph():
    """The largest side stands alone, so the edges between the other two are not cut."""
    assert ranksat.maxsat(multipartite((12, 25, 26)), engine="rank", timeout=60).cost == 12 * 25


@pytest.mark.parametrize(
    "sides",
    [(12, 25, 26), (14, 14), (1, 13, 20), (13, 13, 13), (2,) * 14, (1, 2, 3, 12, 15), (9,) * 5],
)
def test_the_search_for_groups_ends_on_multipartite_graphs(sides):
    clauses, limits = multipartite(sides), Limits(60)
    problem = Problem(_core.Clauses(sum(sides), clauses), [1] * len(clauses))
    couplings = tallies._short_soft_clauses(problem, limits)[0].couplings()
    groups = list(islice(tallies._groups(couplings, limits), len(couplings)))
    assert len(groups) < len(couplings)
    assert len({(frozenset(group), cost) for group, cost in groups}) == len(groups)
