"""Queries on a DNF, which is compiled by its non-models."""

import pickle
import random
from fractions import Fraction

import oracle
import pytest
import queries

import ranksat


def as_text(variables, terms):
    lines = (" ".join(map(str, [*term, 0])) for term in terms)
    return "\n".join([f"p dnf {variables} {len(terms)}", *lines, ""])


def models_of(variables, terms):
    return [m for m in oracle.models(variables, []) if any(map(set(m).issuperset, terms))]


@pytest.mark.parametrize("way", ["default", "lean", "blocks", "walks"])
def test_every_query_agrees_with_enumeration(write, way):
    for seed in range(40):
        rng = random.Random(f"{way} {seed}")
        count = rng.randint(1, 6)
        terms = oracle.random_clauses(rng, count, rng.randint(0, 6))
        weights = oracle.random_weights(rng, count, rng.choice((0, 1, -3))) if seed % 3 else {}
        shown = list(range(1, count + 1))
        assumed = [rng.choice((1, -1)) * each for each in rng.choices(shown, k=rng.randint(0, 2))]
        models = [model for model in models_of(count, terms) if set(assumed) <= set(model)]
        with queries.forcing(way):
            circuit = pickle.loads(pickle.dumps(ranksat.compile(write(as_text(count, terms)))))
            assert circuit._compiled.recordings.is_negated
            queries.check_circuit(circuit, shown, models, assumed, weights, seed)


@pytest.mark.parametrize("weights", [{}, {1: 3, -1: 1, 4: Fraction(1, 5), -4: Fraction(1, 2)}])
def test_samples_follow_their_weights_however_the_terms_overlap(write, weights):
    terms = [[1, 2], [1], [2, -3], [1, 2], [-1, 3, 4], [5, -5]]
    samples = ranksat.compile(write(as_text(5, terms))).sample(6_000, seed=1, weights=weights)
    assert queries.is_distributed_as(samples, models_of(5, terms), weights)


def test_a_rare_event_keeps_its_digits(write):
    chance = Fraction(1, 10**9)
    weights = dict.fromkeys(range(1, 5), chance)
    circuit = ranksat.compile(write(as_text(4, [[1, 2], [3, 4]])), weights=weights)
    total = 2 * chance**2 - chance**4
    assert queries.close(circuit.count(), total)
    assert queries.close(circuit.marginals()[1], chance * (chance + chance**2 - chance**3) / total)
    assert queries.close(circuit.importance("birnbaum")[1], chance - chance**3)


def test_an_export_has_the_models_and_not_the_others(write, tmp_path):
    ddnnife, terms = pytest.importorskip("ddnnife"), [[1, 2], [-1, 3, 4]]
    ranksat.compile(write(as_text(4, terms))).export(tmp_path / "terms.nnf")
    assert ddnnife.Ddnnf.from_file(str(tmp_path / "terms.nnf"), 4).rc() == len(models_of(4, terms))
