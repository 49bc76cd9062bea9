"""Hold every method of ranksat equal to enumeration, or to a peer, on random formulas.

python checks/random_runs.py small 100000   against enumeration
python checks/random_runs.py mixed 100000   likewise, with parities and linear constraints
python checks/random_runs.py searches 20000  likewise, branching and listing under many conflicts
python checks/random_runs.py peer 1000      mid-sized, against Ganak and RC2
python checks/random_runs.py projected 20000  projected counts, against Ganak
"""

import argparse
import random
import sys
from functools import partial
from unittest.mock import patch

import oracle
from mixed import agrees, check_mixed

import ranksat
from ranksat import _core
from ranksat._decompose.elimination import min_fill
from ranksat._decompose.plan import Plan
from ranksat._methods.branching import descent
from ranksat._methods.branching import method as branching
from ranksat._methods.branching.listing import Listing
from ranksat._methods.diagrams import method as diagrams
from ranksat._methods.elementwise import networks
from ranksat._methods.elementwise.contraction import Contractor, LeastCost
from ranksat._methods.elementwise.layouts import Candidate
from ranksat._methods.elementwise.method import Elementwise
from ranksat._methods.elementwise.network import Layout
from ranksat._methods.elementwise.source import Contracted
from ranksat._methods.maxsat import mini_buckets, semidefinite
from ranksat._methods.maxsat.bounds import Bounds
from ranksat._methods.maxsat.dolls import Dolls
from ranksat._methods.method import Answer, Task, Turn
from ranksat._methods.outside.calls import ganak, rc2
from ranksat._methods.slices.method import _Job
from ranksat._methods.tables.walk import Walk
from ranksat._model.problem import Problem
from ranksat._model.solution import Assignment
from ranksat._model.tree import Tree
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._simplify.forms.thorough import simplify_thoroughly
from ranksat._simplify.rules import Freedom, Unsatisfiable
from ranksat._solve.solver import Solver, solver_for
from ranksat._values.costs import Cheapest, Optima
from ranksat._values.counting import Counting
from ranksat._values.recording import Recording
from ranksat._values.sources import Recipe
from ranksat._values.weighted import Exact, Rounded

LIMITS = Limits()
UNLIMITED = 2**60


def _run():
    return Run(Options(engine="rank", threads=1), LIMITS)


def _alone(kind, problem, semiring, tree):
    return kind(Task(problem, semiring, _run(), solver_for, given=tree)).finish(1, LIMITS).value


def _searched(kind, problem, semiring, tree, rng):
    """With many pauses, and helpers that come and go."""
    limits, threads = Limits(available=LIMITS.available), rng.choice(((1,), (3,), (1, 2, 4)))
    limits.must_repeat = False
    method = kind(Task(problem, semiring, Run(Options(), limits), solver_for, given=tree))
    stretch, outcome = rng.choice((4_000, 20_000)), None
    with patch.multiple(descent, _STRETCH=stretch, _WORTH_HELP=0):
        while not isinstance(outcome, Answer):
            outcome = method.work(Turn(100_000, rng.choice(threads), limits))
    return outcome.value


def by_default(problem, semiring, tree, rng):
    return Solver(_run()).solve(problem, semiring)


def by_tables(problem, semiring, tree, rng):
    plan = Plan(problem, tree, LIMITS)
    for _ in range(rng.randrange(3)):  # threads come and go at any moment of planning
        plan.advance(rng.randrange(1_000 * problem.leaves), LIMITS)
        plan.share(rng.randint(1, 3), LIMITS)
    plan.advance(UNLIMITED, LIMITS)
    return along(plan, problem, semiring, rng.randint(1, 3))


def along(plan, problem, semiring, threads=1):
    """The recurrence, with a finished plan."""
    shape = _core.Shape(problem.clauses, plan.tree.joins, plan.tables, [], None, [], LIMITS.meter())
    walk = Walk(shape, problem.prices(), Task(problem, semiring, _run(), solver_for))
    return walk.advance(Turn(UNLIMITED, threads, LIMITS)).value


def by_branching(problem, semiring, tree, rng, rooms=(300, 20_000)):
    """With a memo of its usual size or of one of these, in bytes."""
    share = LIMITS.memory // rng.choice((*rooms, LIMITS.memory // 3))
    with patch.object(branching, "_MEMO_SHARE", share):
        return _searched(branching.Branching, problem, semiring, tree, rng)


def by_thorough_rules(problem, semiring, tree, rng):
    freedom = Freedom(semiring.is_removable, semiring.needs_one_optimum)
    try:
        by_solver = problem.costs is None and rng.random() < 0.5
        reduction = simplify_thoroughly(problem, freedom, 10**7, LIMITS, by_solver)
    except Unsatisfiable:
        return None
    parts = zip(reduction.parts, semiring.narrowed(reduction), strict=True)
    values = [by_default(part.problem, narrowed, None, rng) for part, narrowed in parts]
    return None if None in values else semiring.combine(reduction, values, LIMITS)


