"""Samples and models from each kind of factor."""

import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import islice
from math import comb, prod

import oracle
import pytest
import queries
from queries import is_distributed_as

import ranksat
from ranksat import _core
from ranksat._methods.elementwise import networks, ranks
from ranksat._methods.elementwise.contraction import Contractor
from ranksat._methods.elementwise.network import Layout, Network
from ranksat._methods.tables.shapes import Shape
from ranksat._model.problem import Problem, code_of
from ranksat._query.product import Product
from ranksat._query.weighting import Scales, Weighting
from ranksat._runtime.limits import Limits
from ranksat._values.answers import Recorded

CLAUSES = [[1, 2, 3, 4, 5], [-1, 4], [-2, -3, 5], [4, -5], [6, -1, -2], [-6, 1], [-6, 2]]
WEIGHTS = {1: Fraction(2, 3), -1: Fraction(1, 3), 3: Fraction(1, 7), -3: Fraction(2, 7)}
IS_FORCED = {
    "default": lambda main: not main.recorded.blocks,
    "lean": lambda main: main.missing(frozenset([6])),
    "blocks": lambda main: not main.recorded.blocks[0].plan.layout.network.subtracts,
    "switches": lambda main: main.recorded.blocks[0].plan.layout.network.subtracts,
    "walks": lambda main: not main.recorded.blocks[0].plan.is_planned,
    "plans": lambda main: main.recorded.blocks[0].plan.is_planned,
}


@pytest.mark.parametrize("way", IS_FORCED)
def test_samples_follow_their_weights_in_every_form_of_circuit(way):
    models = oracle.models(6, CLAUSES)
    with queries.forcing(way):
        circuit = ranksat.compile(CLAUSES)
        assert IS_FORCED[way](circuit._compiled.recordings.main)
        uniform = circuit.sample(5_000, seed=1)
        weighted = circuit.sample(5_000, seed=2, weights=WEIGHTS)
        assert circuit.sample(10, seed=1) == uniform[:10]
    assert is_distributed_as(uniform, models, {})
    assert is_distributed_as(weighted, models, WEIGHTS)
    assert not is_distributed_as(weighted, models, {})


@pytest.mark.parametrize("shown", [range(1, 8), range(1, 5)])
def test_samples_of_sums_and_parities_follow_their_weights(shown):
    sizes = dict(zip(range(1, 8), (3, 5, 2, 7, 4, 1, 6), strict=True))
    x = {each: ranksat.Variable(f"x{each}") for each in sizes}
    formula = ranksat.at_most(14, {x[each]: size for each, size in sizes.items()})
    formula &= ranksat.odd_of([x[1], x[3], x[4], x[6]])
    models = {
        tuple(model[: len(shown)])
        for model in oracle.models(7, [])
        if sum(sizes.get(one, 0) for one in model) <= 14 and len({1, 3, 4, 6} & set(model)) % 2
    }
    with queries.forcing("walks"):
        circuit = pickle.loads(pickle.dumps(ranksat.compile(formula, projection=shown)))
    assert isinstance(circuit._compiled.recordings.main.recorded.blocks[0].plan, Shape)
    assert is_distributed_as(circuit.sample(8_000, seed=3, weights=WEIGHTS), models, WEIGHTS)
    assert sorted(map(tuple, circuit.models())) == sorted(models)


@pytest.mark.parametrize("sliced", [0, 1, 3, 6])
def test_slices_are_drawn_by_their_weight_and_listed_once(sliced):
    limits, models = Limits(), oracle.models(6, CLAUSES)
    network = Network(_core.Clauses(6, CLAUSES), [0] * len(CLAUSES), 6)
    contractor = Contractor(Layout(network, [4, 1, 5, 3, 0, 2], sliced))
    product = Product(Recorded.of_plan(contractor, 6, frozenset()), 1, limits)
    plain, weighted = (Weighting(Scales(each, 6, limits)) for each in ({}, WEIGHTS))
    assert sorted(product.picked(range(64), False, plain, limits)) == sorted(models)
    rng = random.Random(sliced)
    seeds = [rng.getrandbits(64) for _ in range(5_000)]
    assert is_distributed_as(list(product.picked(seeds, True, weighted, limits)), models, WEIGHTS)


