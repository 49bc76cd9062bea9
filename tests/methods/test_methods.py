"""Tables, branching, bounds and slices, in every semiring, against independent answers."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import formulas
import fuzz
import oracle
import pytest
import random_runs
from hypothesis import given, settings

import ranksat
from ranksat import _core
from ranksat._decompose.plan import Plan
from ranksat._methods.slices.method import Slices
from ranksat._methods.tables.method import Tables
from ranksat._model.problem import Problem
from ranksat._model.tree import Tree
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve import solver
from ranksat._values.costs import Cheapest
from ranksat._values.counting import Counting


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_every_method_and_semiring_agrees_with_enumeration(first):
    for seed in range(first, first + 100):
        random_runs.check_small(seed)


def test_mid_sized_formulas_agree_with_ganak_and_rc2():
    pytest.importorskip("pyganak")
    for seed in range(5):
        random_runs.check_against_peer(seed)


def test_projected_counts_agree_with_ganak():
    pytest.importorskip("pyganak")
    for seed in range(30):
        random_runs.check_projected(seed)


def test_the_extension_survives_wild_arguments():
    assert sum(map(fuzz.fuzz_core, range(300))) > 10_000


def test_the_memo_stays_sound_when_learned_clauses_cross_components():
    """Fails if entries survive a branch that ends at zero. Any priorities must do."""
    for seed in range(600):
        rng = random.Random(seed)
        switches, variables, meter = 2, 11, Limits(available=2**40).meter()
        clauses = [
            [
                rng.choice((1, -1)) * each
                for each in (*rng.sample(block, 2), *rng.sample((1, 2), tied))
            ]
            for block, tied in ((range(3, 7), 0), (range(3, 7), 1), (range(7, 12), 0))
            for _ in range(2)
        ]
        # One switch makes the second block unsatisfiable, in a way that propagation does not see.
        fatal = rng.choice((1, -1, 2, -2))
        clauses += [[fatal, one, other] for one in (7, -7) for other in (8, -8)]
        priorities = [1e3 * rng.random() + 900 * (each < switches) for each in range(variables)]
        packed = _core.Clauses(variables, clauses)
        branching = _core.Branching(packed, priorities, [False] * variables, [], meter)
        for _ in range(6):  # consequences that tie a switch to any two other variables
            chosen = rng.randint(1, switches), *rng.sample(range(3, variables + 1), 2)
            lemma = [rng.choice((1, -1)) * each for each in chosen]
            if not oracle.count(variables, clauses + [[-literal] for literal in lemma]):
                branching.learn(lemma, meter)
        branching.start([], meter)
        branching.run(2**60, meter)
        assert branching.circuit.sum_naturals([], meter) == oracle.count(variables, clauses), seed


@settings(max_examples=20)
@given(formulas.randoms)
def test_states_of_many_words_are_right(rng):
    clauses = [
        [rng.choice((1, -1)) * each for each in rng.sample(range(1, 13), rng.randint(6, 9))]
        for _ in range(300)
    ]
    problem = Problem(ranksat.Formula(clauses)._statement.clauses)
    tree = Tree(oracle.random_joins(rng, problem.leaves))
    assert (random_runs.by_tables(problem, Counting(), tree, rng) or 0) == oracle.count(12, clauses)


def test_a_tree_a_million_nodes_deep():
    variables = 1_000_001  # all but the first are forced by nothing, so the count is a power of 2
    joins = [0, variables]
    for leaf in range(1, variables):
        joins += variables + leaf, leaf
    formula = ranksat.Formula([[1]], variables=variables, costs=[None])
    best = ranksat.maxsat(formula, decomposition=formulas.decomposition(formula, Tree(joins)))
    assert (best.cost, best.model[0]) == (0, 1)


def test_counts_of_any_size():
    fibonacci = 1, 2
    for _ in range(20_000):
        fibonacci = fibonacci[1], sum(fibonacci)
    assert ranksat.count([[each, each + 1] for each in range(1, 20_000)]) == fibonacci[0]


def test_a_wide_formula_is_counted_by_branching():
    assert ranksat.count(formulas.pigeons(7, 9), engine="rank") == math.perm(9, 7)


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


@pytest.mark.parametrize("holes", [6, 7])
def test_the_sat_solver_outlasts_its_moods_and_its_forgetting(holes):
    """Thousands of conflicts, so that it restarts in both ways and drops learned clauses."""
    for pigeons, has_model in ((holes + 1, False), (holes, True)):
        clauses, meter = formulas.pigeons(pigeons, holes), Limits().meter()
        solver = _core.Solver(ranksat.Formula(clauses)._statement.clauses, meter)
        assert solver.solve([], 2**60, meter) is has_model


def test_rounded_counts_hold_their_digits_far_outside_a_double():
    clauses = [[each, each + 1] for each in range(1, 600)]
    for weight in ("1e-300", "7e250", "-0.3"):
        weights = {
            sign * each: f"{weight if sign > 0 else 0.7}"
            for each in range(1, 601)
            for sign in (1, -1)
        }
        exact = ranksat.count(clauses, weights=weights, exact=True)
        assert abs(Fraction(ranksat.count(clauses, weights=weights)) / exact - 1) < Fraction(
            1, 10**11
        )


def test_weights_that_cancel_lose_no_digits():
    weights = {1: 10**40, -1: 1, 2: 1, -2: Fraction(1, 10**40) - 1, 3: 1, -3: 1}
    clauses = [[1, 2, 3], [1, 2, -3]]
    assert ranksat.count(clauses, weights=weights) == Decimal(4)


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("name", ["balls 600 3", "balls 600 3 --wcnf"])
def test_threads_and_eviction_to_disk_change_no_answer(family, name, threads):
    path, hidden = family(name)
    formula, limits = ranksat.read(path), Limits()
    problem = Problem(formula._statement.clauses, formula.costs)
    limits.sharers = limits.memory // 2**16  # a quota of a few kilobytes
    plan = Plan(problem, ranksat.decompose(path, decomposition=hidden)._measured.tree, limits)
    plan.share(threads, limits)
    assert plan.has_lanes == (threads > 1)
    plan.advance(2**60, Limits())
    if formula.costs is None:
        assert Counting().evaluate(plan.tables, problem.prices(), Limits()) == ranksat.count(
            formula
        )
    else:
        best = Cheapest().evaluate(plan.tables, problem.prices(), Limits())
        assert random_runs.agrees(best, ranksat.maxsat(formula).cost, problem)


def test_a_limit_stops_every_lane():
    problem, limits = Problem(ranksat.Formula(formulas.hopeless())._statement.clauses), Limits(0.05)
    plan = Plan(problem, Tree(oracle.random_joins(random.Random(0), problem.leaves)), Limits())
    plan.share(4, Limits())
    with pytest.raises((ranksat.LimitError, MemoryError)):
        plan.advance(2**60, limits)
    with pytest.raises(ValueError, match="not planned"):
        Counting().evaluate(plan.tables, problem.prices(), Limits())


def test_slices_that_do_not_fit_are_split_again(monkeypatch):
    monkeypatch.setattr(solver, "METHODS", [Tables, Slices])
    clauses = formulas.three_cnf(18, 40)
    formula, run = ranksat.Formula(clauses), Run(Options(threads=1))
    tree = formulas.random_tree(formula, random.Random(1))._measured.tree
    run.limits.allowance = lambda: 20_000
    count = solver.Solver(run).solve(Problem(formula._statement.clauses), Counting(), tree)
    assert run.slices > 2
    assert count == oracle.count(18, clauses)
