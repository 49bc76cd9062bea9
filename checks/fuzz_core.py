"""Call the extension's entry points with arguments that are sometimes wild. fuzz.py runs it."""

import random
from contextlib import suppress

import oracle
from damage import damaged

from ranksat import _core
from ranksat._methods.tables.sums import Sum


class Interruption(Exception):
    pass


def fuzz_core(seed, _=None):
    """Returns how many calls were accepted."""
    rng, accepted = random.Random(seed), 0
    variables = rng.choice((0, 1, 3, 8, 14, 70))
    lists = oracle.random_clauses(rng, variables, rng.randint(0, 12))
    lists += [[rng.choice((1, -1)) * each for each in range(1, variables + 1)]] * rng.randint(0, 1)

    def interrupt():
        raise Interruption

    def meter():
        return _core.Meter(interrupt)

    def wild(value):
        return (
            rng.choice((0, -1, 1, 64, 2**31 - 1, -(2**31), 2**32 - 1))
            if rng.random() < 0.02
            else value
        )

    def numbers(most, count=None, signed=False):
        count = rng.randint(0, 4) if count is None or rng.random() < 0.03 else count
        draws = (rng.randint(signed, max(most, signed)) for _ in range(count))
        return [wild(each * rng.choice((1, -1 if signed else 1))) for each in draws]

    def call(function, *arguments):
        nonlocal accepted
        with suppress(ValueError, TypeError, IndexError, MemoryError, Interruption):
            outcome = function(*arguments)
            accepted += 1
            return outcome
        return None

    def budget():
        return rng.choice((0, 3_000, 10**6))

    def joins(leaves):
        tree = oracle.random_joins(rng, leaves)
        return list(map(wild, tree)) if rng.random() < 0.1 else tree

    def answer(question, *arguments):
        """A circuit's is direct. A shape's is a recurrence, which is run in turns."""
        found = call(question, *arguments, meter())
        if not hasattr(found, "advance"):
            return found
        for _ in range(4):
            call(lambda: (found.remaining(), found.next_work, found.steps))
            spare = rng.choice((0, 500, *[2**24] * 18))
            call(found.advance, budget(), spare, rng.choice((0, *[1, 2, 3] * 9)), meter())
            if rng.random() < 0.05:
                call(found.result, meter())
        outcome = call(found.result, meter())
        call(lambda: (found.remaining(), found.next_work))
        return outcome

    def picks():
        return call(_core.Picks, variables, numbers(9), rng.random() < 0.5)

    def equals():
        return [numbers(variables, signed=True) for _ in range(2 * variables)]

    def random_sum():
        chosen = rng.sample(range(1, variables + 1), rng.randint(min(variables, 1), variables))
        is_parity = rng.random() < 0.3
        largest = rng.choice((1, 1, 9, 2**20, 2**57, 2**63 - 1)[: 1 if is_parity else None])
        terms = [(rng.randint(1, largest), rng.choice((1, -1)) * each) for each in chosen]
        total = min(sum(own for own, _ in terms), 2**63 - 1)
        ends = [1, 1] if is_parity else sorted(rng.randint(0, total) for _ in "ab")
        ends[0] *= is_parity or rng.random() < 0.7
        if rng.random() < 0.1:
            terms = [tuple(map(wild, each)) for each in terms + terms[: rng.randint(0, 1)]]
            is_parity = rng.random() < 0.5
        counts = sorted(set(numbers(len(terms)))) if rng.random() < 0.2 else []
        inside = (min(sum(own for own, _ in terms[:count]), 2**63 - 1) for count in counts)
        checks = [(count, 0, wild(own // 2)) for count, own in zip(counts, inside, strict=True)]
        return Sum(terms, *map(wild, ends), is_parity, checks)

    def query_shape(own, tree, plan):
        sums = [random_sum() for _ in range(rng.choice((0, 0, 1, 3)))]
        axis = random_sum() if rng.random() < 0.3 else None
        hidden = numbers(variables) if rng.random() < (0.05 if plan or axis else 0.5) else []
        if shape := call(_core.Shape, own, tree, plan, sums, axis, hidden, meter()):
            query(shape)

    def query(source):
        count = 2 * variables
        naturals = [rng.getrandbits(rng.choice((1, 63, 64, 200))) for _ in range(count)]
        wides = [(rng.getrandbits(64) * rng.randint(0, 1), wild(0)) for _ in range(count)]
        rounded = [(each, wild(1)) for each in wides]
        pairs = list(zip(naturals, reversed(naturals), strict=True))
        costs = [each % 2 ** rng.choice((3, 3, 64)) for each in naturals]
        answer(source.sum_naturals, naturals[: rng.randint(0, count)])
        answer(source.sum_rounded, rounded)
        answer(source.sum_signed_naturals, pairs)
        answer(source.sum_signed_rounded, list(zip(rounded, rounded, strict=True)))
        answer(source.sum_optima, [(each, 1) for each in costs])
        answer(source.cheapest, costs + numbers(9))
        answer(source.cheapest, numbers(9, count))
        if not isinstance(source, _core.Circuit):
            call(_core.rounded_table_derivatives, source, rounded, wild(2**30), meter())
            call(_core.exact_table_derivatives, source, pairs, wild(2**30), meter())
            call(_core.pick_from_tables, source, wides, equals(), picks(), wild(2**30), meter())
        if (circuit := answer(source.record)) is None:
            return
        call(circuit.add, *numbers(len(circuit), 3))
        call(_core.Circuit([True] * variables).absorb, circuit, numbers(count, count), meter())
        call(circuit.precise_derivatives, naturals, meter())
        call(circuit.most_roundings, meter())
        call(circuit.residue_derivatives, numbers(9, 2 * variables), wild(7), meter())
        kinds = _core.NaturalValuation, _core.WideValuation, _core.SignedValuation
        for kind, weights in zip(kinds, (naturals, wides, pairs), strict=True):
            if valuation := call(kind, circuit, weights, meter()):
                call(valuation.total_without, numbers(count), meter())
                call(valuation.derivatives, meter())
                call(getattr(valuation, "pick", max), picks(), meter())
                call(getattr(valuation, "marginals", bool), meter())

    clauses = call(
        _core.Clauses,
        variables,
        [list(map(wild, each)) if rng.random() < 0.05 else each for each in lists],
    )
    if clauses is None:
        return accepted
    size = len(clauses)
    scanner = _core.Scanner()
    scanner.weighted = rng.random() < 0.5
    call(scanner.allow, wild(variables))
    call(scanner.scan, damaged(b"1 -2 0\n3 0 h 1 0\n", rng), wild(0))
    call(clauses.__getitem__, wild(0))
    call(clauses.followed_by, [numbers(variables, signed=True)])
    if chosen := call(clauses.select, numbers(size), meter()):
        call(chosen.compact, meter())
    call(clauses.where, rng.randbytes(rng.choice((size, size, 1))), meter())
    call(clauses.followed_by_relaxed, clauses, numbers(size))
    equal = [numbers(variables, 2, True) for _ in range(2)]
    call(clauses.rewrite, numbers(variables, signed=True), equal, meter())
    call(clauses.components, meter())
    call(clauses.falsified, numbers(variables, signed=True), meter())
    call(clauses.unsubsumed, wild(size), budget(), meter())
    call(_core.primal_edges, clauses, budget(), meter())
    call(_core.sweep, clauses, wild(0), rng.choice((0.0, 2.0, float("nan"))), meter())
    if solver := call(_core.Solver, clauses, meter()):
        for _ in range(4):
            call(solver.solve, numbers(variables, signed=True), budget(), meter())
            call(solver.exclusions, numbers(variables, signed=True), budget(), meter())
            call(solver.model), call(solver.core)
            call(rng.choice((solver.probe, solver.find_backbone)), budget(), meter())
            call(solver.strengthened, clauses, budget(), meter())
            call(solver.add_variable)
            call(solver.add_clause, numbers(variables + 1, signed=True), meter())
    edges = _core.Clauses(variables, [each[:2] for each in lists if each[1:]])
    if graph := call(_core.Graph, rng.choice((clauses, edges)), rng.randrange(8), meter()):
        call(graph.neighbours, wild(0))
        call(graph.cut_ranks, joins(graph.leaves), meter())
        call(graph.merge, wild(9), rng.choice((0.0, 0.8, 5.0)), seed, budget(), meter())
        call(
            graph.anneal, joins(graph.leaves), rng.choice((2.0, 99.0)), 0.3, seed, budget(), meter()
        )
    soft = [rng.random() < 0.5 for _ in range(rng.choice((0, size)))]
    tree = joins(variables + size)
    if plan := call(_core.Plan, clauses, soft, tree, meter()):
        for _ in range(2):
            call(plan.share, rng.randrange(4), meter())
            call(plan.plan, budget(), meter())
            call(lambda: (plan.frontier, plan.next_work, plan.node_steps()))
        query_shape(clauses, tree if rng.random() < 0.9 else joins(variables + size), plan)
    priorities = [rng.random() for _ in range(variables)]
    tracked = [rng.random() < 0.8 for _ in range(variables)]
    calculators = _core.Calculators(tracked)
    hidden = [not each for each in tracked]
    tidy = clauses.rewrite([], [], _core.Meter(bool))[0]
    if branching := call(_core.Branching, tidy, hidden, meter()):
        for make in (calculators.sum_naturals, calculators.cheapest):
            if calculator := call(make, numbers(9, 2 * variables), meter()):
                call(branching.start, calculator, priorities, meter())
                call(branching.run, budget(), budget(), meter())
                if helper := call(_core.Branching, tidy, hidden, meter()):
                    call(helper.help, branching, meter())
                    call(helper.run, budget(), budget(), meter())
                    call(branching.gather, helper, meter())
                call(branching.remaining), call(calculator.result, budget(), meter())

    call(_core.resolve_away, tidy, numbers(3, variables), rng.randrange(9), budget(), meter())
    call(_core.shortened, clauses, budget(), meter())
    call(_core.irredundant, clauses, budget(), meter())
    given, asked = (numbers(variables, signed=True) for _ in range(2))
    call(_core.defined_variables, clauses, given, asked, rng.random() < 0.5, budget(), meter())
    call(_core.eliminate_within, clauses, rng.choice((0.0, 4.0, -1.0)), seed, 2.0**20, meter())
    if listing := call(_core.Listing, clauses, numbers(variables), meter()):
        call(listing.start, calculators.sum_naturals([], _core.Meter(bool)))
        call(listing.run, budget(), meter())
    costs = [rng.randint(-1, 5) for _ in range(len(tidy))]
    if search := call(_core.LocalSearch, tidy, costs, seed, meter()):
        call(search.run, budget(), meter())
    order = list(map(wild, rng.sample(range(variables), variables)))
    call(_core.sweep_scopes, clauses, meter())
    call(clauses.most_open, order[: rng.choice((None, 2))])
    vertices = variables + rng.randint(0, 2)
    line, parent = rng.sample(range(vertices), vertices), [-1] * vertices
    for at, vertex in enumerate(line):
        parent[vertex] = wild(rng.choice((-1, *line[at + 1 : at + 4] * 3)))
    own = tidy if rng.random() < 0.9 else clauses
    tree = call(_core.tree_of_forest, own, list(map(wild, line)), parent, meter())
    query_shape(own, tree if tree and rng.random() < 0.5 else joins(variables + len(own)), None)
    if dolls := call(_core.Dolls, tidy, numbers(9, len(tidy)), order, meter()):
        call(dolls.run, budget(), meter())
    costs = [rng.choice((-1, 0, 5, 2**61)) for _ in range(len(tidy))]
    if buckets := call(_core.MiniBuckets, tidy, costs, order, rng.randrange(5), meter()):
        for _ in range(2):
            call(buckets.run, rng.choice((-1, 9, 2**62)), budget(), meter())
    costs = [rng.choice((-1, 0, 5, 5, 2**50, 2**57)) for _ in range(len(own))]
    if search := call(_core.Semidefinite, own, costs, meter()):
        for _ in range(2):
            call(search.run, rng.choice((-1, 9, 2**62)), budget(), meter())
    plan = call(_core.Contraction, tidy, order, rng.randrange(3), rng.randrange(4), meter())
    if plan and plan.entries < 10**6:
        weights = [rng.randint(-1, 5) for _ in range(2 * variables + len(tidy))]
        where = rng.randrange(3), rng.randrange(3), _core.Workspace(), meter()
        call(plan.residue_derivatives, 2**50 - 27, weights, *where)
        call(plan.rounded_derivatives, [(float(each), wild(0)) for each in weights], *where)
        call(plan.precise_derivatives, [(1.0 * each, 0.5, wild(0)) for each in weights], *where)
        call(plan.cheapest, weights, *where)
        odds = [(float(abs(each)), wild(0)) for each in weights[: 2 * variables]]
        call(plan.pick, odds, equals(), picks(), where[1], meter())
        if unranking := call(_core.Unranking, plan, wild(variables)):
            call(unranking.add_prime, 2**50 - 27, 1, weights, where[1], meter())
            call(unranking.model, numbers(9, 1), numbers(99, 1), [1], meter())
    diagrams = _core.Diagrams(variables)
    for level in numbers(variables, 6):
        call(diagrams.variable, level)
        call(
            diagrams.conjoin,
            *[rng.randrange(2 * len(diagrams) + 1) for _ in "ab"],
            budget(),
            meter(),
        )
        call(diagrams.nodes, wild(2 * len(diagrams) - 1), rng.randrange(9))
        call(diagrams.hide, wild(2 * len(diagrams) - 1), level, budget(), meter())
    if joint := call(_core.JointChances, diagrams, wild(1), [((2**63, -64), 1)] * 2 * variables):
        call(joint.of, wild(2 * len(diagrams) - 1), meter())
    return accepted
