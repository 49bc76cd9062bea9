"""The elementwise join on tables of many blocks. Small ones are in the random runs."""

import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import oracle
import pytest
import queries
import random_runs

import ranksat
from ranksat import _core
from ranksat._methods.elementwise import layouts, primes
from ranksat._methods.elementwise import method as elementwise
from ranksat._methods.elementwise.contraction import Contractor
from ranksat._methods.elementwise.network import Network
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve import counting
from ranksat._values.costs import Cheapest
from ranksat._values.counting import Counting
from ranksat._values.weighted import Rounded


@pytest.fixture
def only_elementwise(only):
    only("elementwise join")


def dense(rng, variables=20):
    lengths = [rng.choice((3, 3, 4, 7, 14)) for _ in range(rng.randint(15, 40))]
    scopes = (rng.sample(range(1, variables + 1), length) for length in lengths)
    return [[rng.choice((1, -1)) * each for each in scope] for scope in scopes]


@pytest.mark.parametrize("seed", range(12))
def test_wide_tables_agree_with_enumeration_and_with_branching(seed):
    rng = random.Random(seed)
    clauses, weights = dense(rng), oracle.random_weights(rng, 20)
    hard = Problem(ranksat.Formula(clauses, variables=20)._statement.clauses)
    soft = hard._replace(costs=[rng.choice((None, 3, 2 ** (4 * seed))) for _ in clauses])
    assert random_runs.by_elementwise(hard, Counting(), None, rng) == oracle.count(20, clauses)
    expected = ranksat.count(ranksat.Formula(clauses, variables=20), weights=weights, exact=True)
    assert random_runs.agrees(
        random_runs.by_elementwise(hard, Rounded(weights), None, rng), expected, hard
    )
    least = random_runs.by_bounds(soft, Cheapest(), None, rng).cost
    assert random_runs.agrees(random_runs.by_elementwise(soft, Cheapest(), None, rng), least, soft)
    shares = ranksat.compile(clauses).marginals(exact=True)
    with queries.forcing("blocks"):
        circuit = ranksat.compile(clauses)
        assert circuit.marginals(exact=True) == shares
        assert circuit.marginals() == pytest.approx(shares, rel=1e-10)


@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_the_papers_algorithm(seed, only_elementwise):
    clauses = oracle.random_clauses(random.Random(seed), 3, 2)[:3]
    assert ranksat.count(clauses, engine="rank") == ranksat.count(clauses, engine="paper")


@pytest.mark.parametrize("vectors", ["portable", "avx2"])
def test_each_instruction_set_gives_the_same_answers(vectors, root):
    test = f"{__file__}::test_wide_tables_agree_with_enumeration_and_with_branching[3]"
    environment = {**os.environ, "RANKSAT_VECTORS": vectors}
    subprocess.run([sys.executable, "-m", "pytest", test], env=environment, cwd=root, check=True)


def test_a_rare_event_keeps_its_digits_though_its_clauses_are_subtracted(only_elementwise):
    rare = Fraction(1, 10**30)
    weights = dict.fromkeys(range(1, 81), rare)
    total = ranksat.count([range(1, 51), range(31, 81)], weights=weights)
    expected = 1 - 2 * (1 - rare) ** 50 + (1 - rare) ** 80
    assert abs(Fraction(total) / expected - 1) < 1e-10


def clique(size):
    """Its one table has an entry for each assignment. No three in a row are false."""
    pairs = [[one, other, -size - 1] for one in range(1, size + 1) for other in range(1, one)]
    return ranksat.Formula(pairs + [[each, each + 1, each + 2] for each in range(1, size - 1)])


def test_tables_larger_than_the_memory_limit_are_sliced(only_elementwise):
    run = Run(Options(engine="rank", threads=2))
    run.limits.allowance = lambda: 2**18
    count, _ = counting.count(clique(19)._statement, run)
    assert run.slices > 4
    assert count == oracle.count(20, clique(19).clauses)


