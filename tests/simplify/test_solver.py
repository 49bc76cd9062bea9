import formulas
import pytest

import ranksat
from ranksat import _core
from ranksat._runtime.limits import Limits


@pytest.mark.parametrize("holes", [6, 7])
def test_the_sat_solver_outlasts_its_moods_and_its_forgetting(holes):
    """Thousands of conflicts, so that it restarts in both ways and drops learned clauses."""
    for pigeons, has_model in ((holes + 1, False), (holes, True)):
        clauses, meter = formulas.pigeons(pigeons, holes), Limits().meter()
        solver = _core.Solver(ranksat.Formula(clauses)._statement.clauses, meter)
        assert solver.solve([], 2**60, meter) is has_model


def test_the_least_budget_gets_further_each_time():
    solver, meter = _core.Solver(formulas.packed(42, formulas.pigeons(6, 7)), _meter()), _meter()
    answers = (solver.solve([1], meter.work + 1, meter) for _ in range(1_000))
    assert any(answers)


def test_the_backbone_is_found_where_probing_fails():
    """Variable 31 switches off a clause without which six pigeons would fit into five holes."""
    first, *others = formulas.pigeons(6, 5)
    solver = _core.Solver(formulas.packed(31, [[31, *first], *others]), _meter())
    assert 31 not in solver.probe(10**9, _meter())[0]
    solver.find_backbone(10**10, _meter())
    assert 31 in solver.probe(0, _meter())[0]


def _meter():
    return Limits().meter()
