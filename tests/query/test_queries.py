import json
import math
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import formulas
import pytest
import queries

import ranksat

CLAUSES = [[1, 2, 3, 4, 5], [-1, 4], [-2, -3, 5], [4, -5]]


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_every_query_agrees_with_enumeration_in_every_form_of_circuit(first):
    for seed in range(first, first + 100):
        queries.check_queries(seed)


def test_shapley_values_of_a_large_formula_match_their_closed_form():
    """Of the clause over 1..300 and the unit 301, whose quadrature has few nodes for its degree."""
    values = ranksat.compile([range(1, 301), [301]]).importance("shapley")
    assert abs(Fraction(values[1]) - Fraction(1, 300 * 301)) < 1e-12
    assert abs(sum(values.values()) - 1) < 1e-10


def test_a_tiny_importance_keeps_its_digits():
    value = ranksat.compile([range(1, 201)]).importance("banzhaf")[1]
    assert abs(Fraction(value) * 2**199 - 1) < 1e-10


def test_counts_by_size_are_binomials_for_one_clause():
    assert ranksat.compile([range(1, 91)]).count_by_size() == [
        0,
        *map(math.comb, [90] * 90, range(1, 91)),
    ]


def test_answers_come_by_name():
    a, b, c = map(ranksat.Variable, "abc")
    circuit = ranksat.compile((a & b) | ~c, weights={"a": 0.9, "b": 0.8, "c": 0.7})
    assert circuit.most_likely(by_name=True) == {"a": True, "b": True, "c": True}
    assert circuit.importance("birnbaum", by_name=True)["c"] == Decimal("-0.28")
    assert list(circuit.models(["c"], by_name=True)) == circuit.sample(
        assumptions=["c"], by_name=True
    )


def test_what_has_no_meaning_is_refused():
    circuit = ranksat.compile(CLAUSES, projection=[1, 2])
    for query, cause in (
        (lambda: circuit.count([3]), "not in the projection"),
        (lambda: circuit.importance("fame"), "choose one of"),
        (lambda: circuit.importance("birnbaum", weights={1: 1, -1: -1}), "add up to zero"),
        (lambda: circuit.most_likely(weights={1: -1}), "negative"),
        (lambda: circuit.most_likely([1, -1]), "no model"),
    ):
        with pytest.raises(ranksat.InputError, match=cause):
            query()


def test_the_command_line_ranks_and_draws_importance(cli, write, tmp_path):
    path = write("c 1 <b>&\np cnf 3 2\n1 2 0\n1 3 0\n")
    answer = json.loads(
        cli("importance", path, "--exact", "--json", "--draw", tmp_path / "bars.svg")[1]
    )
    assert list(answer["importance"].items()) == [("1", "3/4"), ("2", "1/4"), ("3", "1/4")]
    assert "<b>&" in [each.text for each in ElementTree.parse(tmp_path / "bars.svg").iter()]


def test_a_query_keeps_its_time_limit():
    circuit = ranksat.compile(formulas.three_cnf(3000, 600))
    with pytest.raises(ranksat.LimitError):
        circuit.importance("shapley", exact=True, timeout=0.2)