def by_slices(problem, semiring, tree, rng):
    keeps_tree = problem.variables < 20 and rng.random() < 0.5
    job, cases, total = (
        _Job(problem, semiring.for_slices(), tree if keeps_tree else None, solver_for, 0),
        [()],
        None,
    )
    shown = sorted(set(range(1, problem.variables + 1)) - problem.hidden)
    for variable in rng.sample(shown, min(len(shown), 2)):
        cases = [(*fixed, literal) for fixed in cases for literal in (variable, -variable)]
    for fixed in cases:
        total = semiring.add_optional(total, job.solve(fixed, LIMITS)[0], LIMITS)
    return total


def by_mini_buckets(problem, semiring, tree, rng):
    if sum(filter(None, problem.costs)) > LeastCost.MOST:
        return by_default(problem, semiring, tree, rng)
    with patch.multiple(
        mini_buckets, _FIRST_BITS=rng.randint(1, 4), _MOST_ENTRIES=rng.choice((0, 2000))
    ):
        return _alone(mini_buckets.MiniBuckets, problem, semiring, None)


def by_semidefinite(problem, semiring, tree, rng):
    with patch.object(semidefinite, "_MOSTLY", 0):
        method = semidefinite.Semidefinite(Task(problem, semiring, _run(), solver_for))
        if not method.suits:
            return by_default(problem, semiring, tree, rng)
    return method.finish(1, LIMITS).value


def by_listing(problem, semiring, tree, rng):
    return _searched(Listing, _tidy(problem), semiring, None, rng)


def by_elementwise(problem, semiring, tree, rng):
    """Any network, sliced at random."""
    problem = _tidy(problem)
    method = Elementwise(Task(problem, semiring, _run(), solver_for))
    with patch.multiple(networks, _SHORT_CLAUSES=(rng.randint(0, 3),), may_hold_parities=bool):
        found = [networks.plain_network(problem)]
        if problem.costs is None:
            found += networks.networks_with_switches(problem, LIMITS)
            found += networks.networks_of_parities(problem, semiring.is_neutral, LIMITS)
    candidate = Candidate(rng.choice(found), 0)
    candidate.try_an_order(0, LIMITS)
    network, order, _ = candidate.layout(30, 1, rng.random() < 0.5)
    order = rng.sample(order, len(order)) if len(order) < 13 else order
    layout = Layout(network, order, rng.randint(0, min(len(order), 2)))
    source = Contracted(Contractor(layout, rng.randint(1, 3)), problem, 1)
    method._adopted = source, Recipe(semiring.evaluate(source, LIMITS))
    return method.finish(rng.randint(1, 2), LIMITS).value


def by_diagrams(problem, semiring, tree, rng):
    with patch.multiple(diagrams, MOST_OTHERS=1, _LEAST_BINARY=0):
        return _alone(diagrams.Diagrams, _tidy(problem), semiring, None)


def _tidy(problem):
    return problem.rewrite([], [], LIMITS)[0]


def by_bounds(problem, semiring, tree, rng):
    return _alone(Bounds, problem, semiring, tree)


def by_dolls(problem, semiring, tree, rng):
    """It refuses an empty clause, and costs that are too large."""
    try:
        return _alone(Dolls, problem, semiring, None)
    except MemoryError:
        return by_default(problem, semiring, tree, rng)


METHODS = (by_default, by_tables, by_branching, by_slices, by_elementwise, by_diagrams, by_listing)
PROJECTING = (by_default, by_branching, by_slices, by_listing, by_diagrams)


def check_small(seed):
    """One random formula in every semiring: fully simplified, and by one more method in turn."""
    rng = random.Random(seed)
    variables = rng.randint(1, 9)
    clauses = oracle.random_clauses(rng, variables, rng.randint(0, variables + 3))
    weights, costs = oracle.random_weights(rng, variables), oracle.random_costs(rng, len(clauses))
    packed = ranksat.Formula(clauses, variables=variables)._statement.clauses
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
            if not _serves(method, problem, semiring):
                continue
            value = method(problem, semiring, tree, rng)
            assert agrees(value, expected, problem), (seed, method, semiring, value, expected)
        if method is not by_elementwise:
            recorded = method(hard, Recording(allows_blocks=False), tree, rng)
            replayed = recorded and Exact(weights).of_circuit(recorded.circuit, (), LIMITS)
            assert replayed == weight, (seed, method, "recording")
    for method in (by_bounds, by_dolls, by_mini_buckets, by_semidefinite):
        assert agrees(method(soft, Cheapest(), tree, rng), best and best[0], soft), (seed, method)

    shown = rng.sample(range(1, variables + 1), rng.randrange(variables))
    projected = Problem(packed, hidden=frozenset(range(1, variables + 1)).difference(shown))
    seen = {tuple(model[each - 1] for each in shown) for model in found}
    weights = {literal: each for literal, each in weights.items() if abs(literal) in shown}
    weight = oracle.total_weight(seen, weights) if seen else None
    for method in (by_thorough_rules, PROJECTING[seed % len(PROJECTING)]):
        assert method(projected, Counting(), tree, rng) == (len(seen) or None), (seed, method)
        assert method(projected, Exact(weights), tree, rng) == weight, (seed, method)


