import copy
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import ranksat

CLAUSES = [[1, 2], [-1, 3]]


def test_clauses_come_in_any_iterable_and_stay_unchanged():
    clauses = copy.deepcopy(CLAUSES)
    for source in (
        clauses,
        np.array(clauses, dtype=np.int16),
        (iter(clause) for clause in clauses),
        [set(clause) for clause in clauses],
        SimpleNamespace(clauses=clauses, nv=3),
    ):
        assert ranksat.count(source) == 4
    assert clauses == CLAUSES


def test_a_pysat_wcnf_has_its_hard_clauses_first():
    best = ranksat.maxsat(SimpleNamespace(hard=[[1, 2]], soft=[[-1], [-2]], wght=[4, 3], nv=3))
    assert (best.cost, best.model, best.falsified) == (3, [-1, 2, -3], [2])


@pytest.mark.parametrize(
    "clauses",
    [
        *([[1, bad]] for bad in (0, True, np.True_, 2.0, np.float64(2), "2", None, 2**70, [2])),
        [1, 2],
        ["12"],
        None,
        b"p cnf 1 0",
        SimpleNamespace(clauses=[[1]], nv=1, atmosts=[([1], 0)]),
        ranksat.Graph([(1, 2)]),
        ranksat.Formula([[1]], costs=[1]),
    ],
)
def test_what_is_no_formula_to_count_is_refused(clauses):
    with pytest.raises(ranksat.InputError):
        ranksat.count(clauses)


@pytest.mark.parametrize(
    "options",
    [
        *({"weights": {1: bad}} for bad in (float("nan"), float("inf"), True, None, 1j)),
        *({"weights": bad} for bad in ({0: 1}, {9: 1}, [0.5])),
        *({"assumptions": bad} for bad in ([0], [4], ["Nameless"], 3, [1.0])),
        *({"timeout": bad} for bad in (0, -1, float("nan"), "1")),
        {"threads": 0},
        {"seed": -1},
        {"engine": "fast"},
        {"executor": 2},
        {"decomposition": 3},
        {"decomposition": ranksat.decompose([[1, 2]])},
    ],
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(ranksat.InputError):
        ranksat.count(CLAUSES, **options)


@pytest.mark.parametrize("costs", [[1], [1, -1], [1, 0.5], [1, 2**63], [True, 1]])
def test_bad_costs_are_refused(costs):
    with pytest.raises(ranksat.InputError):
        ranksat.Formula(CLAUSES, costs=costs)


@pytest.mark.parametrize("tenth", [0.1, np.float64(0.1), Decimal("0.1"), Fraction(1, 10), "1/10"])
def test_a_weight_means_the_decimal_that_it_prints_as(tenth):
    formula = ranksat.Formula([[1, 2]])
    assert ranksat.count(formula, weights={1: tenth}, exact=True) == Fraction(11, 10)
    assert formula.weights is None


def test_a_formula_cannot_be_changed_behind_its_checks():
    formula = ranksat.Formula(CLAUSES, weights={1: 0.5})
    for name in ("weights", "costs", "projection", "multiplier"):
        with pytest.raises(AttributeError):
            setattr(formula, name, None)
    assert ranksat.count(copy.deepcopy(formula), exact=True) == 2
