import copy
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from pysat.formula import CNF, WCNF

import ranksat

CLAUSES = [[1, 2], [-1, 3]]


def test_clauses_come_in_any_iterable_and_stay_unchanged():
    clauses = copy.deepcopy(CLAUSES)
    for source in (
        clauses,
        np.array(clauses, dtype=np.int16),
        (iter(clause) for clause in clauses),
        [set(clause) for clause in clauses],
        CNF(from_clauses=clauses),
    ):
        assert ranksat.count(source) == 4
    assert clauses == CLAUSES


def test_a_pysat_wcnf_has_its_hard_clauses_first():
    formula = WCNF(from_string="4 -1 0\nh 1 2 0\n3 -2 0\n")
    formula.nv = 3
    best = ranksat.maxsat(formula)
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


@pytest.mark.parametrize(
    "costs", [[1], [1, -1], [1, -0.5], [1, float("nan")], [1, 2**63], [True, 1]]
)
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


class Wrapper:
    """Iterates as clauses, as another library's formula would."""

    def __iter__(self):
        return iter(CLAUSES)


@pytest.mark.parametrize("attribute", ["clauses", "number_of_variables", "xors", "columns"])
def test_an_iterable_that_may_mean_more_is_refused_by_its_type(attribute):
    source = Wrapper()
    assert ranksat.count(source) == 4
    setattr(source, attribute, [])
    for take in (ranksat.count, ranksat.maxsat, ranksat.decompose, ranksat.Formula):
        with pytest.raises(ranksat.InputError, match="Wrapper"):
            take(source)


def test_a_pysat_formula_has_the_larger_of_nv_and_the_variables_in_use():
    formula = CNF(from_clauses=[[1, 2]])
    formula.nv = 4
    assert ranksat.count(formula) == ranksat.count(ranksat.Formula(formula)) == 12
    formula.nv = 2
    formula.clauses.append([-2, 3])
    assert ranksat.count(formula) == 4


@pytest.mark.parametrize("three", [3.0, Decimal("3.0"), Fraction(3), np.float64(3)])
def test_a_whole_cost_may_be_of_any_type(three):
    formula = WCNF()
    formula.append([1])
    formula.append([-1], weight=three)
    assert ranksat.maxsat(formula).cost == ranksat.maxsat(ranksat.Formula(formula)).cost == 3


@pytest.mark.parametrize(
    "comments",
    ["c p weight 1 0.25 0", "c ind 1 0", "c p show 1 3 0", "c MUST MULTIPLY BY 5", "c 1 Lamp"],
)
def test_pysat_comments_mean_what_they_do_in_the_file(write, comments):
    text = f"p cnf 3 1\n{comments}\n1 {2 if '3' in comments else 3} 0\n"
    ours, theirs = ranksat.read(write(text)), ranksat.Formula(CNF(from_string=text))
    for field in ("variables", "weights", "projection", "multiplier", "names"):
        assert getattr(theirs, field) == getattr(ours, field)
    assert ranksat.count(CNF(from_string=text)) == ranksat.count(ours)


@pytest.mark.parametrize(
    "text", ["p dnf 2 1\n1 2 0\n", "p wcnf 2 1 9\n1 2 0\n", "x1 2 0\n", "w 1 0.5\n", "c max 1 0\n"]
)
def test_a_line_that_pysat_skipped_is_refused(text):
    formula = CNF(from_clauses=CLAUSES)
    formula.comments = text.splitlines()[:1]
    with pytest.raises(ranksat.InputError, match="comments:1: "):
        ranksat.count(formula)


def test_a_cnf_keeps_its_count_when_pysat_encodes_it_in_an_expression():
    formula = CNF(from_clauses=CLAUSES)
    (formula | CNF(from_clauses=[[7, 8], [9, 10]])).clausify()
    assert ranksat.count(formula) == 4
