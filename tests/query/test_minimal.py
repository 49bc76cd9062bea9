"""Minimal models, against enumeration."""

import io
import json
import random
from itertools import islice, product

import formulas
import pytest
from hypothesis import given

import ranksat
from ranksat._query.minimal import search


def minimal_among(models):
    sets = set(map(frozenset, models))
    return sorted(sorted(each) for each in sets if not any(other < each for other in sets))


def subsets(items):
    for values in product((False, True), repeat=len(items)):
        yield {item for item, value in zip(items, values, strict=True) if value}


def satisfies(true, literal):
    return (abs(literal) in true) == (literal > 0)


def check(found, models, variables, by_name=False):
    expected = minimal_among(models)
    listed = list(found.models(by_name=by_name))
    assert sorted(map(sorted, listed)) == expected
    sizes = list(map(len, listed))
    assert sizes == sorted(sizes)
    assert found.count() == len(expected)
    assert found.count_by_size() == [sizes.count(size) for size in range(variables + 1)]


@given(formulas.small(8, 9), formulas.randoms)
def test_clauses_under_assumptions_and_a_projection(formula, rng):
    variables, clauses = formula
    numbers = range(1, variables + 1)
    assumed = [rng.choice((1, -1)) * rng.choice(numbers) for _ in range(rng.choice((0, 0, 1, 2)))]
    shown = rng.choice((numbers, rng.sample(numbers, rng.randint(1, variables))))
    required = [*clauses, *([each] for each in assumed)]
    models = [
        true.intersection(shown)
        for true in subsets(numbers)
        if all(any(satisfies(true, each) for each in clause) for clause in required)
    ]
    source = ranksat.Formula(clauses, variables=variables)
    check(ranksat.minimal(source, assumptions=assumed, projection=shown), models, len(shown))


def random_expression(rng, names, depth):
    """An expression, and its function of the set of true names."""
    if not depth or rng.random() < 0.15:
        name = rng.choice(names)
        return ranksat.Variable(name), lambda true: name in true
    drawn = [random_expression(rng, names, depth - 1) for _ in range(rng.randint(2, 3))]
    parts, functions = zip(*drawn, strict=True)
    expression, test = rng.choice(
        [
            *[(ranksat.all_of(parts), all), (ranksat.any_of(parts), any)] * 4,
            (~ranksat.all_of(parts), lambda values: not all(values)),
            (ranksat.odd_of(parts), lambda values: sum(values) % 2),
            (ranksat.at_least(2, parts), lambda values: sum(values) >= 2),
        ]
    )
    return expression, lambda true: test([function(true) for function in functions])


@pytest.mark.parametrize("way", ["either", "clause by clause"])
def test_expressions_with_helpers_and_constraints(way, monkeypatch):
    if way != "either":
        monkeypatch.setattr(search._Search, "_modular", lambda *_: None)
    for rng in map(random.Random, range(150)):
        expression, holds = random_expression(rng, "abcdefgh", rng.randint(1, 3))
        names = list(ranksat.compile(expression | ~expression).marginals(by_name=True))
        check(ranksat.minimal(expression), filter(holds, subsets(names)), len(names), by_name=True)


@given(formulas.small(7, 5))
def test_a_dnf(formula):
    variables, terms = formula
    body = "".join(" ".join(map(str, [*term, 0])) + "\n" for term in terms)
    models = [
        true
        for true in subsets(range(1, variables + 1))
        if any(all(satisfies(true, each) for each in term) for term in terms)
    ]
    text = io.StringIO(f"p dnf {variables} {len(terms)}\n{body}")
    check(ranksat.minimal(text), models, variables)


def test_they_are_counted_without_being_listed():
    """Each of 70 groups needs its first variable, or else both of the others."""
    groups = [[[first, first + 1], [first, first + 2]] for first in range(1, 210, 3)]
    found = ranksat.minimal([clause for group in groups for clause in group])
    assert found.count() == 2**70
    assert found.count_by_size()[69:73] == [0, 1, 70, 70 * 69 // 2]
    assert [len(model) for model in islice(found.models(), 3)] == [70, 71, 71]


def test_a_time_limit_ends_the_search():
    with pytest.raises(ranksat.LimitError):
        ranksat.minimal(formulas.hopeless(), timeout=0.2)


def test_the_commands_give_the_cut_sets(cli):
    counted = json.loads(
        cli("count", "examples/station.xml", "--minimal", "--by-size", "--json")[1]
    )
    assert (counted["count"], counted["sizes"][:4]) == ("5", ["0", "1", "4", "0"])
    listed = cli("models", "examples/station.xml", "--minimal", "-n", "1")[1]
    assert "c o true: [PumpA PumpB PumpC]\n" in listed and listed.count("v ") == 1
    assert cli("models", "examples/station.xml", "--minimal", "--most-likely")[0] == 2
    assert cli("count", "examples/station.xml", "--minimal", "--engine", "paper")[0] == 2
