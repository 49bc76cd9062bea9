"""Random formulas of clauses, parities and linear constraints, by every way, against enumeration.

`random_runs.py mixed` runs it.
"""

import random
from contextlib import closing
from fractions import Fraction
from unittest.mock import patch

import oracle

from ranksat import _core
from ranksat._decompose.plan import Plan
from ranksat._methods.method import UNLIMITED, Task, Turn
from ranksat._methods.tables import shapes, sums
from ranksat._methods.tables.method import Tables
from ranksat._methods.tables.orders import Orders
from ranksat._methods.tables.planned import PlannedTables
from ranksat._methods.tables.walk import Walk
from ranksat._model.constraints import Linear, Parity, normal_form
from ranksat._model.problem import Problem
from ranksat._model.solution import Assignment
from ranksat._model.tree import Tree
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._simplify.forms import encoding, gauss
from ranksat._simplify.rules import Freedom, Unsatisfiable
from ranksat._simplify.substitution import unguarded
from ranksat._solve.solver import Solver, solver_for
from ranksat._values.answers import Estimate
from ranksat._values.costs import Cheapest, Optima
from ranksat._values.counting import Counting
from ranksat._values.recording import Recording
from ranksat._values.weighted import Exact, Rounded

LIMITS = Limits()


def random_constraint(rng, variables):
    chosen = rng.sample(range(1, variables + 1), rng.randint(1, variables))
    literals = [rng.choice((1, -1)) * each for each in chosen]
    if rng.random() < 0.4 and len(literals) > 1:
        return Parity(tuple(literals))
    guard = literals.pop() if len(literals) > 1 and rng.random() < 0.3 else 0
    largest = rng.choice((1, 1, 3, 10, 40, 2**40))
    terms = [(rng.randint(1, largest), literal) for literal in literals]
    least, most = sorted(sum(own for own, _ in terms if rng.random() < 0.5) for _ in range(2))
    least, most = rng.choice(
        ((least, None), (None, most), (least, most), (least, most), (most, most))
    )
    return normal_form(terms, least, most, guard, bool(guard) and rng.random() < 0.5)


def prefixes(rng, variables):
    """Constraints on the first so many terms of one sum."""
    chosen = rng.sample(range(1, variables + 1), rng.randint(2, variables))
    terms = [(rng.randint(1, 4), rng.choice((1, -1)) * each) for each in chosen]
    witness, sides = [rng.random() < 0.5 for _ in terms], rng.choice(((0,), (1,), (0, 1)))
    for count in rng.sample(range(1, len(terms) + 1), rng.randint(2, len(terms))):
        reached = sum(
            own for (own, _), is_true in zip(terms[:count], witness, strict=False) if is_true
        )
        ranges = (reached - rng.randint(0, 3), None), (None, reached + rng.randint(0, 3))
        yield normal_form(terms[:count], *ranges[rng.choice(sides)])


def holds(constraint, model):
    true = set(model)
    if isinstance(constraint, Parity):
        return len(true.intersection(constraint.literals)) % 2 == 1
    reached = sum(own for own, literal in constraint.terms if literal in true)
    is_in_range, is_excused = (
        constraint.least <= reached <= constraint.most,
        constraint.guard in true,
    )
    return is_in_range != is_excused if constraint.is_equivalence else is_in_range or is_excused


def _task(problem, semiring):
    return Task(problem, semiring, Run(Options(engine="rank", threads=1), LIMITS), solver_for)


def by_default(problem, semiring, rng):
    return Solver(_task(problem, semiring).run).solve(problem, semiring)


def by_any_tree(problem, semiring, rng):
    """With a plan or without, and any constraint as the axis."""
    tidy = problem.rewrite([], [], LIMITS)[0]
    plan, soft = None, []
    if problem.hidden or rng.random() < 0.5:
        tidy, prices = shapes._without_soft_units(tidy, LIMITS)
        clauses, soft = tidy.clauses, [cost or 0 for cost in tidy.costs or ()]
        joins = oracle.random_joins(rng, clauses.variables + len(clauses))
    else:
        clauses, prices, joins = (
            problem.clauses,
            problem.prices(),
            oracle.random_joins(rng, problem.leaves),
        )
        planned = Plan(problem, Tree(joins), LIMITS)
        planned.advance(UNLIMITED, LIMITS)
        plan = planned.tables
    fields = [sums.Sum(*each[:3]) for each in problem.constraints if isinstance(each, Linear)]
    rng.shuffle(fields)
    has_axis = fields and not problem.hidden and fields[-1].most < 1000 and rng.random() < 0.7
    axis = fields.pop() if has_axis else None
    fields += sums.parity_sums(problem.constraints)
    shape = _core.Shape(
        clauses, joins, plan, fields, axis, sorted(problem.hidden), LIMITS.meter(), soft
    )
    shape.group_size = rng.choice((2, 4, 4096))
    walk, budget = Walk(shape, prices, _task(problem, semiring)), 100
    while not (answer := walk.advance(Turn(budget, 1, LIMITS))):
        budget *= 2
    return answer.value


