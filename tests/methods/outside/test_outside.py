import json
import math
import subprocess
import sys
from fractions import Fraction

import formulas
import oracle
import pytest
from hypothesis import given, settings

import ranksat
from ranksat import _core
from ranksat._methods.method import Status, Task, Turn
from ranksat._methods.outside import method as outside
from ranksat._model.problem import Problem
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve import advice
from ranksat._solve.solver import solver_for
from ranksat._values.weighted import Rounded

pytest.importorskip("pyganak")


@pytest.fixture
def only_outside(only):
    only("outside solver")


@pytest.mark.parametrize("threads", [1, 2])
def test_a_count_from_ganak_says_so(only_outside, threads):
    count = ranksat.count(formulas.pigeons(5, 6), threads=threads)
    assert (count, count.engine) == (math.perm(6, 5), "ganak")


@pytest.mark.parametrize("weight", ["1e-200", "1e40", "0.25"])
def test_no_overflowed_float_is_passed_on(only_outside, weight):
    weights = {sign * each: weight if sign > 0 else 1 for each in range(1, 31) for sign in (1, -1)}
    total = ranksat.count(formulas.pigeons(5, 6), weights=weights)
    assert total.engine == "ganak"
    assert abs(Fraction(total) / (720 * Fraction(weight) ** 5) - 1) < 1e-11


@pytest.mark.parametrize(("small", "large"), [("1e-200", "1e200"), ("1e-400", "1")])
def test_ganak_is_not_handed_odds_that_no_double_holds(monkeypatch, small, large):
    monkeypatch.setattr(outside, "Child", lambda _: pytest.fail("it was handed over"))
    clauses = [[each, each % 5 + 1, -((each + 1) % 5 + 1)] for each in range(1, 6)]
    for one, other in ((small, large), (large, small)):
        weights = {1: Fraction(one), -1: Fraction(other)}
        problem, run = Problem(_core.Clauses(5, clauses)), Run(Options())
        method = outside.Outside(Task(problem, Rounded(weights), run, solver_for))
        assert method.work(Turn(2**40, 1, run.limits)) is Status.CANNOT


def test_an_optimum_from_rc2_says_so(only_outside):
    best = ranksat.maxsat(formulas.pigeons(4, 3))
    assert (best.cost, best.engine) == (1, "rc2")


@settings(max_examples=25)
@given(formulas.small(6, 6), formulas.randoms)
def test_projected_counts_agree_with_enumeration(only_outside, small, rng):
    variables, clauses = small
    shown = rng.sample(range(1, variables + 1), rng.randrange(variables))
    weights = {
        one: w for one, w in oracle.random_weights(rng, variables, 0).items() if abs(one) in shown
    }
    formula = ranksat.Formula(clauses, variables=variables, projection=shown)
    seen = {tuple(model[each - 1] for each in shown) for model in oracle.models(*small)}
    assert ranksat.count(formula) == len(seen)
    total = oracle.total_weight(seen, weights)
    assert abs(Fraction(ranksat.count(formula, weights=weights)) - total) <= total / 10**11


def test_the_output_names_ganak_and_its_guarantee(write):
    program = (
        "from ranksat._solve import solver; from ranksat.__main__ import main;"
        "from ranksat._simplify import forms;"
        "solver.METHODS, forms.FORMS = solver.METHODS[-1:], []; main()"
    )
    command = [
        sys.executable,
        "-c",
        program,
        "count",
        write("p cnf 3 2\nc ind 1 0\n1 2 0\n2 3 0\n"),
    ]
    answer = json.loads(subprocess.check_output([*command, "--json"]))
    assert (answer["count"], answer["engine"]) == ("2", "ganak")
    assert "high probability" in answer["guarantee"]
    assert b"c o answered by ganak" in subprocess.check_output(command)


def test_a_limit_leaves_no_child_behind(only_outside, monkeypatch):
    children, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: children.append(start(*a, **k)) or children[-1]
    )
    with pytest.raises(ranksat.LimitError):
        ranksat.count(formulas.hopeless(), timeout=1.5)
    assert [child.returncode for child in children] == [-9]


def test_without_the_extra_the_message_says_how_to_get_it(monkeypatch):
    for module in (outside, advice):
        monkeypatch.setattr(module, "find_spec", lambda _: None)
    with pytest.raises(ranksat.LimitError, match=r"width \d+.*ranksat\[search\]"):
        ranksat.count(formulas.hopeless(), timeout=1)
