import copy
import doctest
import operator
import pickle
import random
import subprocess
import sys
from fractions import Fraction
from functools import reduce
from itertools import product
from math import prod

import pytest
from pysat import formula as pysat

import ranksat
from ranksat import Variable, all_of, any_of, at_least, at_most, exactly, odd_of

sympy = pytest.importorskip("sympy")
boolalg = sympy.logic.boolalg

NAMES = "abcde"
ROWS = [dict(zip(NAMES, row, strict=True)) for row in product((False, True), repeat=len(NAMES))]
a, b, c, d = map(Variable, "abcd")

# Each builds an expression from three, and says what it makes of three truth values.
OPERATORS = [
    (lambda x, y, z: (x & y) | ~z, lambda x, y, z: (x and y) or not z),
    (lambda x, y, z: ~(x | y | z), lambda x, y, z: not (x or y or z)),
    (lambda x, y, z: x ^ ~(y ^ z), lambda x, y, z: x == (y ^ z)),
    (lambda x, y, z: x.implies(y & z), lambda x, y, z: not x or (y and z)),
    (lambda x, y, z: all_of([x, any_of([y, z, False])]), lambda x, y, z: x and (y or z)),
    (lambda x, y, z: odd_of([x, y, z, y, True]), lambda x, y, z: x == z),
    (lambda x, y, z: at_least(2, [x, y, z]), lambda x, y, z: x + y + z >= 2),
    (lambda x, y, z: ~at_most(1, [x, ~y, z, True]), lambda x, y, z: x or z or not y),
    (lambda x, y, z: ~exactly(2, [x, y, z]), lambda x, y, z: x + y + z != 2),
    (lambda x, y, z: x.implies(exactly(1, [x, y, z])), lambda x, y, z: not x or y + z == 0),
    (
        lambda x, y, z: at_most(4, {x | False: 4, y & True: 7, z ^ False: -3}),
        lambda x, y, z: 4 * x + 7 * y - 3 * z <= 4,
    ),
]


def random_parts(rng):
    """Expressions that share parts, each with its truth table."""
    parts = [(Variable(name), [row[name] for row in ROWS]) for name in NAMES]
    for _ in range(rng.randint(1, 7)):
        build, meaning = rng.choice(OPERATORS)
        chosen = [rng.choice(parts), rng.choice(parts), rng.choice(parts[-2:])]
        rng.shuffle(chosen)
        expressions, tables = zip(*chosen, strict=True)
        parts.append((build(*expressions), list(map(meaning, *tables))))
    return parts


def test_nested_expressions_agree_with_enumeration():
    every_variable = any_of([True, *map(Variable, NAMES)])
    chances = {name: Fraction(index + 1, 7) for index, name in enumerate(NAMES)}
    for seed in range(400):
        rng = random.Random(seed)
        parts = random_parts(rng)
        rule, table = parts[-1]
        models = [index for index, holds in enumerate(table) if holds]
        unmentioned = len(NAMES) - ranksat.Formula(rule).variables
        assert ranksat.count(rule, engine="rank") << unmentioned == len(models), rule
        total = sum(
            prod(chances[name] if ROWS[index][name] else 1 - chances[name] for name in NAMES)
            for index in models
        )
        assert ranksat.count(rule & every_variable, weights=chances, exact=True) == total, rule

        tables = dict(rng.sample(parts, 4))
        soft = {**{each: rng.randint(0, 9) for each in tables}, every_variable: 1}
        best = ranksat.maxsat(ranksat.Formula(rule), soft=soft, count_optima=True, engine="rank")
        costs = [sum(soft[each] for each in tables if not tables[each][row]) for row in models]
        assert (best is None) == (not models)
        if models:
            assert (best.cost, best.optima) == (min(costs), costs.count(min(costs))), rule
            assert len(best.model) == len(NAMES)
            assert sum(list(soft.values())[index] for index in best.falsified) == best.cost


def test_top_level_conjuncts_need_no_helper():
    rule = (a | b | ~c) & ~(a & d) & (a ^ b ^ c) & at_most(2, [a, b, c, d]) & a.implies(b & c)
    statement = ranksat.Formula(rule & d.implies(at_least(2, [a, b, c])))._statement
    assert (statement.clauses.variables, len(statement.clauses)) == (4, 4)
    assert len(statement.constraints) == 3


def test_shared_parts_are_encoded_once():
    rule = a
    for _ in range(200):
        rule = (rule | b) ^ (rule & c)
    twin = pickle.loads(pickle.dumps(rule))
    assert twin == rule and len(repr(rule)) < 3000
    one, both = (ranksat.Formula(each | d)._statement for each in (rule, rule & twin))
    assert one.clauses.variables == both.clauses.variables < 610


