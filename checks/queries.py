"""Hold every query of a compiled formula equal to enumeration, on random mixed formulas.

python checks/queries.py 100000
"""

import argparse
import math
import pickle
import random
import sys
from collections import Counter
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from functools import cache
from unittest.mock import patch

import oracle

import ranksat
from ranksat._methods.branching.method import Branching
from ranksat._methods.diagrams import method as diagrams
from ranksat._methods.elementwise import method as elementwise
from ranksat._methods.elementwise import networks
from ranksat._methods.tables import shapes, walk
from ranksat._methods.tables.planned import PlannedTables
from ranksat._query import recordings
from ranksat._runtime.limits import Limits
from ranksat._simplify import forms
from ranksat._solve import solver
from ranksat._solve.methods import METHODS, Listed


class _OnlyForCases(Branching):
    """Leaves each part to the elementwise join, unless that cannot take it."""

    @property
    def suits(self):
        return not elementwise.Elementwise(self._task).suits


class _Guide(PlannedTables):
    """Finds the tree that branching needs."""

    @property
    def suits(self):
        return super().suits and not elementwise.Elementwise(self._task).suits


class _OnlyForProjections(Branching):
    @property
    def suits(self):
        return bool(self._task.problem.hidden)


_FOR_BLOCKS = [
    Listed("elementwise join", elementwise.Elementwise),
    Listed("planned tables", _Guide),
    Listed("branching", _OnlyForCases),
]
_FOR_PLANS = [Listed("planned tables", PlannedTables), Listed("branching", _OnlyForProjections)]


@contextmanager
def forcing(way):
    """Make small formulas take the ways that only large ones would."""
    with ExitStack() as stack:
        if way != "default":
            eager = [form._replace(price=_at_once(form.price)) for form in forms.FORMS]
            stack.enter_context(patch.object(forms, "FORMS", eager))
            stack.enter_context(patch.object(solver, "METHODS", METHODS[1:]))
        if way == "lean":
            stack.enter_context(patch.multiple(recordings, _race=_lean_one, _FIRST_TRY=2))
            stack.enter_context(patch.multiple(diagrams, MOST_OTHERS=1, _LEAST_BINARY=0))
        if way in ("blocks", "switches"):
            stack.enter_context(patch.object(solver, "METHODS", _FOR_BLOCKS))
        if way == "switches":
            stated = [form for form in forms.FORMS if form.is_for_constraints]
            stack.enter_context(patch.object(forms, "FORMS", stated))
            stack.enter_context(patch.object(elementwise, "plain_network", _with_switches))
        if way in ("walks", "plans"):
            stack.enter_context(patch.object(walk, "_WORTH_A_BLOCK", 0))
            stack.enter_context(patch.object(shapes.Shape, "__init__", _in_small_groups))
        if way == "plans":
            stack.enter_context(patch.object(solver, "METHODS", _FOR_PLANS))
        if way in ("tables", "walks"):
            gauss = [form for form in forms.FORMS if form.name == "Gauss"]
            tables = [each for each in METHODS if each.name == "tables"]
            stack.enter_context(patch.object(forms, "FORMS", gauss))
            stack.enter_context(patch.object(solver, "METHODS", tables))
            stack.enter_context(patch.multiple(recordings, _race=_lean_one, _FIRST_TRY=2))
        yield


def _in_small_groups(shape, *arguments, make=shapes.Shape.__init__):
    make(shape, *arguments)
    shape.group_size = 2


def _with_switches(problem):
    if problem.costs is not None:  # a minimum cannot be subtracted
        return networks.plain_network(problem)
    found = networks.networks_of_parities(problem, lambda _: False, Limits())
    found = found or networks.networks_with_switches(problem, Limits())
    return found[0] if found else networks.plain_network(problem)


def _at_once(price):
    return lambda problem: 0 if price(problem) < math.inf else math.inf


def _lean_one(full, lean, patience):
    full.close()
    lean.advance(2**62)
    return lean


WAYS = ("default", "lean", "blocks", "rules", "tables", "switches", "walks", "plans")


def random_formula(rng):
    """An expression over x1, x2, ..., and all its models."""
    count = rng.randint(1, 7)
    variables = [ranksat.Variable(f"x{each}") for each in range(1, count + 1)]
    parts, tests = [variable | ~variable for variable in variables], []

    def expression(literal):
        return variables[abs(literal) - 1] if literal > 0 else ~variables[abs(literal) - 1]

    for clause in oracle.random_clauses(rng, count, rng.randint(0, count)):
        parts.append(ranksat.any_of(map(expression, clause)))
        tests.append(lambda model, clause=clause: not set(model).isdisjoint(clause))
    for _ in range(rng.choice((0, 0, 1, 2))):
        chosen = rng.sample(range(1, count + 1), rng.randint(1, count))
        terms = {rng.choice((1, -1)) * each: rng.choice((1, 1, 2, 5)) for each in chosen}
        bound, kind = rng.randint(0, sum(terms.values())), rng.randrange(4)
        items = {expression(literal): coefficient for literal, coefficient in terms.items()}
        if kind == 3:
            parts.append(ranksat.odd_of(list(items)))
            tests.append(lambda model, terms=terms: len(terms.keys() & model) % 2)
            continue
        parts.append((ranksat.at_least, ranksat.at_most, ranksat.exactly)[kind](bound, items))
        holds = (bound.__le__, bound.__ge__, bound.__eq__)[kind]
        tests.append(lambda model, t=terms, h=holds: h(sum(t.get(one, 0) for one in model)))
    models = [m for m in oracle.models(count, []) if all(test(m) for test in tests)]
    return ranksat.all_of(parts), count, models


