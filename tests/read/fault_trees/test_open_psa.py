"""Fault trees in Open-PSA's format."""

import io
import json
import math
import random
from fractions import Fraction
from itertools import product

import pytest

import ranksat

CHANCES = {"a": "0.1", "b": "0.25", "c": "0.6", "d": "0.03"}
CONNECTIVES = [  # the start tag, the numbers of operands, and the function
    ("and", (1, 4), all),
    ("or", (1, 4), any),
    ("nand", (1, 3), lambda values: not all(values)),
    ("nor", (1, 3), lambda values: not any(values)),
    ("not", (1, 1), lambda values: not values[0]),
    ("xor", (1, 4), lambda values: sum(values) % 2 == 1),
    ("iff", (2, 2), lambda values: values[0] == values[1]),
    ("imply", (2, 2), lambda values: values[0] <= values[1]),
    ('atleast min="2"', (1, 5), lambda values: sum(values) >= 2),
    ('atleast min="3"', (3, 5), lambda values: sum(values) >= 3),
    ('cardinality min="0" max="1"', (1, 4), lambda values: sum(values) <= 1),
    ('cardinality min="2" max="3"', (2, 5), lambda values: 2 <= sum(values) <= 3),
]


def tag(start, *children):
    parts = (each if isinstance(each, str) else f'<float value="{each}"/>' for each in children)
    return f"<{start}>{''.join(parts)}</{start.split()[0]}>"


def events(names):
    return [f'<event name="{name}"/>' for name in names]


def define(kind, name, *body, role=""):
    return tag(f'define-{kind} name="{name}"' + (role and f' role="{role}"'), *body)


def model(*definitions):
    return io.StringIO(tag("opsa-mef", *definitions))


def one_event(expression, *others):
    return model(
        define("gate", "top", *events("a")), define("basic-event", "a", expression), *others
    )


def group(kind, *factors):
    members = tag("members", *(f'<basic-event name="{name}"/>' for name in "abc"))
    listed = tag(
        "factors", *(each if isinstance(each, str) else tag("factor", each) for each in factors)
    )
    body = members, tag("distribution", 0.1), listed
    top = define("gate", "top", tag("and", *events("abc")))
    return model(top, tag(f'define-CCF-group name="g" model="{kind}"', *body))


BASIC = [define("basic-event", name, float(chance)) for name, chance in CHANCES.items()]
TIME = "<system-mission-time/>"


def random_formula(rng, depth):
    if not depth or rng.random() < 0.2:
        name = rng.choice([*CHANCES, *CHANCES, "on", "unset"])
        return f'<event name="{name}"/>', lambda true: name in true or name == "on"
    start, sizes, function = rng.choice(CONNECTIVES)
    parts = [random_formula(rng, depth - 1) for _ in range(rng.randint(*sizes))]
    text = tag(start, *(part for part, _ in parts))
    return text, lambda true: function([holds(true) for _, holds in parts])


def test_random_trees_have_the_chance_that_enumeration_gives():
    houses = define("house-event", "on", '<constant value="true"/>'), define("house-event", "unset")
    states = [((name, Fraction(p)), ("", 1 - Fraction(p))) for name, p in CHANCES.items()]
    for rng in map(random.Random, range(150)):
        formula, holds = random_formula(rng, 3)
        expected = sum(
            math.prod(p for _, p in state) for state in product(*states) if holds(dict(state))
        )
        tree = model(define("gate", "top", formula), *BASIC, *houses)
        assert ranksat.count(tree, exact=True) == expected


def available_after_tests(rate, repair, stretches):
    available = math.exp(-rate * stretches[0])
    for length in stretches[1:]:
        works = math.exp(-rate * length)
        gain = (
            (works - math.exp(-repair * length)) / (repair - rate)
            if repair != rate
            else length * works
        )
        available = available * works + (1 - available) * repair * gain
    return available


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (tag("exponential", 1e-4, TIME), 1 - math.exp(-0.1)),
        (tag("exponential", 1e-90, 1), 1e-90),
        (tag("GLM", 0.1, 1e-4, 3e-4, TIME), 0.1 * math.exp(-0.4) + (1 - math.exp(-0.4)) / 4),
        (tag("Weibull", 1600, 2, 200, TIME), 1 - math.exp(-0.25)),
        (tag("Weibull", 1600, 2, 2000, TIME), 0),
        (tag("periodic-test", 1e-3, 300, 50, TIME), 1 - math.exp(-0.05)),
        (tag("periodic-test", 1e-3, 300, 100, TIME), 1 - math.exp(-0.3)),
        (tag("periodic-test", 1e-3, 300, 2000, TIME), 1 - math.exp(-1)),
        *(
            (
                tag("periodic-test", 1e-3, repair, 300, 50, TIME),
                1 - available_after_tests(1e-3, repair, [50, 300, 300, 300, 50]),
            )
            for repair in (0, 1e-4, 1e-3, 0.02)
        ),
        (tag("lognormal-deviate", 0.2, 3, 0.95), 0.2),
        (tag("lognormal-deviate", -3, 1), math.exp(-2.5)),
        (tag("mul", tag("gamma-deviate", 3, 0.1), tag("beta-deviate", 1, 3)), 0.075),
        (tag("histogram", 0, tag("bin", 0.2, 1), tag("bin", 0.6, 3)), 0.325),
        (tag("div", tag("sub", 9, 1, tag("mod", 7, 5)), 2, tag("pow", 2, 2)), 0.75),
        (tag("ite", tag("gt", TIME, 10), tag("sin", 1), tag("div", 1, 0)), math.sin(1)),
        (tag("switch", tag("case", '<bool value="false"/>', 0.1), 0.2), 0.2),
        (tag("neg", tag("neg", '<parameter name="a"/>')), 0.5),
        ("<abs>" * 3000 + '<float value=" 5E-1"/>' + "</abs>" * 3000, 0.5),
    ],
    ids=lambda value: str(value)[:20],
)
def test_expressions(expression, expected):
    tree = one_event(expression, define("parameter", "a", 0.5))
    assert float(ranksat.count(tree, mission_time=1000)) == pytest.approx(
        expected, rel=1e-10, abs=0
    )