def random_network(rng, count):
    """With the switches of long clauses and gates, or of parities. Also returns the clauses."""
    scopes = [rng.sample(range(1, count + 1), size) for size in (5, 6, 5, 4, 3, 3)]
    *clauses, (output, *inputs), one, other = (
        [rng.choice((1, -1)) * each for each in scope] for scope in scopes
    )
    if rng.random() < 0.5:
        clauses += [[-output, *inputs], *([output, -each] for each in inputs)]
        found = networks.networks_with_switches(Problem(_core.Clauses(count, clauses)), Limits())
        return found[0], clauses
    for a, b, c in (one, other):
        clauses += [[a, b, c], [a, -b, -c], [-a, b, -c], [-a, -b, c]]
    problem = Problem(_core.Clauses(count, clauses))
    return networks.networks_of_parities(problem, lambda _: False, Limits())[0], clauses


@pytest.mark.parametrize("fixing", ["never", "for memory", "for switches"])
def test_with_switches_each_model_has_as_many_ranks_as_it_weighs(monkeypatch, fixing):
    rng = random.Random(0)
    if fixing == "for switches":
        monkeypatch.setattr(ranks, "_FIXING_PASSES", 0)
    if fixing == "for memory":
        monkeypatch.setattr(ranks, "_bytes_of", lambda own: 2**60 * (own.plan.entries > 60))
    for _ in range(40):
        network, clauses = random_network(rng, 7)
        order = rng.sample(range(network.clauses.variables), network.clauses.variables)
        layout, unit = Layout(network, order, rng.randrange(3)), rng.choice((1, 3**9, 7**30))
        weights = [rng.choice((0, 1, 1, 1, 1, 1, 2, 3)) for _ in range(14)]
        models = [tuple(map(code_of, model)) for model in oracle.models(7, clauses)]
        expected = Counter({model: prod(weights[code] for code in model) for model in models})
        weights = [each * unit for each in weights]
        run = unit**7  # of ranks, for each one that a model had before its weights were scaled
        for offset in {0, run - 1}:
            asked = {at: at * run + offset for at in range(expected.total())}
            found = ranks.unranked(layout, weights, run * len(asked), asked, 1, Limits())
            assert Counter(tuple(sorted(codes)) for _, codes in found) == expected


def test_wide_tables_of_the_join_give_each_model_once():
    """All variables meet in one table, whose index has both a block and an entry."""
    rng = random.Random(0)
    clauses = [
        [-one, -other, rng.choice((13, -13))] for one in range(1, 13) for other in range(1, one)
    ]
    with queries.forcing("blocks"):
        circuit = ranksat.compile(clauses)
    assert circuit._compiled.recordings.main.recorded.blocks
    assert sorted(circuit.models()) == sorted(oracle.models(13, clauses))


@pytest.mark.parametrize("spare_bytes", [2**30, 2**17, 2**15])
def test_checkpoints_change_no_derivative_and_no_sample(spare_bytes):
    count, least, limits = 150, 70, Limits()
    with queries.forcing("walks"):
        formula = ranksat.at_least(least, [ranksat.Variable(f"x{at}") for at in range(count)])
        ((shape, literals),) = ranksat.compile(formula)._compiled.recordings.main.recorded.blocks
    found = _core.exact_table_derivatives(shape, [], spare_bytes, limits.meter())
    ways = [sum(comb(count - 1, k) for k in range(start, count)) for start in (least - 1, least)]
    assert [plus for plus, _ in found] == [*ways * count, sum(ways)]

    def samples(room):
        picks = _core.Picks(count, range(9), True)
        _core.pick_from_tables(shape, [], literals, picks, room, limits.meter())
        return list(map(picks.model, range(9)))

    assert samples(spare_bytes) == samples(2**30)
    assert all(sum(one > 0 for one in model) >= least for model in samples(spare_bytes))


@pytest.mark.parametrize("way", ["default", "blocks", "walks"])
def test_models_are_listed_lazily_where_counts_pass_a_word(way):
    chain = [[-each, -each - 1] for each in range(1, 300)]
    with queries.forcing(way):
        listed = list(islice(ranksat.compile(chain).models(), 700))
    assert len(set(map(tuple, listed))) == 700
    assert all(not set(model).isdisjoint(clause) for model in listed[::50] for clause in chain)


@pytest.mark.parametrize("way", ["blocks", "walks"])
def test_weights_far_apart_keep_their_odds(way):
    weights = {1: Fraction(1, 10**400), -1: 1, 2: Fraction(3, 10**400), -2: 1}
    with queries.forcing(way):
        circuit = ranksat.compile([[1, 2, 3], [1, 2, -3], [-3, 1, 4], [3, -4, 2]], weights=weights)
    models = [each for each in circuit.models() if prod(each[:2]) < 0]
    assert is_distributed_as(circuit.sample(3_000, seed=1), models, weights)
