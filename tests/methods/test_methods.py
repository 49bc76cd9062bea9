"""All methods, in every semiring, against independent answers."""

from decimal import Decimal
from fractions import Fraction

import fuzz
import mixed
import pytest
import random_runs

import ranksat
from ranksat import _core


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_every_method_and_semiring_agrees_with_enumeration(first):
    for seed in range(first, first + 100):
        random_runs.check_small(seed)


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_so_they_do_with_parities_and_linear_constraints(first):
    for seed in range(first, first + 100):
        mixed.check_mixed(seed)


def test_mid_sized_formulas_agree_with_ganak_and_rc2():
    pytest.importorskip("pyganak")
    for seed in range(5):
        random_runs.check_against_peer(seed)


def test_projected_counts_agree_with_ganak():
    pytest.importorskip("pyganak")
    for seed in range(30):
        random_runs.check_projected(seed)


def test_the_extension_survives_wild_arguments(monkeypatch):
    """The fuzzer takes a TypeError for a refusal, so see that some of its shapes are accepted."""
    shape, kinds = _core.Shape, set()

    def noted(clauses, joins, plan, sums, axis, hidden, meter):
        made = shape(clauses, joins, plan, sums, axis, hidden, meter)
        given = {"plan": plan, "sums": sums, "axis": axis, "hidden": hidden}
        given["checks"] = any(each.checks for each in sums)
        kinds.update(filter(given.get, given))
        return made

    monkeypatch.setattr(_core, "Shape", noted)
    assert sum(map(fuzz.fuzz_core, range(600))) > 10_000
    assert kinds == {"plan", "sums", "axis", "hidden", "checks"}


def test_counts_of_any_size():
    fibonacci = 1, 2
    for _ in range(20_000):
        fibonacci = fibonacci[1], sum(fibonacci)
    assert ranksat.count([[each, each + 1] for each in range(1, 20_000)]) == fibonacci[0]


def test_rounded_counts_hold_their_digits_far_outside_a_double():
    clauses = [[each, each + 1] for each in range(1, 600)]
    for weight in ("1e-300", "7e250", "-0.3"):
        weights = {
            sign * each: f"{weight if sign > 0 else 0.7}"
            for each in range(1, 601)
            for sign in (1, -1)
        }
        exact = ranksat.count(clauses, weights=weights, exact=True)
        assert abs(Fraction(ranksat.count(clauses, weights=weights)) / exact - 1) < Fraction(
            1, 10**11
        )


def test_weights_that_cancel_lose_no_digits():
    weights = {1: 10**40, -1: 1, 2: 1, -2: Fraction(1, 10**40) - 1, 3: 1, -3: 1}
    clauses = [[1, 2, 3], [1, 2, -3]]
    assert ranksat.count(clauses, weights=weights) == Decimal(4)
