import math
import random

import oracle
import pytest
import queries
import random_runs

import ranksat
from ranksat._methods.method import Task
from ranksat._methods.tables.partial_sums import PartialSums
from ranksat._model.parities import clauses_of, row_of
from ranksat._read.sources import load_formula
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve.preparing import prepare
from ranksat._solve.solver import solver_for
from ranksat._values.costs import Cheapest, Optima
from ranksat._values.counting import Counting
from ranksat._values.weighted import Exact


def alone(problem, semiring, run):
    task = Task(problem, semiring, run, solver_for)
    assert PartialSums.suits(task)
    return PartialSums(task).finish(1, run.limits)


def test_counts_and_costs_agree_with_enumeration():
    tried = 0
    for seed in range(600):
        rng, run = random.Random(seed), Run(Options())
        expression, count, models = queries.random_formula(rng)
        if seed % 2:  # a constraint under a guard, and one whose value is used
            last = [ranksat.Variable(f"x{each}") for each in range(count + 1, count + 5)]
            expression &= last[0] ^ ranksat.at_least(3, dict(zip(last[1:], (1, 2, 2), strict=True)))
            tails = [[one + count * (one // abs(one)) for one in m] for m in oracle.models(4, [])]
            holds = [
                t for t in tails if (t[0] > 0) ^ ((t[1] > 0) + 2 * (t[2] > 0) + 2 * (t[3] > 0) >= 3)
            ]
            models, count = [model + tail for model in models for tail in holds], count + 4
        problem = prepare(load_formula(expression, "count", run), run)[0]
        if problem.stated is None:
            continue
        tried += 1
        weights = oracle.random_weights(rng, count)
        assert alone(problem, Counting(), run) == (len(models) or None), seed
        expected = oracle.total_weight(models, weights) if models else None
        assert alone(problem, Exact(weights), run) == expected, seed
        soft = {rng.choice((1, -1)) * each: rng.randint(1, 9) for each in range(1, count + 1)}
        problem = prepare(load_formula(expression, "maxsat", run, soft=soft), run, True)[0]
        paid = [sum(cost for one, cost in soft.items() if one not in model) for model in models]
        least = min(paid, default=None)
        assert random_runs.agrees(alone(problem, Cheapest(), run), least, problem), seed
        assert alone(problem, Optima(), run) == ((paid and (least, paid.count(least))) or None), (
            seed
        )
    assert tried > 300


def test_the_weights_of_a_hamming_code():
    bits = [ranksat.Variable(f"b{each}") for each in range(1, 64)]
    checks = [
        ~ranksat.odd_of(bits[at - 1] for at in range(1, 64) if at >> row & 1) for row in range(6)
    ]
    assert (
        ranksat.count(ranksat.all_of(checks) & ranksat.exactly(3, bits), engine="rank")
        == 63 * 62 // 6
    )


def test_huge_coefficients_cost_no_more_than_their_distinct_sums():
    items = {ranksat.Variable(f"x{each}"): 10**15 + each % 2 for each in range(60)}
    assert ranksat.count(ranksat.at_most(3 * 10**15 + 3, items)) == sum(
        math.comb(60, k) for k in range(4)
    )


@pytest.mark.parametrize("is_odd", [False, True])
def test_parities_are_recognised_in_shuffled_clauses(is_odd):
    """A Tseitin formula on a random graph of degree 4, which has no narrow tree."""
    rng, edges_at = random.Random(0), [[] for _ in range(150)]
    for edge in range(300):
        if edge % 150 == 0:
            cycle = rng.sample(range(150), 150)
        for end in (cycle[edge % 150], cycle[edge % 150 - 1]):
            edges_at[end].append(edge + 1)
    rows = [row_of(own) ^ (vertex > 0 or not is_odd) for vertex, own in enumerate(edges_at)]
    clauses = [clause for row in rows for clause in clauses_of(row)]
    rng.shuffle(clauses)
    assert ranksat.count(clauses, engine="rank") == (0 if is_odd else 2**151)
