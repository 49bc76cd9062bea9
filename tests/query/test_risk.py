"""The measures of risk, against their definitions."""

import json
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import prod

import formulas
import pytest
from hypothesis import given, settings

import ranksat

MEASURES = ("criticality", "diagnosis", "raw", "rrw")
CHANCES = [Fraction(each) for each in ("0", "1", "1/2", "1/3", "9/10", "1e-15")]


def chance_of(clauses, chances):
    literals = [((each, p), (-each, 1 - p)) for each, p in chances.items()]
    return sum(
        prod(chosen.values())
        for chosen in map(dict, product(*literals))
        if all(chosen.keys() & clause for clause in clauses)
    )


def defined(measure, variable, clauses, chances):
    whole, p = chance_of(clauses, chances), chances[variable]
    if_true, if_false = (chance_of(clauses, chances | {variable: value}) for value in (1, 0))
    if measure == "rrw":
        return whole / if_false if if_false else Decimal("Infinity")
    return {"criticality": p * (if_true - if_false), "diagnosis": p * if_true, "raw": if_true}[
        measure
    ] / whole


@settings(max_examples=80)
@given(formulas.small(4, 4), formulas.randoms)
def test_each_measure_meets_its_definition(formula, rng):
    variables, clauses = formula
    chances = {each: rng.choice(CHANCES) for each in range(1, variables + 1)}
    weights = {
        sign * v: 3 * (p if sign > 0 else 1 - p) for v, p in chances.items() for sign in (1, -1)
    }
    circuit = ranksat.compile(ranksat.Formula(clauses, variables=variables), weights=weights)
    assumed = [rng.choice((1, -1))] * rng.choice((0, 0, 1))
    clauses = clauses + [[each] for each in assumed]
    for measure in MEASURES:
        if not chance_of(clauses, chances):
            with pytest.raises(ranksat.InputError, match="zero"):
                circuit.importance(measure, assumed)
            continue
        expected = {each: defined(measure, each, clauses, chances) for each in chances}
        assert circuit.importance(measure, assumed, exact=True) == expected
        for variable, value in circuit.importance(measure, assumed).items():
            assert float(value) == pytest.approx(float(expected[variable]), rel=1e-10, abs=0)


def test_exact_measures_follow_a_change_of_assumptions_or_weights():
    circuit = ranksat.compile([[1, 2]], weights={1: 0.5, 2: 0.25})
    assert circuit.importance("raw", exact=True)[1] == Fraction(8, 5)
    assert circuit.importance("raw", [-2], exact=True)[1] == 2
    assert circuit.reweighted({2: 0.5}).importance("raw", [-2], exact=True)[2] == 0
    assert circuit.reweighted({2: 0.5}).importance("raw", exact=True)[1] == Fraction(4, 3)


def test_an_infinite_worth_comes_first_in_text_json_and_picture(cli, write, tmp_path):
    path = write("p cnf 3 2\nc 3 <mains>\n3 0\n1 2 0\n")
    picture = tmp_path / "bars.svg"
    output = cli("importance", path, "--measure", "rrw", "--draw", picture)[1]
    assert "i 3 Infinity <mains>\ni 1 1.5e+0\n" in output
    assert all(
        text in picture.read_text(encoding="utf-8") for text in ("RRW", "∞", "&lt;mains&gt;")
    )
    values = json.loads(cli("importance", path, "--measure", "rrw", "--json", "--exact")[1])
    assert values["importance"] == {"3": "Infinity", "1": "3/2", "2": "3/2"}
