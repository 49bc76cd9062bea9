"""Ten digits on long chains of equal weights, whose rounding errors all lean the same way."""

from fractions import Fraction

import pytest
import queries

import ranksat
from ranksat._methods.elementwise import contraction
from ranksat._query import rounding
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
