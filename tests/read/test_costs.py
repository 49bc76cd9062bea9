"""MaxSAT costs that are no whole numbers."""

import io
import json
from decimal import Decimal
from fractions import Fraction

import formulas
import numpy as np
import oracle
import pytest
from hypothesis import given
from pysat.formula import WCNF

import ranksat

a, b = map(ranksat.Variable, "ab")


@given(formulas.small(), formulas.randoms)
def test_decimal_costs_agree_with_enumeration(small, rng):
    variables, clauses = small
    cents = [rng.choice((None, 0, 1, 25, 100, 150, 249)) for _ in clauses]
    written = [rng.choice(("2.5", "3")) if each is None else f"{each}e-2" for each in cents]
    lines = [
        " ".join(map(str, [cost, *one, 0])) for cost, one in zip(written, clauses, strict=True)
    ]
    text = "\n".join([f"p wcnf {variables} {len(clauses)} 2.5", *lines])
    formula = ranksat.read(io.StringIO(text))
    assert formula.costs == [each and Fraction(each, 100) for each in cents]
    best = ranksat.maxsat(formula, count_optima=True)
    assert (best and (best.cost * 100, best.optima)) == oracle.optimum(variables, clauses, cents)


@pytest.mark.parametrize("tenth", [0.1, np.float32(0.1), Decimal("0.1"), Fraction(1, 10)])
def test_a_cost_means_the_decimal_that_it_prints_as(tenth):
    theirs = WCNF()
    theirs.extend([[1], [-1]], weights=[tenth, 1])
    for best in (
        ranksat.maxsat(~a | ~b, soft={a: tenth, b: 2}),
        ranksat.maxsat(ranksat.Formula([[1], [-1]], costs=[tenth, 1])),
        ranksat.maxsat(theirs),
    ):
        assert (best.cost, type(best.cost)) == (Fraction(1, 10), Fraction)


def test_whole_costs_stay_integers():
    decimal = ranksat.Formula([[1], [-1]], costs=[0.5, 1.5])
    best = ranksat.maxsat(ranksat.Formula(decimal, costs=[2.0, 3]))
    assert (best.cost, type(best.cost)) == (2, int)


@pytest.mark.parametrize(("cost", "text"), [("0.25", "0.25"), ("1e-7", "0.0000001"), ("20", "20")])
def test_the_command_line_prints_a_decimal(cli, cost, text):
    stdin = f"h 1 2 0\n30.5 -1 0\n{cost} -2 0\n".encode()
    assert f"\no {text}\ns OPTIMUM" in cli("maxsat", "-", stdin=stdin)[1]
    assert json.loads(cli("maxsat", "-", "--json", stdin=stdin)[1])["cost"] == text
