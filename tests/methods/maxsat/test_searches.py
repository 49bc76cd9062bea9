import random

import pytest
import random_runs

from ranksat import _core
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._values.costs import Cheapest


@pytest.mark.parametrize("seed", range(20))
def test_searches_that_are_paused_often_find_the_least_cost(seed):
    rng = random.Random(seed)
    scopes = (rng.sample(range(1, 19), rng.choice((1, 2, 2, 2, 3, 5))) for _ in range(150))
    clauses = [[rng.choice((1, -1)) * each for each in scope] for scope in scopes]
    costs = [rng.randint(0, 9) for _ in clauses]
    problem, limits = Problem(_core.Clauses(18, clauses), costs), Limits()
    dolls = _core.Dolls(problem.clauses, costs, rng.sample(range(18), 18), limits.meter())
    while (true := dolls.run(5_000, limits.meter())) is None:
        pass
    least = random_runs.by_elementwise(problem, Cheapest(), None, rng).cost
    assert problem.cost_of(true, limits) == least
    order, limit = rng.sample(range(18), 18), least + rng.choice((0, 1, 1000))
    buckets = _core.MiniBuckets(problem.clauses, costs, order, rng.randint(2, 12), limits.meter())
    found = []
    while not buckets.is_exhausted:
        if (true := buckets.run(limit, 5_000, limits.meter())) is not None:
            found.append(problem.cost_of(true, limits))
    assert found == sorted(set(found), reverse=True)
    assert found[-1:] == ([least] if least < limit else [])
    assert buckets.least <= least
