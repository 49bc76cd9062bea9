"""Groups of hidden variables, replaced by their diagrams."""

import math
import random

import oracle
import pytest
import queries
import random_runs

import ranksat
from ranksat import _core
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._simplify.forms.unhiding import unhide
from ranksat._simplify.rules import Unsatisfiable
from ranksat._values.counting import Counting

SHOWN = range(1, 7)


def grouped(rng):
    """Three groups of two hidden variables, each in four clauses."""
    scopes = [
        [*rng.sample(SHOWN, rng.randint(1, 2)), *rng.sample(group, rng.randint(1, 2))]
        for group in ((7, 8), (9, 10), (11, 12)) * 4
    ]
    return [[rng.choice((1, -1)) * each for each in scope] for scope in [*scopes, (1, 2, 3)]]


@pytest.mark.parametrize("seed", range(40))
def test_the_shown_models_stay(seed):
    rng, limits = random.Random(seed), Limits()
    clauses = grouped(rng)
    expected = sorted({tuple(model[:6]) for model in oracle.models(12, clauses)})
    problem = Problem(_core.Clauses(12, clauses), hidden=frozenset(range(7, 13)))
    try:
        reduction = unhide(problem, None, 10**7, limits)
    except Unsatisfiable:
        assert not expected
        return
    parts = [part.problem for part in reduction.parts]
    assert not any(part.hidden for part in parts)
    counts = [random_runs.by_default(part, Counting(), None, rng) or 0 for part in parts]
    assert math.prod(counts) << reduction.free_count == len(expected)
    with queries.forcing("rules"):
        circuit = ranksat.compile(ranksat.Formula(clauses, variables=12), projection=SHOWN)
        assert sorted(map(tuple, circuit.models())) == expected


def test_a_star_of_comparisons_is_counted():
    """Each of twelve words is at most the first. No one diagram is small, and models abound."""
    bits, words, clauses = 12, 12, []
    for word in range(1, words + 1):
        for bit in range(1, bits + 1):
            top, own = bit, word * bits + bit
            tied = (words + word) * bits + bit  # hidden: the higher bits may all be equal
            clauses += [[-tied, top, -own]] + [[tied]] * (bit == 1)
            if bit < bits:
                clauses += [-tied, top, tied + 1], [-tied, -own, tied + 1]
    count = ranksat.count(clauses, projection=range(1, (words + 1) * bits + 1), engine="rank")
    assert count == sum(choices**words for choices in range(1, 2**bits + 1))
