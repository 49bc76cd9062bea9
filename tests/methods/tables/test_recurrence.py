"""The recurrence at sizes that enumeration cannot reach, against a plain dynamic program.

Each formula has small groups of variables, which only one linear constraint ties together. The
tree takes them in a bad order, so that the tables grow as large, or the keys as long, as is wanted.
"""

import math
import operator
import random
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import pytest

from ranksat import _core
from ranksat._decompose.plan import Plan
from ranksat._methods.method import UNLIMITED, Task, Turn
from ranksat._methods.tables.sums import Sum
from ranksat._methods.tables.walk import Walk
from ranksat._model.problem import Problem, code_of
from ranksat._model.tree import Tree
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve.solver import solver_for
from ranksat._values.costs import Cheapest, Optima
from ranksat._values.counting import Counting
from ranksat._values.weighted import Exact, Rounded


class Grouped(NamedTuple):
    groups: list  # of each, its models
    clauses: list
    line: list  # the variables, as the tree takes them. A clause follows the last of its own
    bound: Sum | None = None
    parities: tuple = ()

    @property
    def literals(self):
        return [sign * each for each in range(1, len(self.line) + 1) for sign in (1, -1)]

    def plainly(self, value_of, add, times, one):
        """The textbook's program: a value for each partial sum."""
        terms, least, most, *_ = self.bound or Sum([], 0, 0)
        sizes, table = {literal: size for size, literal in terms}, {0: one}
        for models in self.groups:
            before, table = table, {}
            for model in models:
                size, own = sum(sizes.get(each, 0) for each in model), value_of(model)
                for reached, value in before.items():
                    if (reached := reached + size) <= most:
                        value = times(value, own)
                        table[reached] = add(table[reached], value) if reached in table else value
        return reduce(add, (value for reached, value in table.items() if reached >= least))

    def total(self, weights):
        def weight(model):
            return math.prod(weights.get(each, 1) for each in model)

        return self.plainly(weight, operator.add, operator.mul, 1)

    def optima(self, costs):
        def better(one, other):
            return (one[0], one[1] + other[1]) if one[0] == other[0] else min(one, other)

        def both(one, other):
            return one[0] + other[0], one[1] * other[1]

        return self.plainly(lambda model: (sum(map(costs.get, model)), 1), better, both, (0, 1))

    def allows(self, model):
        terms, least, most, *_ = self.bound or Sum([], 0, 0)
        is_in_range = least <= sum(size for size, literal in terms if literal in model) <= most
        return is_in_range and all(any(map(model.issuperset, own)) for own in self.groups)


class Walker:
    def __init__(self, formula, has_axis=False, has_plan=False, threads=1):
        self.formula, self._threads, self.run = formula, threads, Run(Options())
        limits, joins = self.run.limits, _line_joins(formula)
        self._problem = Problem(_core.Clauses(len(formula.line), formula.clauses))
        plan = None
        if has_plan:
            planned = Plan(self._problem, Tree(joins), limits)
            planned.advance(UNLIMITED, limits)
            plan = planned.tables
        sums = [Sum([(1, one) for one in each], 1, 1, True) for each in formula.parities]
        sums += [formula.bound] if formula.bound and not has_axis else []
        axis = formula.bound if has_axis else None
        self._shape = _core.Shape(
            self._problem.clauses, joins, plan, sums, axis, [], limits.meter()
        )

    def value(self, semiring, costs=None):
        prices = [costs[each] for each in sorted(costs or (), key=code_of)]
        walk = Walk(self._shape, prices, Task(self._problem, semiring, self.run, solver_for))
        return walk.advance(Turn(UNLIMITED, self._threads, self.run.limits)).value

    def check_count(self):
        assert self.value(Counting()) == self.formula.total({})

    def check_exact(self, weights):
        given = {literal: Fraction(each) for literal, each in weights.items()}
        assert self.value(Exact(given)) == self.formula.total(weights)

    def check_rounded(self, weights):
        found = self.value(Rounded({literal: Fraction(each) for literal, each in weights.items()}))
        assert found.is_accurate
        assert abs(Fraction(found.value) - self.formula.total(weights)) <= found.error

    def check_cheapest(self, costs):
        best = self.value(Cheapest(), costs)
        model = set(best.literals(len(self.formula.line)))
        assert self.formula.allows(model)
        assert best.cost == sum(map(costs.get, model)) == self.formula.optima(costs)[0]


def _line_joins(formula):
    variables, place = len(formula.line), {each: at for at, each in enumerate(formula.line)}
    leaves = [(place[each], each - 1) for each in formula.line]
    for leaf, clause in enumerate(formula.clauses, variables):
        leaves.append((max(place[abs(each)] for each in clause), leaf))
    first, *rest = (leaf for _, leaf in sorted(leaves))
    below = [first, *range(len(leaves), 2 * len(leaves) - 2)]
    return [node for pair in zip(below, rest, strict=True) for node in pair]


