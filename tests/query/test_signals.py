"""Queries about the gates of a circuit."""

import io
import random
from fractions import Fraction

import oracle
import pytest
import queries

import ranksat
from ranksat._query import signals


def random_circuit(rng, inputs, gates):
    """Each gate is an AND or an OR of earlier literals. With one input, it is equal to that."""
    clauses = []
    for variable in range(inputs + 1, inputs + gates + 1):
        output = rng.choice((1, -1)) * variable
        read = rng.sample(range(1, variable), rng.choice((1, 2, 2, 3)))
        read = [rng.choice((1, -1)) * each for each in read]
        clauses += [[-output, *read], *([output, -each] for each in read)]
    return clauses


@pytest.mark.parametrize(("first", "conditions"), [(0, 0), (40, 1), (80, 2)])
def test_queries_on_gates_agree_with_enumeration(monkeypatch, first, conditions):
    answered, rounded = [], signals._Joint.rounded
    monkeypatch.setattr(signals._Joint, "rounded", lambda *own: answered.append(1) or rounded(*own))
    monkeypatch.setattr(signals, "MOST_OTHERS", 1)
    for seed in range(first, first + 40):
        rng = random.Random(seed)
        clauses, shown = random_circuit(rng, 4, 5), list(range(1, 10))
        clauses += oracle.random_clauses(rng, 9, conditions)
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


def test_gates_under_a_rare_top_event_keep_their_digits(monkeypatch):
    """Both trains fail, each by either of two events. Gate 10 is about as likely as not."""
    clauses = [[6, 7], [7, 8], [-9, 7], [-9, 8], [9, -7, -8], [9, 6], [9, -6]]
    for gate, inputs in {7: (1, 2), 8: (3, 4), 10: (1, 5), 11: (2, 3)}.items():
        clauses += [[-gate, *inputs], *([gate, -each] for each in inputs)]
    weights = {each: Fraction(1, 10**30) for each in range(1, 6)}
    weights |= {-each: 1 - chance for each, chance in weights.items()}
    with queries.forcing("lean"):
        circuit = ranksat.compile(clauses)
        assert circuit._compiled.recordings.main.missing(frozenset([10, 11]))
        monkeypatch.setattr("ranksat._query.recordings._SIGNALS_SHARE", 2**30)
        queries.check_circuit(circuit, range(1, 12), oracle.models(11, clauses), [], weights, 0)


def test_a_dnf_keeps_the_halves_of_variables_that_only_parities_have():
    terms = [[1, 2, 3], [1, -2, -3], [-1, 2, -3], [-1, -2, 3], [1, 4], [4, 5]]
    others = oracle.models(5, [[-each for each in term] for term in terms])
    models = [model for model in oracle.models(5, []) if model not in others]
    text = "p dnf 5 6\n" + "".join(" ".join(map(str, term)) + " 0\n" for term in terms)
    with queries.forcing("tables"):
        circuit = ranksat.compile(io.StringIO(text))
        queries.check_circuit(circuit, range(1, 6), models, [], {}, 0)
