import random
from itertools import combinations

import formulas
import oracle
import pytest

import ranksat
from ranksat._model.problem import unpacked
from ranksat._runtime.limits import Limits
from ranksat._simplify.forms.ladders import with_ladders


@pytest.mark.parametrize("seed", range(40))
def test_ladders_keep_the_count(seed):
    rng = random.Random(seed)
    group = [rng.choice((1, -1)) * each for each in rng.sample(range(1, 19), 16)]
    clauses = [[-one, -other] for one, other in combinations(group, 2)] + [group] * (seed % 2)
    clauses += formulas.three_cnf(18, 3, seed)
    smaller = with_ladders(formulas.packed(18, clauses), Limits())
    formula = ranksat.Formula(unpacked(smaller), variables=smaller.variables)
    assert ranksat.count(formula) == oracle.count(18, clauses)