def pairs(count, free=0, is_apart=True):
    """Each pair has one clause. Free variables come first."""
    ends = [(free + each, free + count + each) for each in range(1, count + 1)]
    groups = [[[each], [-each]] for each in range(1, free + 1)]
    groups += [[[one, other], [one, -other], [-one, other]] for one, other in ends]
    line = [each for pair in ends for each in pair]
    line = [*range(1, free + 1), *(sorted(line) if is_apart else line)]
    return Grouped(groups, list(map(list, ends)), line)


def bounded(formula, rng, largest, least, most):
    """With a constraint on all variables, whose ends are these shares of its total."""
    terms = [(rng.randint(1, largest), rng.choice((1, -1)) * each) for each in formula.line]
    total = sum(size for size, _ in terms)
    return formula._replace(bound=Sum(terms, int(least * total), int(most * total)))


def drawn(formula, rng, least, most):
    return {literal: rng.randint(least, most) for literal in formula.literals}


@pytest.mark.parametrize(
    ("kind", "threads"),
    [
        ("keys", 2),
        ("plan", 3),
        ("field", 3),
        ("axis", 2),
        ("merging axis", 3),
        ("plan and field", 2),
        ("plan and axis", 3),
        ("plan and merging axis", 2),
    ],
)
def test_threads_share_a_large_table(kind, threads):
    rng = random.Random(kind)
    formula = pairs(19)
    if kind not in ("keys", "plan"):
        least, most = (0, 0.4) if "merging" in kind else (0.45, 0.55)
        formula = bounded(pairs(9, free=20), rng, 200, least, most)
    walker = Walker(formula, "axis" in kind, "plan" in kind, threads)
    walker.check_count()
    assert walker.run.steps > 10**6
    walker.check_rounded(drawn(formula, rng, 1, 99))
    walker.check_cheapest(drawn(formula, rng, 0, 99))


LAYOUTS = pytest.mark.parametrize(
    ("has_axis", "has_plan"), [(False, False), (True, False), (False, True), (True, True)]
)


@LAYOUTS
def test_numbers_of_many_limbs(has_axis, has_plan):
    rng = random.Random(1)
    formula = pairs(700, is_apart=False)
    formula = formula._replace(bound=Sum([(1, -each) for each in formula.line[::100]], 3, 9))
    walker = Walker(formula, has_axis, has_plan)
    walker.check_count()
    walker.check_exact(drawn(formula, rng, 0, 3) | dict.fromkeys(formula.line, 2))


@LAYOUTS
@pytest.mark.parametrize("bits", [31, 32, 63, 64, 65, 128, 300])
def test_weights_of_many_limbs(has_axis, has_plan, bits):
    """Weights just below a power of two make every carry."""
    rng = random.Random(bits)
    formula = bounded(pairs(4, free=12), rng, 9, 0.3, 0.6)
    walker = Walker(formula, has_axis, has_plan)
    walker.check_exact(drawn(formula, rng, 2**bits - 9, 2**bits - 1))
    walker.check_exact({each: rng.choice((1, 2**bits + 1, 2**bits)) for each in formula.literals})
    walker.check_exact(drawn(formula, rng, -(2**bits), 2**bits))


@pytest.mark.parametrize("has_axis", [False, True])
@pytest.mark.parametrize("count", [63, 64, 65, 140])
def test_keys_of_several_words(count, has_axis):
    """Each x implies its y, and has a parity with y and z. All x come first, and few are true."""
    rng = random.Random(count)
    triples = [(x, count + x, 2 * count + x) for x in range(1, count + 1)]
    formula = Grouped(
        [[[x, y, z], [-x, y, -z], [-x, -y, z]] for x, y, z in triples],
        [[-x, y] for x, y, _ in triples],
        [*range(1, count + 1), *(each for _, y, z in triples for each in (y, z))],
        Sum([(1, x) for x, _, _ in triples], 1, 2 if count < 100 else 1),
        tuple(triples),
    )
    walker, costs = Walker(formula, has_axis), drawn(formula, rng, 0, 3)
    walker.check_count()
    walker.check_rounded(drawn(formula, rng, 1, 9))
    walker.check_cheapest(costs)
    assert walker.value(Optima(), costs) == formula.optima(costs)


@LAYOUTS
@pytest.mark.parametrize("total", [2**14, 2**30 - 1, 2**30, 2**62 - 1, 2**62, 2**64 - 1])
def test_long_trails_and_large_costs(has_axis, has_plan, total):
    """No word holds the choices of 600 variables, and the larger the costs, the fewer it does."""
    rng = random.Random(total)
    formula = bounded(pairs(300, is_apart=False), rng, 3, 0, 1)
    formula = formula._replace(bound=Sum(formula.bound.terms[::20], 20, 28))
    costs = drawn(formula, rng, 0, total // len(formula.literals))
    costs[1] += total - sum(costs.values())
    costs[-1], costs[1] = (costs[1] + costs[-1]) // 2, (costs[1] + costs[-1] + 1) // 2
    walker = Walker(formula, has_axis, has_plan)
    walker.check_cheapest(costs)
    assert walker.value(Optima(), costs) == formula.optima(costs)
