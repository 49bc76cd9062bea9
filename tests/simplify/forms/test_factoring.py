import random
from itertools import product

import formulas
import oracle
import pytest

import ranksat
from ranksat._model.problem import unpacked
from ranksat._runtime.limits import Limits
from ranksat._simplify.forms.factoring import factored


@pytest.mark.parametrize("seed", range(60))
def test_factoring_keeps_the_count(seed):
    rng = random.Random(seed)
    literals = [rng.choice((1, -1)) * each for each in rng.sample(range(1, 15), 14)]
    tables = [[literals[:2], literals[2:3], literals[3:5]], [literals[5:7], literals[7:8]]]
    tables.append([[each] for each in literals[8:11]])
    clauses = [[*a, *b, *c, *literals[11:13]] for a, b, c in product(*tables)]
    clauses += oracle.random_clauses(rng, 14, seed % 3)
    smaller = factored(formulas.packed(14, clauses), Limits())
    assert smaller is not None or seed % 3
    if smaller is not None:
        formula = ranksat.Formula(unpacked(smaller), variables=smaller.variables)
        assert ranksat.count(formula) == oracle.count(14, clauses)
