"""Tables that are sorted into groups give what whole tables give."""

import random
from fractions import Fraction

import pytest

from ranksat import _core
from ranksat._decompose.forest import Forest
from ranksat._methods.method import UNLIMITED, Task, Turn
from ranksat._methods.tables.sums import Sum
from ranksat._methods.tables.walk import Walk
from ranksat._model.problem import Problem
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve.solver import solver_for
from ranksat._values.costs import Cheapest
from ranksat._values.counting import Counting
from ranksat._values.weighted import Exact

VARIABLES, WIDTH = 60, 12


def scope(rng, size):
    first = rng.randint(1, VARIABLES - WIDTH)
    return [
        rng.choice((1, -1)) * each for each in rng.sample(range(first, first + WIDTH + 1), size)
    ]


@pytest.mark.parametrize("seed", range(60))
def test_any_kind_of_key_in_small_groups(seed):
    rng, run = random.Random(seed), Run(Options())
    clauses = _core.Clauses(VARIABLES, [scope(rng, rng.randint(3, 5)) for _ in range(60)])
    sums = [Sum([(1, one) for one in scope(rng, 4)], 1, 1, True) for _ in range(seed % 5)]
    sums += [Sum([(2, one) for one in scope(rng, 6)], 2, 9) for _ in range(seed % 4)]
    kind = ("plain", "axis", "hidden", "soft", "weighted")[seed // 12]
    axis = Sum([(1, each) for each in range(1, VARIABLES, 4)], 3, 8) if kind == "axis" else None
    hidden = rng.sample(range(1, VARIABLES), 4) if kind == "hidden" else []
    soft = [rng.randint(0, 5) for _ in range(60)] if kind == "soft" else []
    prices = [rng.randint(0, 3) for _ in range(2 * VARIABLES)] if soft else []
    weights = {each: Fraction(rng.randint(1, 99)) for each in range(1, VARIABLES)}
    semiring = Cheapest() if soft else Exact(weights) if kind == "weighted" else Counting()
    forest = Forest.line(range(VARIABLES))
    joins = _core.tree_of_forest(clauses, *forest, run.limits.meter(), soft)
    if seed % 2:  # each clause then waits in the key for its last variable
        leaves = [(each + 0.5, each) for each in range(VARIABLES)]
        leaves += [(min(map(abs, clauses[at])) - 1, VARIABLES + at) for at in range(60)]
        first, *rest = (leaf for _, leaf in sorted(leaves))
        below = [first, *range(len(leaves), 2 * len(leaves) - 2)]
        joins = [node for pair in zip(below, rest, strict=True) for node in pair]
    shape = _core.Shape(clauses, joins, None, sums, axis, hidden, run.limits.meter(), soft)

    def outcome(group_size):
        shape.group_size, before = group_size, run.steps
        walk = Walk(shape, prices, Task(Problem(clauses), semiring, run, solver_for))
        value = walk.advance(Turn(UNLIMITED, 1, run.limits)).value
        return value.cost if soft else value, run.steps - before

    assert outcome(2**30) == outcome(8) == outcome(64)
