"""Each rewriting keeps the count, and fires where it should."""

import random
from itertools import combinations, product

import formulas
import oracle
import pytest

import ranksat
from ranksat import _core
from ranksat._model.problem import Problem, unpacked
from ranksat._runtime.limits import Limits
from ranksat._simplify.forms.factoring import factored
from ranksat._simplify.forms.ladders import with_ladders
from ranksat._simplify.rules import Freedom, simplify_thoroughly, without_hidden


def packed(variables, clauses):
    return _core.Clauses(variables, clauses).rewrite([], [], Limits().meter())[0]


@pytest.mark.parametrize("seed", range(60))
def test_factoring_keeps_the_count(seed):
    rng = random.Random(seed)
    literals = [rng.choice((1, -1)) * each for each in rng.sample(range(1, 15), 14)]
    tables = [[literals[:2], literals[2:3], literals[3:5]], [literals[5:7], literals[7:8]]]
    tables.append([[each] for each in literals[8:11]])
    clauses = [[*a, *b, *c, *literals[11:13]] for a, b, c in product(*tables)]
    clauses += oracle.random_clauses(rng, 14, seed % 3)
    smaller = factored(packed(14, clauses), Limits())
    assert smaller is not None or seed % 3
    if smaller is not None:
        formula = ranksat.Formula(unpacked(smaller), variables=smaller.variables)
        assert ranksat.count(formula) == oracle.count(14, clauses)


@pytest.mark.parametrize("seed", range(40))
def test_ladders_keep_the_count(seed):
    rng = random.Random(seed)
    group = [rng.choice((1, -1)) * each for each in rng.sample(range(1, 19), 16)]
    clauses = [[-one, -other] for one, other in combinations(group, 2)] + [group] * (seed % 2)
    clauses += formulas.three_cnf(18, 3, seed)
    smaller = with_ladders(packed(18, clauses), Limits())
    formula = ranksat.Formula(unpacked(smaller), variables=smaller.variables)
    assert ranksat.count(formula) == oracle.count(18, clauses)


def test_the_solver_finds_a_definition_that_no_gate_spells_out():
    """3 is 1 xor 2, by way of the hidden 4 and 5."""
    clauses = [[-4, 1], [-4, 2], [4, -1, -2], [5, -1], [5, -2], [-5, 1, 2]]
    clauses += [[-3, 5], [-3, -4], [3, -5, 4]]
    assert sorted(
        _core.defined_variables(packed(5, clauses), [1, 2], [3], False, 10**8, Limits().meter())
    ) == [3]
    problem = Problem(packed(5, clauses), hidden=frozenset([4, 5]))
    reduction = simplify_thoroughly(problem, Freedom(bool), 10**8, Limits(), by_solver=True)
    assert (reduction.parts, reduction.free_count) == ([], 2)


def test_an_implied_clause_is_dropped():
    clauses = packed(4, [[1, 2], [-2, 3], [-3, 4], [1, 4]])
    assert _core.irredundant(clauses, 10**8, Limits().meter()) == [0, 1, 2]


def test_all_hidden_variables_can_be_resolved_away():
    clauses = formulas.three_cnf(14, 40)
    reduction = without_hidden(
        Problem(packed(14, clauses), hidden=frozenset([13, 14])), 10**9, Limits()
    )
    counts = [
        oracle.count(len(part.variables), unpacked(part.problem.clauses))
        for part in reduction.parts
    ]
    assert counts[0] << reduction.free_count == len(
        {tuple(m[:12]) for m in oracle.models(14, clauses)}
    )
