import random

import pytest

from ranksat import _core
from ranksat._methods.branching.method import Branching
from ranksat._methods.method import Task
from ranksat._methods.tables.method import Tables
from ranksat._methods.tables.orders import Orders
from ranksat._model.problem import Problem
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve.solver import solver_for
from ranksat._values.counting import Counting


def tied_parts(rng, parts, pairs, ties, strays):
    """In each part, a long clause forbids one of each pair, and a selector demands one of each."""
    numbers = list(range(1, parts * (2 * pairs + ties) + strays + 1))
    variables = len(numbers)
    rng.shuffle(numbers)
    clauses, selectors = [], []
    for _ in range(parts):
        own = [[numbers.pop(), numbers.pop()] for _ in range(pairs)]
        selectors.append([numbers.pop() for _ in range(ties)])
        clauses += own + [[-rng.choice(pair) for pair in own] for _ in range(pairs)]
        clauses += ([-one, rng.choice(pair)] for one in selectors[-1] for pair in own)
    clauses += map(list, zip(*selectors, strict=True))
    for stray in numbers * 2:
        others = sorted(set(range(1, variables + 1)) - {stray})
        clauses.append([stray, *(-each for each in rng.sample(others, 2))])
    return Problem(_core.Clauses(variables, clauses))


@pytest.fixture
def count_around_dense_parts(monkeypatch):
    monkeypatch.setattr(Orders, "builders", lambda self, _: [self._around_dense_parts])

    def count(problem):
        run = Run(Options(engine="rank", threads=1, memory=1))
        answer = Tables(Task(problem, Counting(), run, solver_for)).finish(1, run.limits)
        return answer.value, run.steps

    return count


@pytest.mark.parametrize("seed", range(8))
def test_the_count_is_that_of_branching(seed, count_around_dense_parts):
    rng = random.Random(seed)
    problem = tied_parts(rng, 2 + seed % 2, 13, rng.randint(1, 3), strays=seed % 3)
    run = Run(Options(engine="rank", threads=1))
    branching = Branching(Task(problem, Counting(), run, solver_for))
    branching._task.search.find_guide(10**8, run.limits)
    expected = branching.finish(1, run.limits).value
    assert count_around_dense_parts(problem)[0] == expected


def test_more_parts_do_not_multiply_the_steps(count_around_dense_parts):
    few, many = (tied_parts(random.Random(0), parts, 20, 4, strays=0) for parts in (2, 6))
    assert count_around_dense_parts(many)[1] < 6 * count_around_dense_parts(few)[1]
