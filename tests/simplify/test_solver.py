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
