import doctest
from fractions import Fraction
from itertools import islice
from pathlib import Path

import formulas
import oracle
import pytest
import queries
from hypothesis import given

import ranksat


@given(formulas.randoms)
def test_every_query_agrees_with_enumeration(rng):
    variables = rng.randint(1, 8)
    clauses = oracle.random_clauses(rng, variables, rng.randint(0, variables))
    own, new = (rng.choice((None, oracle.random_weights(rng, variables))) for _ in range(2))
    formula = ranksat.Formula(clauses, variables=variables, weights=own)
    tree = rng.choice((None, None, formulas.random_tree(formula, rng)))
    circuit = ranksat.compile(formula, decomposition=tree)
    for weights in (None, new, None):
        assumed = [
            rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(rng.randint(0, 2))
        ]
        found = oracle.models(variables, clauses + [[literal] for literal in assumed])
        used = (own if weights is None else weights) or {}
        total = oracle.total_weight(found, used)
        assert sorted(circuit.models(assumed)) == sorted(found)
        assert circuit.count(assumed, weights=weights, exact=True) == total
        assert abs(Fraction(circuit.count(assumed, weights=weights)) - total) <= abs(total) / 10**11
        if not total:
            with pytest.raises(ranksat.InputError, match="zero" if found else "no model"):
                circuit.marginals(assumed, weights=weights)
            continue
        shares = {
            each: Fraction(oracle.total_weight((m for m in found if each in m), used)) / total
            for each in range(1, variables + 1)
        }
        assert circuit.marginals(assumed, weights=weights, exact=True) == shares
        for each, share in circuit.marginals(assumed, weights=weights).items():
            assert share == pytest.approx(shares[each], rel=1e-12, abs=0)
            assert (share in (0, 1)) == (shares[each] in (0, 1))
        if min(used.values(), default=0) >= 0:
            for model in circuit.sample(3, assumptions=assumed, weights=weights):
                assert model in found and oracle.total_weight([model], used)


@given(formulas.small(6, 8), formulas.randoms)
def test_optimal_assignments_are_counted_under_assumptions(small, rng):
    variables, clauses = small
    costs = oracle.random_costs(rng, len(clauses))
    formula = ranksat.Formula(clauses, variables=variables, costs=costs)
    best = ranksat.maxsat(formula, count_optima=True, assumptions=[-1])
    expected = oracle.optimum(variables, [*clauses, [-1]], [*costs, None])
    assert (best and (best.cost, best.optima)) == expected
    if best:
        broken = [at for at, clause in enumerate(clauses) if set(best.model).isdisjoint(clause)]
        assert best.falsified == broken


CLAUSES = [[1, 2, 3], [-1, 4], [-2, -3, 5], [4, -5]]


def is_distributed_as(samples, weights):
    return queries.is_distributed_as(samples, oracle.models(5, CLAUSES), weights)


def test_samples_pass_a_chi_square_test_that_a_biased_sampler_fails():
    circuit, bias = ranksat.compile(CLAUSES), {1: Fraction(11, 20), -1: Fraction(9, 20)}
    biased = circuit.sample(20_000, seed=1, weights=bias)
    assert is_distributed_as(circuit.sample(20_000, seed=1), {})
    assert is_distributed_as(biased, bias)
    assert not is_distributed_as(biased, {})


def test_samples_are_uniform_when_the_sums_have_many_limbs():
    # A clause over 5 and 200 more variables ties them in, and changes the odds by only 2^-200.
    circuit = ranksat.compile([*CLAUSES, list(range(5, 206))])
    assert is_distributed_as([model[:5] for model in circuit.sample(5_000, seed=1)], {})


def test_a_count_of_100000_bits_is_sampled_and_enumerated_lazily():
    circuit = ranksat.compile(ranksat.Formula(CLAUSES, variables=100_000))
    assert circuit.count().bit_length() > 99_990
    assert circuit.sample(2, seed=7) == circuit.sample(2, seed=7) != circuit.sample(2, seed=8)
    assert len({tuple(model) for model in islice(circuit.models(), 5)}) == 5


def test_what_cannot_be_asked_is_refused():
    with pytest.raises(ranksat.InputError, match="negative"):
        ranksat.compile(CLAUSES, weights={1: -1}).sample()
    with pytest.raises(ranksat.InputError, match="no model under these assumptions"):
        ranksat.compile(CLAUSES).sample(assumptions=[1, -4])


ROOT = Path(__file__).parents[2]
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if ">>>" in page.read_text()
]


@pytest.mark.parametrize("page", PAGES)
def test_the_docs_run_as_written(root, monkeypatch, page):
    monkeypatch.chdir(root)
    text = (root / page).read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, page.name, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted and not outcome.failed