def test_a_nearly_sure_failure_keeps_the_digits_of_its_complement():
    formula = ranksat.read(one_event(tag("exponential", 1, 50)))
    assert float(formula.weights[-1]) == pytest.approx(math.exp(-50), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("kind", "factors", "expected"),
    [
        ("beta-factor", [0.2], {"[a]": "0.08", "[a b c]": "0.02"}),
        ("MGL", [0.2, 0.5], {"[a]": "0.08", "[a c]": "0.005", "[a b c]": "0.01"}),
        ("MGL", [0.2], {"[a]": "0.08", "[b c]": "0.01"}),
        ("alpha-factor", [0.8, 0.15, 0.05], {"[c]": "0.064", "[a b]": "0.012", "[a b c]": "0.012"}),
        ("phi-factor", [0.7, 0.2, 0.1], {"[a]": "0.07", "[a b]": "0.02", "[a b c]": "0.01"}),
    ],
)
def test_common_causes_are_events(kind, factors, expected):
    formula = ranksat.read(group(kind, *factors))
    chances = {name: formula.weights[variable] for variable, name in formula.names.items()}
    assert {name: chances[name] for name in expected} == {
        n: Fraction(p) for n, p in expected.items()
    }
    assert len(chances) == sum(math.comb(3, len(name.split())) for name in expected)


def test_a_name_is_sought_in_its_own_container_and_then_in_public():
    inner = define("component", "inner", define("gate", "g", *events("a")))
    east = define("fault-tree", "east", define("basic-event", "a", 0.5), inner, role="private")
    top = define("gate", "top", tag("and", *events(["east.a", "east.inner.g"])))
    formula = ranksat.read(model(top, east, *BASIC))
    assert sorted(formula.names.values()) == ["a", "east.a"]
    assert ranksat.count(formula, exact=True) == Fraction(1, 20)


def test_several_files_are_one_model(write, cli):
    gates = define("gate", "one", *events("a")), define("gate", "two", *events("b"))
    data = define("basic-event", "b", tag("div", TIME, 100)), define("event-tree", "storm")
    paths = write(model(*gates).read(), "gates"), write(model(*data).read(), "data")
    with pytest.warns(ranksat.InputWarning, match="data:1: event trees are passed over"):
        assert ranksat.count(paths, top="two", mission_time=50, exact=True) == Fraction(1, 2)
    output = cli("count", paths[0], "--top", "two", paths[1], "--mission-time", "25", "--json")[1]
    assert json.loads(output)["count"] == "2.5e-1"
    with pytest.raises(ranksat.InputError, match="only Open-PSA"):
        ranksat.read([paths[0], write("p cnf 1 0\n")])
    with pytest.raises(ranksat.InputError, match="needs an Open-PSA file"):
        ranksat.read(write("p cnf 1 0\n"), top="two")


def test_a_long_chain_of_gates_needs_no_recursion():
    chain = [define("gate", at, tag("not", *events([at + 1]))) for at in range(3001)]
    tree = model(*chain, define("basic-event", 3001, 0.25))
    assert ranksat.count(tree, exact=True) == Fraction(3, 4)


CYCLE = define("gate", "x", *events("y")), define("gate", "y", *events("x"))


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        (one_event(0.1, *CYCLE), "cycle: 'x', 'y', 'x'"),
        (one_event(0.1, define("gate", "other", *events("a"))), "--top: 'top', 'other'"),
        (one_event(0.1, define("house-event", "a")), "'a' is defined twice"),
        (one_event(0.1, "<define-substitution/>"), "substitutions"),
        (one_event(0.1, "<define-alignment/>"), "alignments"),
        (one_event(0.1, "<xi:include/>"), "XInclude"),
        (one_event(""), "'a' has no probability"),
        (one_event(1.5), "the probability of 'a' is 1.5"),
        (one_event('<float value="0,5"/>'), "decimal point"),
        (one_event('<float value="NaN"/>'), "not a number"),
        (one_event(tag("log", 0)), "<log> has no finite value"),
        (one_event(tag("exponential", -1, -1)), "must not be negative"),
        (one_event(tag("periodic-test", *[1] * 11)), "11 arguments"),
        (one_event("<extern-function/>"), "external functions"),
        (one_event('<system-mission-time unit="years"/>'), "units are not converted"),
        (one_event(p := '<parameter name="p"/>', define("parameter", "p", p)), "on itself"),
        (model(define("gate", "top", '<gate name="a"/>'), *BASIC), "it is a basic-event"),
        (model(define("gate", "top", *events("ab")), *BASIC), "holds 2 elements"),
        (model(define("gate", "top", tag("maybe", *events("a"))), *BASIC), "<maybe>"),
        (model(define("gate", "top", "<and/>")), "with operands"),
        (model(*BASIC), "no gate"),
        (group("phi-factor", 0.5, 0.1), "add up to 0.6"),
        (group("MGL", tag('factor level="3"', 0.1)), "level 2 has no factor"),
        (group("alpha-factor", 0.5, 0.1, 0.1, 0.1), "the level is 4"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_has_the_line_and_the_cause(tree, message):
    with pytest.raises(ranksat.InputError, match=f"^<StringIO>:1: .*{message}"):
        ranksat.count(tree)
