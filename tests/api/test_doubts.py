"""Python users see the doubts that the command line prints."""

import io
import pickle
import warnings
from decimal import Decimal
from fractions import Fraction

import pytest

import ranksat

a, b = map(ranksat.Variable, "ab")
CUT_OFF = "p cnf 2 2\n1 2 0\n"
OPTIONAL = "p cnf 3 3\n-3 1 0\n-3 2 0\n3 -1 -2 0\nc p show 1 2 0\nc p optshow 1 2 3 0\n"


@pytest.mark.parametrize(
    "call",
    [
        *(
            lambda function=function, **more: function(io.StringIO(CUT_OFF), **more)
            for function in (ranksat.read, ranksat.count, ranksat.maxsat, ranksat.compile)
        ),
        lambda **more: ranksat.decompose(io.StringIO("p tw 2 2\n1 2\n"), **more),
        lambda **more: ranksat.count(a | b, weights={"a": 5, "b": 10}, **more),
        lambda **more: ranksat.compile(a | b, **more).count(weights={~a: -0.5}),
        lambda **more: ranksat.compile(a | b, **more).reweighted({"a": 5}),
        lambda **more: ranksat.compile(a | b, projection=[a], **more).marginals(weights={b: 0.5}),
    ],
)
def test_a_doubt_points_at_the_caller_and_is_an_error_under_strict(call):
    with pytest.warns(ranksat.InputWarning) as caught:
        call()
    assert [each.filename for each in caught] == [__file__]
    with pytest.raises(ranksat.InputError):
        call(strict=True)


def test_a_formula_tells_its_doubts_once():
    with pytest.warns(UserWarning, match="weight of a is no chance") as caught:
        formula = ranksat.Formula(a | b, weights={"a": 5})
    assert list(formula.warnings) == [str(each.message) for each in caught]
    with warnings.catch_warnings(action="error"):
        assert ranksat.count(formula) == 6
        assert ranksat.count(formula, weights={a: 5, ~a: 1}, strict=True) == 11


def test_a_pair_of_weights_is_shown_the_right_form():
    with pytest.raises(ranksat.InputError, match=r"\{1: 0.1, -1: 0.9\}"):
        ranksat.count([[1]], weights={1: (0.1, 0.9)})


def test_a_circuit_refuses_a_weight_that_would_count_but_is_left_out():
    weights = {3: 10, -3: 1}
    assert ranksat.count(io.StringIO(OPTIONAL), weights=weights) == 13
    assert ranksat.compile(io.StringIO(OPTIONAL), weights=weights).count() == 13
    circuit = ranksat.compile(io.StringIO(OPTIONAL))
    for each in (circuit, pickle.loads(pickle.dumps(circuit))):
        with pytest.raises(ranksat.InputError, match="optshow"):
            each.count(weights=weights)


def test_an_export_names_the_factor_that_it_cannot_hold(cli, write, tmp_path):
    path = write("p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 4\n")
    with pytest.warns(ranksat.InputWarning, match="factor 4;"):
        ranksat.compile(path).export(tmp_path / "f.nnf")
    code, _, errors = cli("compile", path, "-o", tmp_path / "f.nnf")
    assert code == 0 and "factor 4;" in errors


def test_reweighting_keeps_the_other_weights():
    circuit = ranksat.compile(a | b, weights={a: 0.1, b: 0.2})
    changed = circuit.reweighted({"a": 0.5})
    assert (changed.count(), circuit.count()) == (Decimal("0.6"), Decimal("0.28"))
    assert changed.reweighted({b: 3, ~b: 1}).count(exact=True) == Fraction(7, 2)
    assert pickle.loads(pickle.dumps(changed)).marginals(exact=True)[1] == Fraction(5, 6)
    assert ranksat.compile(a | b).reweighted({a: 0.5}).count() == Decimal("1.5")