def _serves(method, problem, semiring):
    if method is by_elementwise:
        return Elementwise(Task(problem, semiring, _run(), solver_for)).suits
    return problem.costs is None or method not in (by_diagrams, by_listing)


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
    rng = random.Random(seed)
    variables, clauses = mid_sized(rng)
    formula = ranksat.Formula(clauses, variables=variables)
    problem, edges = (
        Problem(formula._statement.clauses),
        _core.primal_edges(formula._statement.clauses, 10**6, LIMITS.meter()),
    )
    tree = min_fill(variables, edges, 0, LIMITS).tree(problem.clauses, LIMITS)
    expected = ganak(variables, clauses)
    with_room = partial(by_branching, rooms=[2**19])  # with far less, it would take hours
    for method in (by_default, with_room, by_thorough_rules, by_slices):
        assert (method(problem, Counting(), tree, rng) or 0) == expected, (seed, method)
    units = [[rng.choice((1, -1)) * each] for each in rng.sample(range(1, variables + 1), 30)]
    costs = [rng.choice((None, None, 7, 20)) for _ in clauses] + [rng.randint(1, 9) for _ in units]
    problem = Problem(formula._statement.clauses.followed_by(units), costs)
    model = rc2(variables, clauses + units, costs)
    least = None if model is None else Assignment.of(model, problem, LIMITS).cost
    for method in (by_default, by_thorough_rules, by_bounds):
        assert agrees(method(problem, Cheapest(), None, rng), least, problem), (seed, method)


def check_projected(seed):
    """Against Ganak, on a formula that is too large to enumerate."""
    rng = random.Random(seed)
    variables = rng.randint(12, 36)
    clauses = oracle.random_clauses(rng, variables, rng.randint(variables // 2, variables))
    shown = sorted(rng.sample(range(1, variables + 1), rng.randint(1, variables - 1)))
    hidden = frozenset(range(1, variables + 1)).difference(shown)
    problem = Problem(_core.Clauses(variables, clauses), hidden=hidden)
    expected = ganak(variables, clauses, shown=shown)
    for method in (by_default, by_thorough_rules, by_branching):
        assert (method(problem, Counting(), None, rng) or 0) == expected, (seed, method)


def _block(rng, switches, size):
    """Clauses near the threshold over the variables after the switches, of which some hold one."""
    clauses = []
    for _ in range(int(size * rng.uniform(2, 4.4))):
        chosen = rng.sample(range(switches + 1, switches + size + 1), rng.choice((2, *[3] * 12, 5)))
        chosen += rng.sample(range(1, switches + 1), rng.random() < 0.4)
        clauses.append([rng.choice((1, -1)) * each for each in chosen])
    return clauses


def check_searches(seed):
    """Blocks that only a few switches tie: many conflicts, in many components."""
    rng = random.Random(seed)
    switches, size, hiding = rng.randint(1, 4), rng.randint(5, 12), rng.choice((0, 0.3, 0.8))
    variables = switches + size * rng.randint(1, 4)
    hidden = {each for each in range(switches + 1, variables + 1) if rng.random() < hiding}
    weights = oracle.random_weights(rng, variables)
    weights = {literal: each for literal, each in weights.items() if abs(literal) not in hidden}
    settings = oracle.models(switches, [])
    totals = {tuple(each): (1, oracle.total_weight([each], weights)) for each in settings}
    clauses = []
    for shift in range(0, variables - switches, size):
        block = _block(rng, switches, size)
        moved = {each: each + shift * (each > switches) for each in range(1, switches + size + 1)}
        moved |= {-each: -image for each, image in moved.items()}
        clauses += ([moved[literal] for literal in clause] for clause in block)
        seen = {setting: set() for setting in totals}
        for model in oracle.models(switches + size, block):
            own = (moved[each] for each in model[switches:] if abs(moved[each]) not in hidden)
            seen[tuple(model[:switches])].add(tuple(own))
        for setting, (count, weight) in totals.items():
            found = seen[setting]
            totals[setting] = count * len(found), weight * oracle.total_weight(found, weights)
    count, weight = map(sum, zip(*totals.values(), strict=True))
    problem = Problem(_core.Clauses(variables, clauses), hidden=frozenset(hidden))
    levels = [rng.randrange(3) + 2 * (each >= switches) for each in range(variables)]
    tree = Tree(oracle.random_joins(rng, problem.leaves), levels=levels)
    for method in (by_branching, by_listing)[: 1 + (count < 2_000)]:
        for semiring, expected in (
            (Counting(), count),
            (Exact(weights), weight),
            (Rounded(weights), weight),
        ):
            value = method(problem, semiring, tree, rng)
            assert agrees(value, expected if count else None, problem), (seed, method, semiring)


CHECKS = {
    "small": check_small,
    "mixed": check_mixed,
    "peer": check_against_peer,
    "projected": check_projected,
    "searches": check_searches,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=CHECKS)
    parser.add_argument("formulas", type=int)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    check = CHECKS[arguments.kind]
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.formulas):
        check(seed)
    print(f"{arguments.formulas} formulas, no disagreement", file=sys.stderr)


if __name__ == "__main__":
    main()
