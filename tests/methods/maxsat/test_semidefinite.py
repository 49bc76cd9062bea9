import random
from itertools import combinations

import pytest
import random_runs

from ranksat import _core
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._values.costs import Cheapest


def cut(edges):
    return [[sign * one, sign * other] for one, other in edges for sign in (1, -1)]


def costs_found(problem, limit):
    """In a search that is paused often."""
    limits, found = Limits(), []
    costs = [-1 if cost is None else cost for cost in problem.costs]
    search = _core.Semidefinite(problem.clauses, costs, limits.meter())
    while not search.is_exhausted:
        if (true := search.run(limit, 20_000, limits.meter())) is not None:
            found.append(problem.cost_of(true, limits))
    assert search.share_done == 1
    return found


@pytest.mark.parametrize("seed", range(60))
def test_no_branch_with_a_better_assignment_is_cut_off(seed):
    """Large costs that differ in their last digit leave no room for rounding."""
    rng = random.Random(seed)
    base, grain = rng.choice(((0, 1), (0, 1), (0, 7), (10**6, 1), (2**47, 1)))
    clauses = cut(rng.sample(range(1, 17), 2) for _ in range(60))
    costs = [cost for _ in range(60) for cost in [base + grain * rng.randint(1, 3)] * 2]
    for _ in range(rng.choice((0, 1, 40))):
        scope = rng.sample(range(1, 17), rng.choice((1, 2, 2, 3)))
        clauses.append([rng.choice((1, -1)) * each for each in scope])
        costs.append(None if len(scope) > 1 and rng.random() < 0.2 else base + grain)
    problem = Problem(_core.Clauses(16, clauses), costs)
    least = random_runs.by_elementwise(problem, Cheapest(), None, rng).cost
    assert costs_found(problem, least) == []
    assert costs_found(problem, least + 1) == [least]
    found = costs_found(problem, 2**57)
    assert found == sorted(set(found), reverse=True)
    assert found[-1] == least


def test_hard_clauses_without_a_model():
    clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2], [2, 3]]
    assert costs_found(Problem(_core.Clauses(3, clauses), [None] * 4 + [1]), 9) == []


def test_the_largest_cut_of_a_dense_graph():
    """Any other cut loses more of the heavy edges than all the light ones weigh."""
    rng = random.Random(0)
    edges = [pair for pair in combinations(range(1, 61), 2) if rng.random() < 0.7]
    weights = [rng.randint(50, 99) if sum(pair) % 2 else 1 for pair in edges]
    soft = [
        (weight, clause)
        for weight, edge in zip(weights, edges, strict=True)
        for clause in cut([edge])
    ]
    problem = Problem(_core.Clauses(60, [c for _, c in soft]), [w for w, _ in soft])
    assert costs_found(problem, 2**57)[-1] == weights.count(1)
