"""Hold every method of ranksat equal to enumeration, or to a peer, on random formulas.

python checks/random_runs.py small 100000   against enumeration
python checks/random_runs.py peer 1000      mid-sized, against Ganak and RC2
"""

import argparse
import random
import sys
from fractions import Fraction

import oracle

import ranksat
from ranksat import _core
from ranksat._decompose.elimination import eliminate, tree_over_variables
from ranksat._decompose.plan import Plan
from ranksat._decompose.tree import Tree
from ranksat._evaluate.bounds import Bounds
from ranksat._evaluate.branching import Brancher
from ranksat._evaluate.costs import Assignment, Cheapest, Optima
from ranksat._evaluate.run import Run
from ranksat._evaluate.semirings import Counting, Recording
from ranksat._evaluate.slices import add, evaluate_plan
from ranksat._evaluate.solve import solve
from ranksat._evaluate.weighted import Estimate, Exact, Rounded
from ranksat._evaluate.worker import Job, Worker
from ranksat._limits import Limits
from ranksat._options import Options
from ranksat._simplify.problem import Problem

LIMITS = Limits()
UNLIMITED = 2**60


def _run():
    return Run(Options(engine="rank", threads=1), LIMITS)


def by_default(problem, semiring, tree, rng):
    return solve(problem, semiring, _run())


def by_tables(problem, semiring, tree, rng):
    plan = Plan(problem, tree, LIMITS)
    for _ in range(rng.randrange(3)):  # threads come and go at any moment of planning
        plan.advance(rng.randrange(1_000 * problem.leaves), LIMITS)
        plan.share(rng.randint(1, 3), LIMITS)
    plan.advance(UNLIMITED, LIMITS)
    return evaluate_plan(plan, problem, semiring, LIMITS)


def by_branching(problem, semiring, tree, rng):
    brancher = Brancher(problem, semiring, tree, LIMITS)
    brancher.start((), LIMITS)
    brancher.advance(UNLIMITED, LIMITS)
    return brancher.value(LIMITS)


def by_thorough_rules(problem, semiring, tree, rng):
    reduction = semiring.simplify(problem, 10**7, LIMITS)
    if reduction is None:
        return None
    parts = zip(reduction.parts, semiring.narrowed(reduction), strict=True)
    values = [solve(part.problem, narrowed, _run()) for part, narrowed in parts]
    return None if None in values else semiring.combine(reduction, values, LIMITS)


def by_slices(problem, semiring, tree, rng):
    is_tabular = problem.variables < 20 and rng.random() < 0.5
    worker, cases, total = Worker(Job(problem, semiring, tree, is_tabular, None)), [()], None
    for variable in rng.sample(range(1, problem.variables + 1), min(problem.variables, 2)):
        cases = [(*fixed, literal) for fixed in cases for literal in (variable, -variable)]
    for fixed in cases:
        total = add(semiring, total, worker.solve(fixed, LIMITS)[0], LIMITS)
    return total


def by_bounds(problem, semiring, tree, rng):
    bounds = Bounds(problem, semiring, LIMITS)
    while not bounds.advance(10**9, LIMITS):
        pass
    return semiring.best


METHODS = (by_default, by_tables, by_branching, by_slices)


def agrees(value, expected, problem):
    if value is None or expected is None:
        return value is expected
    if isinstance(value, Estimate):
        error = abs(Fraction(value.value) - expected)
        return error <= abs(expected) / 10**12 if value.is_accurate else True
    if isinstance(value, Assignment):
        return value.cost == expected == problem.cost_of(value.literals(problem.variables), LIMITS)
    return value == expected


def check_small(seed):
    """One random formula in every semiring: fully simplified, and by one more method in turn."""
    rng = random.Random(seed)
    variables = rng.randint(1, 9)
    clauses = oracle.random_clauses(rng, variables, rng.randint(0, variables + 3))
    weights, costs = oracle.random_weights(rng, variables), oracle.random_costs(rng, len(clauses))
    packed = ranksat.Formula(clauses, variables=variables)._packed
    hard, soft = Problem(packed), Problem(packed, costs)
    tree = Tree(oracle.random_joins(rng, hard.leaves))
    found = oracle.models(variables, clauses)
    weight = oracle.total_weight(found, weights) if found else None
    best = oracle.optimum(variables, clauses, costs)
    for method in (by_thorough_rules, METHODS[seed % len(METHODS)]):
        for problem, semiring, expected in (
            (hard, Counting(), len(found) or None),
            (hard, Exact(weights), weight),
            (hard, Rounded(weights), weight),
            (soft, Cheapest(), best and best[0]),
            (soft, Optima(), best),
        ):
            value = method(problem, semiring, tree, rng)
            assert agrees(value, expected, problem), (seed, method, semiring, value, expected)
        circuit = method(hard, Recording(), tree, rng)
        replayed = None if circuit is None else Exact(weights).evaluate(circuit, (), LIMITS)
        assert replayed == weight, (seed, method, "recording")
    assert agrees(by_bounds(soft, Cheapest(), tree, rng), best and best[0], soft), (seed, "bounds")


def mid_sized(rng):
    """Too large to enumerate: pieces that are random, or circuits, in windows along a line."""
    variables, window = rng.randint(30, 120), rng.randint(8, 24)
    clauses = []
    for _ in range(int(variables * rng.uniform(1, 3))):
        start = rng.randint(1, variables - window + 1)
        a, b, c, d = (rng.choice((1, -1)) * v for v in rng.sample(range(start, start + window), 4))
        if rng.random() < 0.06:
            clauses += [a, -b, -c], [-a, b], [-a, c]
        else:
            clauses.append(rng.choice(([a, b, c], [a, b, c], [a, b, c, d])))
    return variables, clauses


def check_against_peer(seed):
    from ranksat._evaluate.outside_child import ganak, rc2

    rng = random.Random(seed)
    variables, clauses = mid_sized(rng)
    formula = ranksat.Formula(clauses, variables=variables)
    problem, edges = (
        Problem(formula._packed),
        _core.primal_edges(formula._packed, 10**6, LIMITS.meter()),
    )
    tree = tree_over_variables(
        problem.clauses, eliminate(variables, edges, "minfill", 0, LIMITS), ""
    )
    expected = ganak(variables, clauses)
    for method in (by_default, by_branching, by_thorough_rules, by_slices):
        assert (method(problem, Counting(), tree, rng) or 0) == expected, (seed, method)
    units = [[rng.choice((1, -1)) * each] for each in rng.sample(range(1, variables + 1), 30)]
    costs = [rng.choice((None, None, 7, 20)) for _ in clauses] + [rng.randint(1, 9) for _ in units]
    problem = Problem(formula._packed.followed_by(units), costs)
    model = rc2(variables, clauses + units, costs)
    least = None if model is None else Assignment.of(model, problem, LIMITS).cost
    for method in (by_default, by_thorough_rules, by_bounds):
        assert agrees(method(problem, Cheapest(), None, rng), least, problem), (seed, method)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=("small", "peer"))
    parser.add_argument("formulas", type=int)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    check = check_small if arguments.kind == "small" else check_against_peer
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.formulas):
        check(seed)
    print(f"{arguments.formulas} formulas, no disagreement", file=sys.stderr)


if __name__ == "__main__":
    main()
