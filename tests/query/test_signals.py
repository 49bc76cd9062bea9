"""Queries about the gates of a circuit whose outputs are free."""

import random
from fractions import Fraction

import oracle
import pytest
import queries

import ranksat
from ranksat._query.signals import Signals


def random_circuit(rng, inputs, gates):
    """Each gate is an AND or an OR of earlier literals. With one input, it is equal to that."""
    clauses = []
    for variable in range(inputs + 1, inputs + gates + 1):
        output = rng.choice((1, -1)) * variable
        read = rng.sample(range(1, variable), rng.choice((1, 2, 2, 3)))
        read = [rng.choice((1, -1)) * each for each in read]
        clauses += [[-output, *read], *([output, -each] for each in read)]
    return clauses


@pytest.mark.parametrize("first", [0, 40])
def test_queries_on_free_gates_agree_with_enumeration(monkeypatch, first):
    answered, chances = [], Signals.chances
    monkeypatch.setattr(Signals, "chances", lambda *given: answered.append(1) or chances(*given))
    for seed in range(first, first + 40):
        rng = random.Random(seed)
        clauses, shown = random_circuit(rng, 4, 5), list(range(1, 10))
        clauses += oracle.random_clauses(rng, 9, seed % 5 == 0)
        weighted = rng.sample(shown, rng.randrange(3))
        weights = {
            sign * each: Fraction(rng.randrange(4), 3) for each in weighted for sign in (1, -1)
        }
        assumed = [rng.choice((1, -1)) * rng.choice(shown)] if seed % 3 == 0 else []
        models = [model for model in oracle.models(9, clauses) if set(assumed) <= set(model)]
        with queries.forcing("lean"):
            circuit = ranksat.compile(ranksat.Formula(clauses, variables=9))
            monkeypatch.setattr("ranksat._query.recordings._SIGNALS_SHARE", 2**30)
            queries.check_circuit(circuit, shown, models, assumed, weights, seed)
    assert len(answered) > 10
