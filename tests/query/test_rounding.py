"""Ten digits on long chains of equal weights, whose rounding errors all lean the same way."""

import random
from fractions import Fraction

import pytest
import queries

import ranksat
from ranksat import _core
from ranksat._methods.elementwise import contraction
from ranksat._methods.elementwise.contraction import Contractor, ExactSum, PreciseDerivatives
from ranksat._methods.elementwise.network import Layout, Network
from ranksat._query import rounding
from ranksat._query.blocks import Joined, Planned
from ranksat._query.factors import Gates
from ranksat._runtime.limits import Limits

CHANCE = Fraction("0.000191")


def chain(length, chance=CHANCE):
    """No two neighbours are both true."""
    clauses = [[-each, -each - 1] for each in range(1, length)]
    return ranksat.compile(clauses, weights=dict.fromkeys(range(1, length + 1), chance))


def error(value, exact):
    return abs(Fraction(value) / exact - 1)


@pytest.mark.parametrize(("way", "length"), [("default", 1500), ("blocks", 150)])
@pytest.mark.parametrize("chance", [CHANCE, Fraction("0.3")])
def test_counts_marginals_and_importance_have_ten_digits(way, length, chance):
    with queries.forcing(way):
        circuit = chain(length, chance)
    assert bool(circuit._compiled.recordings.main.recorded.blocks) == (way == "blocks")
    totals = [1, 1]  # of chains of 0, 1, 2, ... variables
    while len(totals) <= length:
        totals.append((1 - chance) * (totals[-1] + chance * totals[-2]))
    assert error(circuit.count(), totals[length]) < 5e-11
    shares, values = circuit.marginals(), circuit.importance("birnbaum")
    for variable in (2, length // 2, length - 1):
        before, after = variable - 1, length - variable
        if_true = (1 - chance) ** 2 * totals[before - 1] * totals[after - 1]
        assert error(shares[variable], chance * if_true / totals[length]) < 5e-11
        assert error(values[variable], if_true - totals[before] * totals[after]) < 5e-11


def test_the_bound_for_gates_lies_between_the_true_error_and_the_worst_case():
    circuit = chain(1500, Fraction("0.3"))
    compiled = circuit._compiled
    weighting, _ = compiled.weighting((), None, Limits())
    gates = compiled.recordings.main.gates
    found = error(gates.rounded_total(weighting, Limits()).total, circuit.count(exact=True))
    assert gates.error.is_within(5 * len(gates.circuit) * 2**-62, Limits())
    assert found and not gates.error.is_within(float(found), Limits())


@pytest.mark.parametrize("way", ["default", "blocks"])
def test_where_the_bound_is_too_large_the_numbers_are_exact(monkeypatch, way):
    with queries.forcing(way):
        circuit = chain(12)
    monkeypatch.setattr(rounding, "WIDE_UNIT", 1e-9)
    monkeypatch.setattr(contraction, "DOUBLE_UNIT", 1e-9)
    exact = circuit.marginals(exact=True)
    assert circuit.marginals() == {variable: float(share) for variable, share in exact.items()}
    exact = circuit.importance("shapley", exact=True)
    assert all(
        abs(Fraction(v) - exact[k]) < 1e-12 for k, v in circuit.importance("shapley").items()
    )


@pytest.mark.parametrize("measure", ["birnbaum", "criticality", "rrw"])
@pytest.mark.parametrize(("digits", "needs_exact"), [(20, False), (60, True)])
def test_rare_events_keep_their_digits(monkeypatch, measure, digits, needs_exact):
    """The last but one matters only if the one before it fails, and the last never."""
    clauses = [*([-each, -each - 1] for each in range(1, 100)), [100, 101]]
    weights = dict.fromkeys(range(1, 103), CHANCE) | {100: 1 - Fraction(1, 10**digits)}
    circuit = ranksat.compile(ranksat.Formula(clauses, variables=102), weights=weights)
    exact, reruns, slopes = circuit.importance(measure, exact=True), [], Gates.exact_slopes
    monkeypatch.setattr(Gates, "exact_slopes", lambda *given: reruns.append(1) or slopes(*given))
    found = circuit.importance(measure)
    assert all(queries.close(found[each], share) for each, share in exact.items())
    assert bool(reruns) == (needs_exact and measure != "rrw")


def test_precise_derivatives_are_short_by_less_than_their_bound():
    rng, meter = random.Random(0), Limits().meter()
    circuit = chain(60)._compiled.recordings.main.recorded.circuit
    choices = (0, 1, 2**64 - 1, 2**64, 2**256 - 1, 2**700 + 1)
    for _ in range(30):
        weights = [
            rng.choice((*choices, *map(rng.getrandbits, range(9, 400, 9)))) for _ in range(120)
        ]
        exact = _core.NaturalValuation(circuit, weights, meter).derivatives(meter)
        roundings = int(circuit.most_roundings(meter))
        found = circuit.precise_derivatives(weights, meter)
        for (own, shift), right in zip(found, exact, strict=False):
            assert 0 <= right - (own << shift) <= right * roundings >> 191
        residues = circuit.residue_derivatives([each % 1009 for each in weights], 1009, meter)
        assert residues == [each % 1009 for each in exact]


@pytest.mark.parametrize("way", ["blocks", "switches"])
@pytest.mark.parametrize(("digits", "needs_exact"), [(9, False), (40, True)])
def test_rare_events_keep_their_digits_in_a_block(monkeypatch, way, digits, needs_exact):
    clauses = [*([-each, -each - 1] for each in range(1, 60)), [60, 61, 62, 63, 64]]
    weights = dict.fromkeys(range(1, 65), Fraction(10**50 // 3, 10**50))
    with queries.forcing(way):
        circuit = ranksat.compile(clauses, weights=weights | {61: 1 - Fraction(1, 10**digits)})
    (block,) = circuit._compiled.recordings.main.recorded.blocks
    assert block.plan.layout.network.subtracts == (way == "switches")
    exact, reruns, slopes = circuit.importance("birnbaum", exact=True), [], Joined.exact_slopes
    monkeypatch.setattr(Joined, "exact_slopes", lambda *given: reruns.append(1) or slopes(*given))
    found = circuit.importance("birnbaum")
    assert all(queries.close(found[each], share) for each, share in exact.items())
    assert bool(reruns) == needs_exact


@pytest.mark.parametrize("way", ["default", "blocks", "switches"])
def test_differences_that_are_zero_need_no_exact_numbers(monkeypatch, way):
    """Nothing reads the last gate, so its inputs do not matter. Variable 69 cannot be true."""
    clauses = [[-each, -each - 1] for each in range(1, 60)]
    clauses += [[-65, *range(60, 65)], *([65, -each] for each in range(60, 65))]
    clauses += [[-69, 1, a * 66, b * 67, 68] for a in (1, -1) for b in (1, -1)]
    clauses += [[-69, -1, 2], [-69, -68, 1]]
    weights = {each: Fraction(10**50 // (each + 2), 10**50) for each in range(1, 65)}
    with queries.forcing(way):
        circuit = ranksat.compile(clauses, weights=weights)
    exact, shares = circuit.importance("birnbaum", exact=True), circuit.marginals(exact=True)
    assert exact[62] == shares[69] == 0
    monkeypatch.delattr(Gates if way == "default" else Planned, "exact_slopes")
    found = circuit.importance("birnbaum")
    assert all(queries.close(found[each], share) for each, share in exact.items())
    assert all(queries.close(own, shares[each]) for each, own in circuit.marginals().items())


def test_pairs_of_doubles_stay_within_their_bound():
    limits = Limits()
    for seed in range(60):
        rng = random.Random(seed)
        own, switches = 11, rng.randrange(3)
        scopes = (
            rng.sample(range(1, own + switches + 1), rng.choice((2, 3, 11))) for _ in range(14)
        )
        clauses = [[rng.choice((1, -1)) * each for each in scope] for scope in scopes]
        signs = [rng.choice((0, -1)) if switches else 0 for _ in clauses]
        network = Network(_core.Clauses(own + switches, clauses), signs, own)
        order = rng.sample(range(own + switches), own + switches)
        contractor = Contractor(Layout(network, order, rng.randrange(3)))
        weights = [rng.getrandbits(rng.choice((0, 30, 53, 106, 300))) for _ in range(2 * own)]
        exact = ExactSum(contractor, weights, derivatives=True).run_everything(1, limits)
        found = PreciseDerivatives(contractor, weights).run_everything(1, limits)
        for (value, bound), right in zip(found, exact, strict=True):
            assert abs(value - right) <= bound, seed
            assert switches or bound <= (right >> 90) + 10, seed