def test_depth_is_no_limit():
    rule = a
    for level in range(10_000):
        rule = rule | b if level % 2 else rule & c
    twin = copy.deepcopy(rule)
    assert {rule: 1}[twin] and repr(twin).endswith("...")
    assert ranksat.count(twin, assumptions=["a", "-b", "c"]) == 1
    chain = reduce(operator.or_, (Variable(f"v{each}") for each in range(10_000)))
    assert list(map(len, ranksat.Formula(chain).clauses)) == [10_000]


def test_variables_serve_wherever_names_do():
    rule = (a & b) | ~c
    assert ranksat.Formula(rule).names == {1: "a", 2: "b", 3: "c"}
    assert ranksat.count(rule, assumptions=[c, ~Variable("a")]) == 0
    assert ranksat.count(rule, weights={~c: 0.25}) == 1.75
    assert ranksat.count(rule, projection=[c, "a"]) == 3
    assert ranksat.maxsat(rule, soft={"c": 2, -1: 3, ~b: 1}).cost == 2
    assert ranksat.count(odd_of({a: 3, b: 2})) == 2
    assert repr(~(a | b) & at_most(1, {a: 2, c: 1})) == "~(a | b) & at_most(1, {a: 2, c: 1})"


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: Variable(3),
        lambda: all_of(a),
        lambda: all_of(pysat.Atom("x") | pysat.Atom("y")),
        lambda: any_of([1, 2]),
        lambda: any_of({a: 0}),
        lambda: at_most(1.5, [a]),
        lambda: at_most(1, {a: 0.5}),
        lambda: ranksat.count([a | b]),
        lambda: ranksat.count([pysat.PYSAT_TRUE]),
        lambda: ranksat.count(a, assumptions=[a | b]),
        lambda: ranksat.count(a, weights={b: 0.5}),
        lambda: ranksat.count(sympy.Symbol("x") > 0),
        lambda: ranksat.count(sympy.Symbol("x") + 1),
        lambda: ranksat.count(sympy.Symbol("x") | sympy.Symbol("x", real=True)),
        lambda: ranksat.count(pysat.Atom(1) | pysat.Atom("1")),
        lambda: ranksat.maxsat(a, soft={b: -1}),
        lambda: ranksat.maxsat([[1]], soft={b: 1}),
        lambda: ranksat.maxsat(ranksat.Formula([[1]], costs=[1]), soft={1: 1}),
        lambda: ranksat.Formula(a, variables=2),
        lambda: ranksat.Formula(a, costs=[1]),
    ],
)
def test_what_could_mislead_is_refused(misuse):
    with pytest.raises(ranksat.InputError):
        misuse()


def test_an_expression_has_no_truth_value():
    with pytest.raises(TypeError):
        bool(a)
    with pytest.raises(TypeError):
        a & 1


def test_pysat_expressions_range_over_their_own_atoms():
    x, y, z = map(pysat.Atom, "xyz")
    clausified = (x & y) | z
    clausified.clausify()
    cnfs = pysat.CNF(from_clauses=[[1, 2]]) & pysat.CNF(from_clauses=[[2, 3]])
    for rule, total in (
        (x & ~x, 0),
        (x | y, 3),
        (x ^ y, 2),
        (x ^ y ^ z, 4),
        (clausified, 5),
        (cnfs, 5),
        (x >> y, 3),
        (pysat.Equals(x, y, z), 2),
        (pysat.ITE(x, y, z) & x & y, 2),
        (x | pysat.PYSAT_TRUE, 2),
        (a & x, 1),
    ):
        assert ranksat.count(rule) == total
    assert ranksat.count(~pysat.Atom(2) & pysat.Atom(1), assumptions=[1, -2]) == 1
    with pytest.raises(ranksat.InputError, match="PySAT's number"):
        ranksat.count(pysat.CNF(from_clauses=list(clausified)) & x)


def test_sympy_expressions_agree_with_sympy():
    x, y, z = symbols = sympy.symbols("x y z")
    kinds = (boolalg.And, boolalg.Or, boolalg.Xor, boolalg.Equivalent, boolalg.ITE, boolalg.Xnor)
    for kind in (*kinds, boolalg.Nand, boolalg.Nor):
        rule = kind(x >> y, ~y, z)
        for row in product((False, True), repeat=3):
            assumed = [each if value else ~each for each, value in zip(symbols, row, strict=True)]
            holds = bool(rule.subs(dict(zip(symbols, row, strict=True))))
            assert ranksat.count(rule, assumptions=assumed) == holds
    assert (ranksat.count(sympy.true), ranksat.count(sympy.false)) == (1, 0)
    assert ranksat.count(any_of([sympy.Dummy("x"), sympy.Dummy("x")])) == 3


def test_neither_library_is_imported():
    script = (
        "import ranksat, sys; ranksat.count(ranksat.Variable('a'), engine='rank'); "
        "assert not {'sympy', 'pysat'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("page", ["docs/expressions.md", "docs/formats.md"])
def test_the_manuals_examples_are_right(root, page):
    outcome = doctest.testfile(str(root / page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed
