"""What the encoding of sums as clauses promises."""

import io
import random
from itertools import product
from math import gcd

import pytest
from pysat.solvers import Solver

import ranksat
from ranksat import _core
from ranksat._model.constraints import Linear, normal_form, simplified
from ranksat._model.problem import unpacked
from ranksat._runtime.limits import Limits
from ranksat._simplify.encoding import diagram, encoded


def linear(*arguments, **more):
    return simplified(normal_form(*arguments, **more))


def assignments(variables):
    return [set(each) for each in product(*((one, -one) for one in range(1, variables + 1)))]


def words(*items):
    return " ".join(map(str, items))


@pytest.mark.parametrize("most_nodes", [diagram._MOST_NODES, 0])
def test_each_assignment_in_range_has_exactly_one_extension(monkeypatch, most_nodes):
    for name in ("_MOST_NODES", "_MOST_COUNTER_NODES", "_NODES_PER_TERM"):
        monkeypatch.setattr(diagram, name, most_nodes)
    for seed in range(300):
        rng = random.Random(seed)
        largest = rng.choice((1, 4, 40))
        terms = [(rng.randint(1, largest), rng.choice((1, -1)) * each) for each in range(1, 6)]
        least, most = sorted(rng.randint(-1, sum(each for each, _ in terms) + 1) for _ in "ab")
        guard, is_equivalence = rng.choice(((0, False), (6, False), (-6, True)))
        parts = linear(terms, least, most, guard, is_equivalence)
        constraints = [part for part in parts if isinstance(part, Linear)]
        assert all(gcd(*(each for each, _ in one.terms)) == 1 for one in constraints)
        plain = [part for part in parts if isinstance(part, list)]
        clauses = encoded(_core.Clauses(6, plain), constraints, Limits())
        assert list(unpacked(clauses))[: len(plain)] == plain
        expected = []
        for true in assignments(6):
            holds = least <= sum(each for each, one in terms if one in true) <= most
            if holds != (guard in true) or (holds and not is_equivalence):
                expected.append(sorted(true, key=abs))
        with Solver(bootstrap_with=[*unpacked(clauses), [6, -6, clauses.variables]]) as solver:
            assert sorted(model[:6] for model in solver.enum_models()) == sorted(expected)


def test_an_encoding_is_as_small_as_the_distinct_sums_allow():
    def helpers(terms, least, most):
        clauses = encoded(_core.Clauses(len(terms), []), linear(terms, least, most), Limits())
        return clauses.variables - len(terms)

    ones = [(1, each) for each in range(1, 3001)]
    assert helpers(ones, None, 1) < 3000
    assert helpers(ones, 2997, None) < 3 * 3000
    assert helpers([(10**50 + each, each) for each in range(1, 41)], 3 * 10**50, None) < 3 * 40
    huge = "9" * 5000
    assert ranksat.count(io.StringIO(f"+{huge} x1 +{huge} x2 +1 x3 > {huge} ;")) == 4


def test_a_limit_stops_an_encoding(only):
    only("encoding", "branching")
    line = words(*range(1, 2001))
    with pytest.raises(ranksat.LimitError):
        ranksat.count(io.StringIO("p knf 2000 1\n" + f"k 1000 {line} 0\n"), timeout=0.05)
