"""PySAT's formulas with sums."""

import io
from math import comb

import pytest
from pysat.formula import CNFPlus, WCNFPlus

import ranksat


def read(text, **keywords):
    return ranksat.read(io.StringIO(text), **keywords)


def test_pysats_plus_formulas_read_as_objects_and_as_it_writes_them():
    formula = CNFPlus()
    formula.append([[1, 2, 3, 4, 5], 2], is_atmost=True)
    assert ranksat.count(formula) == sum(comb(5, size) for size in range(3))
    weighted = WCNFPlus()
    weighted.append([[1, 2, 3], 4, [2, 2, 3]], is_atmost=True)
    weighted.append([[1, 2, 4], 1], is_atmost=True)
    for variable in (1, 2, 3):
        weighted.append([variable], weight=variable)
    assert ranksat.maxsat(weighted).cost == 3
    for form in ("mse22", "legacy"):
        file = io.StringIO()
        weighted.to_fp(file, format=form)
        best = ranksat.maxsat(read(file.getvalue(), strict=True))
        assert (best.cost, len(best.model)) == (3, 4)
    formula.atmosts.append([[1, 2], 0.5])
    with pytest.raises(ranksat.InputError, match="at-most constraint 1"):
        ranksat.count(formula)
