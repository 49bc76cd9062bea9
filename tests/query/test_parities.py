"""Queries about the variables that Gaussian elimination has taken out."""

import random
from fractions import Fraction
from itertools import product

import oracle
import pytest
import queries

import ranksat
from ranksat._core import Clauses
from ranksat._model.problem import Problem
from ranksat._query import recordings
from ranksat._query.parities import balanced_variables
from ranksat._runtime.limits import Limits


def as_text(variables, rows, clauses=()):
    lines = [f"x{' '.join(map(str, row))} 0" for row in rows]
    lines += (f"{' '.join(map(str, clause))} 0" for clause in clauses)
    return "\n".join([f"p cnf {variables} {len(lines)}", *lines, ""])


@pytest.mark.parametrize("first", range(0, 120, 60))
def test_queries_on_parities_agree_with_enumeration(write, first):
    for seed in range(first, first + 60):
        rng = random.Random(seed)
        rows = [
            [rng.choice((1, -1)) * each for each in rng.sample(range(1, 9), rng.randint(3, 6))]
            for _ in range(rng.randint(1, 6))
        ]
        clauses = oracle.random_clauses(rng, 3, rng.choice((0, 0, 2)))
        shown = sorted(rng.sample(range(1, 9), rng.choice((4, 6, 8))))
        models = {
            tuple(model[each - 1] for each in shown)
            for model in oracle.models(8, clauses)
            if all(len(set(row) & set(model)) % 2 for row in rows)
        }
        weights = {shown[0]: Fraction(1, 3), -shown[0]: Fraction(2, 3)} if seed % 2 else {}
        with queries.forcing("tables"):
            circuit = ranksat.compile(write(as_text(8, rows, clauses)), projection=shown)
            assumed = [shown[-1]] if seed % 3 == 0 else []
            kept = [list(model) for model in models if set(assumed) <= set(model)]
            queries.check_circuit(circuit, shown, kept, assumed, weights, seed)


@pytest.mark.parametrize("shown", [range(1, 121), range(1, 91)])
def test_marginals_of_a_dense_system_need_no_further_search(write, monkeypatch, shown):
    rng = random.Random(1)
    rows = [rng.sample(range(1, 121), 60) for _ in range(60)]
    monkeypatch.setattr(recordings, "_FIRST_TRY", 2**20)
    circuit = ranksat.compile(write(as_text(120, rows)), projection=shown)
    monkeypatch.delattr(recordings, "Attempt")
    assert circuit.marginals() == dict.fromkeys(shown, 0.5)
    assert not any(circuit.importance("banzhaf").values())
    assert len({tuple(each) for each in circuit.sample(5)}) == 5


def test_parities_that_are_written_as_clauses_balance_their_variables():
    rows, found = [(1, 2, 3), (3, 4, 5), (5, 6, 1), (2, 4, 7)], 0
    clauses = [
        [sign * each for sign, each in zip(signs, row, strict=True)]
        for row in rows
        for signs in product((1, -1), repeat=3)
        if signs.count(-1) % 2 == 0
    ]
    for more in ([], [[1, 2]], [[1, -4], [6, 7]], [[1], [2, 3]], [[1, 1, 2, 3], [4, -4, 5]]):
        problem, models = Problem(Clauses(7, clauses + more)), oracle.models(7, clauses + more)
        for variable in balanced_variables(problem, frozenset(), Limits()):
            assert 2 * sum(variable in model for model in models) == len(models)
            found += 1
    assert found > 7
