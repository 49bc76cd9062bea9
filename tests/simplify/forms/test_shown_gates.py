import itertools
import random

from ranksat import _core
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._simplify.forms import shown_gates
from ranksat._simplify.rules import Unsatisfiable
from ranksat._solve.solver import Solver
from ranksat._values.counting import Counting


def circuit(rng, variables):
    """Gates on any other variables, so some depend on each other in a circle, and a few clauses."""

    def literals(among, count):
        return [rng.choice((1, -1)) * each for each in rng.sample(among, count)]

    everything = range(1, variables + 1)
    clauses = [literals(everything, 3) for _ in range(rng.randint(0, 2))]
    for output in literals(everything, rng.randint(1, 4)):
        inputs = literals([each for each in everything if each != abs(output)], rng.randint(2, 3))
        clauses += [[-output, *inputs], *([output, -each] for each in inputs)]
    return clauses


def projected_count(clauses, variables, hidden):
    signs = itertools.product(*((each, -each) for each in range(1, variables + 1)))
    models = (set(model) for model in signs if all(set(model) & set(each) for each in clauses))
    return len({frozenset(each for each in model if abs(each) not in hidden) for model in models})


def test_showing_gates_keeps_the_projected_count():
    applied = 0
    for seed in range(400):
        rng = random.Random(seed)
        clauses, hidden = circuit(rng, 8), frozenset(rng.sample(range(1, 9), rng.randint(1, 5)))
        problem, limits = Problem(_core.Clauses(8, clauses), hidden=hidden), Limits()
        try:
            reduction = shown_gates.FORM.rewrite(problem, None, 0, limits)
        except Unsatisfiable:
            assert not projected_count(clauses, 8, hidden)
            continue
        if reduction is not None:
            applied += 1
            solver = Solver(Run(Options(engine="rank"), limits))
            counts = [solver.solve(part.problem, Counting()) or 0 for part in reduction.parts]
            found = Counting().combine(reduction, counts, limits)
            assert found == projected_count(clauses, 8, hidden), seed
    assert applied > 50
