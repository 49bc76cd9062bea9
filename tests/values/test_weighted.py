"""Rounded counts of long chains of equal weights, whose rounding errors all lean the same way."""

import io
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

import ranksat
from ranksat import _core
from ranksat._model.problem import Problem
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve.solver import Solver
from ranksat._values.recording import Recording
from ranksat._values.weighted import Exact, Rounded


def without_neighbours(length, true, false):
    """The weight of the chains in which no two neighbours are both true."""
    ending_false, ending_true = false, true
    for _ in range(length - 1):
        ending_false, ending_true = (ending_false + ending_true) * false, ending_false * true
    return ending_false + ending_true


@pytest.mark.parametrize("method", ["circuit", "tables", "planned tables", "elementwise join"])
@pytest.mark.parametrize("millionths", [191, 300_000, -191])
def test_each_way_stays_within_its_own_bound(only, monkeypatch, method, millionths):
    only("tables" if method == "circuit" else method)
    monkeypatch.setattr(Exact, "evaluate", lambda *_: pytest.fail("it was not rounded"))
    length, chance = 3000, Fraction(millionths, 10**6)
    clauses = _core.Clauses(length, [[-each, -each - 1] for each in range(1, length)])
    weights = dict.fromkeys(range(1, length + 1), chance)
    weights |= {-each: 1 - chance for each in weights}
    run = Run(Options(engine="rank", threads=1))
    if method == "circuit":
        recorded = Solver(run).solve(Problem(clauses), Recording(allows_blocks=False))
        found = Rounded(weights).of_circuit(recorded.circuit, (), run.limits)
    else:
        found = Solver(run).solve(Problem(clauses), Rounded(weights))
    exact = Fraction(without_neighbours(length, millionths, 10**6 - millionths), 10 ** (6 * length))
    assert found.is_accurate
    assert 0 < abs(Fraction(found.value) - exact) <= Fraction(found.error)


def test_a_long_dnf_of_rare_events_has_its_digits():
    """It is one less the chance of the rest, so errors that the rest could afford are too large."""
    length, chance = 30_000, Decimal("0.000191")
    text = f"p dnf {length} {length - 1}\n"
    text += "".join(f"w {each} {chance}\n" for each in range(1, length + 1))
    text += "".join(f"{each} {each + 1} 0\n" for each in range(1, length))
    with localcontext(prec=50):
        expected = 1 - without_neighbours(length, chance, 1 - chance)
    assert abs(ranksat.count(io.StringIO(text), engine="rank") / expected - 1) < 5e-11
