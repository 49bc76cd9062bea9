"""Queries about parities and linear constraints, where Gauss leaves variables out of a circuit."""

import io
import math
import random
from collections import Counter
from fractions import Fraction
from itertools import product

import oracle
import pytest
import queries

import ranksat


def as_text(variables, parities, chosen, least):
    lines = [f"x {' '.join(map(str, each))} 0\n" for each in parities]
    lines.append(f"k {least} {' '.join(map(str, chosen))} 0\n")
    return io.StringIO(f"p knf {variables} {len(lines)}\n{''.join(lines)}")


def small(rng):
    """Of ten variables, four are only in parities."""

    def literals(among, count):
        return [rng.choice((1, -1)) * each for each in rng.sample(among, count)]

    parities = [literals(range(1, 11), rng.randint(4, 7)) for _ in range(4)]
    chosen = literals(range(1, 7), 6)
    models = [
        list(model)
        for model in product(*((each, -each) for each in range(1, 11)))
        if all(len(set(each).intersection(model)) % 2 for each in parities)
        and len(set(chosen).intersection(model)) >= 3
    ]
    return as_text(10, parities, chosen, 3), models


@pytest.mark.parametrize("way", ["default", "tables"])
@pytest.mark.parametrize("seed", range(6))
def test_a_saved_circuit_answers_as_enumeration_does(tmp_path, way, seed):
    rng = random.Random(seed)
    text, models = small(rng)
    weights = oracle.random_weights(rng, 10, 1)
    with queries.forcing(way):
        ranksat.compile(text).save(tmp_path / "circuit")
    circuit = ranksat.load(tmp_path / "circuit")
    assert way == "default" or circuit._compiled.recordings.main.missing(frozenset(range(7, 11)))
    assert sorted(circuit.models()) == sorted(models)
    seen, expected = Counter(map(tuple, circuit.sample(20 * len(models), seed=1))), 20
    assert seen.keys() == set(map(tuple, models))
    assert sum((each - expected) ** 2 / expected for each in seen.values()) < 3 * len(models)
    weighed = [(oracle.total_weight([model], weights), model) for model in models]
    assert (max(weighed)[0], circuit.most_likely(weights=weights)) in weighed
    total = sum(weight for weight, _ in weighed)
    assert circuit.marginals(weights=weights, exact=True) == {
        each: Fraction(sum(weight for weight, model in weighed if each in model)) / total
        for each in range(1, 11)
    }


def test_samples_of_many_dense_parities_beside_a_vote():
    """The parities settle the last 40 variables, whatever the first 60 are."""
    rng = random.Random(0)
    parities = [[*rng.sample(range(1, last), 30), last] for last in range(61, 101)]
    circuit = ranksat.compile(as_text(100, parities, range(1, 61), 35), engine="rank")
    assert circuit.count() == sum(math.comb(60, each) for each in range(35, 61))
    samples = [*circuit.sample(20, seed=0), next(iter(circuit.models()))]
    assert len(set(map(tuple, samples))) == 21
    for model in map(set, samples):
        assert len(model) == 100 and len(model.intersection(range(1, 61))) >= 35
        assert all(len(model.intersection(each)) % 2 for each in parities)