def by_one_order(problem, semiring, rng):
    every = Orders.builders

    def one(orders, is_nested):
        return [rng.choice(every(orders, is_nested)), orders._as_numbered]

    with (
        patch.object(Orders, "builders", one),
        patch.object(sums, "_SHORTEST_ROW", 1),
        patch.multiple(shapes, _NESTED=0, _LONG_ROW=rng.choice((0, 1000))),
        closing(Tables(_task(problem, semiring))) as method,
    ):
        return method.finish(1, LIMITS).value


def by_a_plan(problem, semiring, rng):
    if problem.hidden:
        return by_default(problem, semiring, rng)
    return PlannedTables(_task(problem, semiring)).finish(1, LIMITS).value


def by_form(problem, semiring, rng):
    freedom = Freedom(semiring.is_removable, semiring.needs_one_optimum)
    form = rng.choice((gauss.FORM, gauss.FORM, encoding.FORM))
    try:
        reduction = form.rewrite(problem.rewrite([], [], LIMITS)[0], freedom, 0, LIMITS)
    except Unsatisfiable:
        return None
    if reduction is None:
        return by_default(problem, semiring, rng)
    parts = zip(reduction.parts, semiring.narrowed(reduction), strict=True)
    values = [by_default(part.problem, narrowed, rng) for part, narrowed in parts]
    return None if None in values else semiring.combine(reduction, values, LIMITS)


WAYS = (by_default, by_any_tree, by_one_order, by_any_tree, by_form, by_a_plan)


def agrees(value, expected, problem):
    if value is None or expected is None:
        return value is expected
    if isinstance(value, Estimate):
        return abs(Fraction(value.value) - expected) <= value.error if value.is_accurate else True
    if isinstance(value, Assignment):
        return value.cost == expected == problem.cost_of(value.literals(problem.variables), LIMITS)
    return value == expected


def check_mixed(seed):
    rng, way = random.Random(seed), WAYS[seed % len(WAYS)]
    variables = rng.randint(2, 8)
    clauses = oracle.random_clauses(
        rng, variables, rng.randint(0, variables // rng.choice((1, 2)) + 1)
    )
    constraints = [random_constraint(rng, variables) for _ in range(rng.randint(1, 3))]
    if rng.random() < 0.25:
        constraints[1:] = prefixes(rng, variables)
    weights, costs = oracle.random_weights(rng, variables), oracle.random_costs(rng, len(clauses))
    lawful = [
        own for own in oracle.models(variables, []) if all(holds(each, own) for each in constraints)
    ]
    priced = [(oracle.cost(own, clauses, costs), own) for own in lawful]
    found = [own for own in lawful if oracle.cost(own, clauses, [None] * len(clauses)) == 0]
    paid = [cost for cost, _ in priced if cost is not None]
    best = (min(paid), paid.count(min(paid))) if paid else None

    packed = _core.Clauses(variables, clauses)
    hard, soft = (unguarded(Problem(packed, own), constraints, LIMITS) for own in (None, costs))
    shown = rng.sample(range(1, variables + 1), rng.randrange(variables))
    projected = hard._replace(hidden=frozenset(range(1, hard.variables + 1)).difference(shown))
    seen = {tuple(model[each - 1] for each in shown) for model in found}
    visible = {literal: each for literal, each in weights.items() if abs(literal) in shown}
    weight = oracle.total_weight(found, weights) if found else None
    seen_weight = oracle.total_weight(seen, visible) if seen else None
    for problem, semiring, expected in (
        (hard, Counting(), len(found) or None),
        (hard, Exact(weights), weight),
        (hard, Rounded(weights), weight),
        (soft, Cheapest(), best and best[0]),
        (soft, Optima(), best),
        (projected, Counting(), len(seen) or None),
        (projected, Exact(visible), seen_weight),
    ):
        value = way(problem, semiring, rng)
        assert agrees(value, expected, problem), (seed, way, semiring, value, expected)
    for problem, own, expected in ((hard, weights, weight), (projected, visible, seen_weight)):
        recorded = way(problem, Recording(allows_blocks=False), rng)
        replayed = recorded and Exact(own).of_circuit(recorded.circuit, (), LIMITS)
        assert replayed == expected, (seed, way, "recording")
