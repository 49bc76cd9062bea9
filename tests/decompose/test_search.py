import formulas
import oracle
import pytest
import random_runs
from hypothesis import given, settings

import ranksat
from ranksat import _core
from ranksat._decompose.plan import Plan
from ranksat._decompose.portfolio import Portfolio
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._values.counting import Counting


@pytest.mark.parametrize(
    "arguments",
    [
        "parse 400 3",
        "domination 600 0",
        "balls 500 4",
        "groups 400 20",
        "intervals 400 80",
        "band 500 14",
        "cographs 500 0",
        "arcs 300 40",
        "mixed 600 3",
    ],
)
def test_the_search_finds_a_tree_about_as_good_as_the_hidden_one(family, arguments):
    path, hidden = family(arguments)
    found, known = ranksat.decompose(path), ranksat.decompose(path, decomposition=hidden)
    assert found.steps <= 10 * known.steps
    count = ranksat.count(path, engine="rank")
    assert count == ranksat.count(path, decomposition=found)
    assert count == ranksat.count(path, decomposition=hidden)


@pytest.mark.parametrize("dense", ["domination 800 0", "parse 500 3", "intervals 500 150"])
def test_a_dense_part_tied_to_a_sparse_one_costs_about_as_much_as_both_apart(family, dense):
    clauses, offsets, apart = [], [0], 0
    for path, hidden in map(family, (dense, "band 800 14")):
        part, offset = ranksat.read(path), offsets[-1]
        clauses += ([x + offset if x > 0 else x - offset for x in each] for each in part.clauses)
        offsets.append(offset + part.variables)
        apart += ranksat.decompose(path, decomposition=hidden).steps
    ties = [[at, offsets[1] + at, offsets[1] + at + 1] for at in (1, 3)]
    assert ranksat.decompose(clauses + ties).steps <= 10 * apart


def test_a_seed_gives_the_same_tree_with_any_number_of_threads(family, tmp_path):
    path, _ = family("balls 800 4 --wcnf")
    for threads in (1, 3):
        ranksat.decompose(path, seed=5, threads=threads).save(tmp_path / str(threads))
    assert (tmp_path / "1").read_text() == (tmp_path / "3").read_text()


@settings(max_examples=15)
@given(formulas.small(9, 14, longest=7))
def test_every_builder_makes_a_tree_that_counts_right(small):
    formula, limits = ranksat.Formula(small[1], variables=small[0]), Limits()
    portfolio = Portfolio(Problem(formula._statement.clauses), 0)
    builders = portfolio.due(10**9, True)
    trees = [builder(limits) for builder in builders]
    trees += [builder(limits) for builder in portfolio.due(10**6, True)]
    for tree in filter(None, trees):
        given = formulas.decomposition(formula, tree)
        assert ranksat.count(formula, decomposition=given) == len(oracle.models(*small))


@given(formulas.small(6, 6))
def test_a_saved_tree_serves_its_formula_under_assumptions(tmp_path_factory, small):
    formula, path = (
        ranksat.Formula(small[1], variables=small[0]),
        tmp_path_factory.getbasetemp() / "t",
    )
    ranksat.decompose(formula).save(path)
    expected = sum(1 in model for model in oracle.models(*small))
    assert ranksat.count(formula, decomposition=path, assumptions=[1]) == expected


def test_join_steps_grow_linearly_on_the_hidden_tree(family):
    steps = []
    for size in (500, 5000):
        path, tree = family(f"groups {size} 10")
        steps.append(ranksat.decompose(path, decomposition=tree).steps)
    assert steps[1] <= 12 * steps[0]


def test_a_giant_clause_does_not_keep_elimination_from_the_rest():
    chain = [[-each, each + 1] for each in range(1, 600)]
    problem = Problem(_core.Clauses(600, [*chain, list(range(1, 601))]))
    portfolio, limits = Portfolio(problem, 0), Limits()
    trees = [build(limits) for build in portfolio.due(portfolio.least_effort, False)]
    (tree,) = (each for each in trees if each and each.builder == "minfill")
    assert tree.treewidth is None  # that of the chain would be a false claim
    plan = Plan(problem, tree, limits)
    plan.advance(10**7, limits)
    assert random_runs.along(plan, problem, Counting()) == 600
