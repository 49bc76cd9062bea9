"""The recurrence on a tree with a plan."""

import random

import formulas
import oracle
import pytest
import random_runs
from hypothesis import given, settings

import ranksat
from ranksat._decompose.plan import Plan
from ranksat._model.problem import Problem
from ranksat._model.tree import Tree
from ranksat._runtime.limits import Limits
from ranksat._values.costs import Cheapest
from ranksat._values.counting import Counting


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
        assert random_runs.along(plan, problem, Counting(), threads) == ranksat.count(formula)
    else:
        best = random_runs.along(plan, problem, Cheapest(), threads)
        assert random_runs.agrees(best, ranksat.maxsat(formula).cost, problem)


def test_a_limit_stops_every_lane():
    problem, limits = Problem(ranksat.Formula(formulas.hopeless())._statement.clauses), Limits(0.05)
    plan = Plan(problem, Tree(oracle.random_joins(random.Random(0), problem.leaves)), Limits())
    plan.share(4, Limits())
    with pytest.raises((ranksat.LimitError, MemoryError)):
        plan.advance(2**60, limits)
    with pytest.raises(ValueError, match="unfinished"):
        random_runs.along(plan, problem, Counting())