def importance(models, position, chance_of):
    """F(true) - F(false) is the sum over the models. `chance_of` takes their other literals."""
    return sum(
        chance_of(model[:position] + model[position + 1 :]) * (1 if model[position] > 0 else -1)
        for model in map(tuple, models)
    )


def close(found, expected, floor=0):
    return abs(Fraction(found) - expected) <= abs(expected) / 10**10 + floor


def is_distributed_as(samples, models, weights):
    """A chi-square test at the level 0.001, by the approximation of Wilson and Hilferty."""
    seen, total = Counter(map(tuple, samples)), oracle.total_weight(models, weights)
    expected = {tuple(m): len(samples) * oracle.total_weight([m], weights) / total for m in models}
    statistic = sum((seen[model] - count) ** 2 / count for model, count in expected.items())
    freedom = len(models) - 1
    bound = freedom * (1 - 2 / (9 * freedom) + 3.09 * (2 / (9 * freedom)) ** 0.5) ** 3
    return seen.keys() <= expected.keys() and statistic < bound


def check_queries(seed):
    rng = random.Random(seed)
    expression, count, models = random_formula(rng)
    shown = list(range(1, count + 1))
    if rng.random() < 0.3:
        shown = sorted(rng.sample(shown, rng.randint(1, count)))
    models = sorted({tuple(model[each - 1] for each in shown) for model in models})
    least = rng.choice((0, 0, 1, -3))
    weights = oracle.random_weights(rng, count, least) if rng.random() < 0.7 else {}
    weights = {literal: weight for literal, weight in weights.items() if abs(literal) in shown}
    with forcing(WAYS[seed % len(WAYS)]):
        options = {"projection": shown, "engine": "rank", "threads": 1}
        assert ranksat.count(expression, **options) == len(models), seed
        total = ranksat.count(expression, weights=weights, **options)
        assert close(total, oracle.total_weight(models, weights)), seed
        circuit = ranksat.compile(expression, **options)
        if rng.random() < 0.5:
            circuit = pickle.loads(pickle.dumps(circuit))
        assumed = [rng.choice((1, -1)) * each for each in rng.choices(shown, k=rng.randint(0, 2))]
        models = [list(model) for model in models if set(assumed) <= set(model)]
        check_circuit(circuit, shown, models, assumed, weights, seed)


def check_circuit(circuit, shown, models, assumed, weights, seed):
    """What compiles again for all variables comes late, as other queries would then use that."""
    _check_counts(circuit, shown, models, assumed, weights, seed)
    _check_importance(circuit, shown, models, assumed, weights, seed)
    if min(weights.values(), default=0) >= 0:
        _check_walks(circuit, models, assumed, weights, seed)
    sizes = [sum(literal > 0 for literal in model) for model in models]
    assert circuit.count_by_size(assumed) == list(map(sizes.count, range(len(shown) + 1))), seed


def _check_counts(circuit, shown, models, assumed, weights, seed):
    total = oracle.total_weight(models, weights)
    assert circuit.count(assumed) == len(models), seed
    assert circuit.count(assumed, weights=weights, exact=True) == total, seed
    assert close(circuit.count(assumed, weights=weights), total), seed
    if total:
        weighed = [(model, oracle.total_weight([model], weights)) for model in models]
        shares = {
            each: Fraction(sum(weight for model, weight in weighed if each in model)) / total
            for each in shown
        }
        assert circuit.marginals(assumed, weights=weights, exact=True) == shares, seed
        for each, share in circuit.marginals(assumed, weights=weights).items():
            assert close(share, shares[each]) and (share in (0, 1)) == (shares[each] in (0, 1)), (
                seed
            )


def _check_importance(circuit, shown, models, assumed, weights, seed):
    @cache
    def by_weights(rest):
        if not rest:
            return Fraction(1)
        own, other = weights.get(rest[-1], 1), weights.get(-rest[-1], 1)
        return by_weights(rest[:-1]) * Fraction(own, own + other)

    def by_order(rest):
        true = sum(literal > 0 for literal in rest)
        return Fraction(1, len(shown) * math.comb(len(rest), true))

    measures = {"banzhaf": lambda rest: Fraction(1, 2 ** len(rest))}
    if all(weight + weights[-one] for one, weight in weights.items()):
        measures["birnbaum"] = by_weights
    measures["shapley"] = by_order
    for measure, chance_of in measures.items():
        expected = {each: importance(models, at, chance_of) for at, each in enumerate(shown)}
        assert circuit.importance(measure, assumed, weights=weights, exact=True) == expected, seed
        floor = Fraction(1, 10**12) if measure == "shapley" else 0
        found = circuit.importance(measure, assumed, weights=weights)
        assert all(close(found[each], expected[each], floor) for each in shown), seed


def _check_walks(circuit, models, assumed, weights, seed):
    assert sorted(circuit.models(assumed)) == sorted(models), seed
    if not models:
        return
    best = circuit.most_likely(assumed, weights=weights)
    most = max(oracle.total_weight([model], weights) for model in models)
    assert best in models and close(oracle.total_weight([best], weights), Fraction(most)), seed
    for model in circuit.sample(3, assumptions=assumed, weights=weights) if most else ():
        assert model in models and oracle.total_weight([model], weights), seed


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("formulas", type=int)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.formulas):
        check_queries(seed)
    print(f"{arguments.formulas} formulas, no disagreement", file=sys.stderr)


if __name__ == "__main__":
    main()