def line(length, reach):
    rng = random.Random(length)
    pairs = [(one, one + gap) for gap in range(1, reach + 1) for one in range(1, length - gap + 1)]
    return [[rng.choice((1, -1)) * each for each in pair] for pair in pairs]


@pytest.mark.parametrize("seed", range(4))
def test_a_line_is_summed_from_both_its_ends(seed):
    candidate = layouts.Candidate(Network(_core.Clauses(200, line(200, 9)), [], 200), 0)
    candidate.try_an_order(seed, Limits())
    one_way, two_ways = (candidate.layout(30, 1, each) for each in (False, True))
    assert all(90 <= variable <= 110 for variable in two_ways.order[-9:])
    assert Contractor(two_ways).plan.entries <= 1.01 * Contractor(one_way).plan.entries
    assert Contractor(two_ways, threads=2).plan.room > Contractor(two_ways).plan.room  # two lanes


@pytest.mark.parametrize("threads", [2, 5])
def test_lanes_change_no_answer(only_elementwise, monkeypatch, threads):
    monkeypatch.setattr(elementwise, "_WORTH_THREADS", 0)
    soft = ranksat.Formula(line(300, 12), costs=[1] * len(line(300, 12)))
    costs = [ranksat.maxsat(soft, engine="rank", threads=each).cost for each in (1, threads)]
    assert costs[0] == costs[1]
    chain = [[each, each + 1] for each in range(1, 40)]
    assert ranksat.count(chain, engine="rank", threads=threads) == 267914296  # Fibonacci's 42nd


def test_primes_run_on_an_executor(only_elementwise, monkeypatch):
    monkeypatch.setattr(elementwise, "_WORTH_WORKERS", 0)
    submitted, chain = [], [[each, each + 1] for each in range(1, 300)]
    with ThreadPoolExecutor(2) as executor:
        submit = executor.submit
        executor.submit = lambda *call: submitted.append(call) or submit(*call)
        count = ranksat.count(chain, executor=executor)
    assert len(submitted) >= primes.how_many(300)
    assert count == ranksat.count(chain)


@pytest.mark.parametrize(("ends", "count"), [([], 901), ([[1, 2], [-899, -900]], 0)])
def test_a_count_far_below_all_assignments_takes_few_primes(monkeypatch, ends, count):
    asked, largest = [], primes.largest
    monkeypatch.setattr(primes, "largest", lambda many: asked.append(many) or largest(many))
    implications = [[-one, one + gap] for gap in (1, 2, 3) for one in range(1, 901 - gap)]
    problem = Problem(ranksat.Formula(implications + ends)._statement.clauses)
    assert (random_runs._alone(elementwise.Elementwise, problem, Counting(), None) or 0) == count
    assert max(asked) == 1


def test_a_time_limit_stops_it_between_slices(only_elementwise):
    with pytest.raises(ranksat.LimitError):
        ranksat.maxsat(clique(31), engine="rank", threads=1, timeout=0.5)


def test_the_maxima_that_turn_a_tree_into_an_order():
    values = random.Random(0).sample(range(1, 99), 37)
    spans = [range(start, stop) for start in range(38) for stop in range(start, 38)]
    expected = [max(values[span.start : span.stop], default=0) for span in spans]
    assert layouts._maxima(values, spans, Limits()) == expected


def test_the_primes_are_prime():
    sympy = pytest.importorskip("sympy")
    found = primes.largest(200)
    assert found == sorted(sympy.primerange(found[-1], 2**50), reverse=True)


def test_chinese_remaindering_heeds_a_limit():
    numbers = [-(7**300), 0, 5**400]
    residues = [[each % prime for each in numbers] for prime in primes.largest(20)]
    assert primes.reconstructed(residues, primes.largest(len(residues)), Limits()) == numbers
    with pytest.raises(ranksat.LimitError):
        primes.reconstructed(residues, primes.largest(len(residues)), Limits(1e-9))
