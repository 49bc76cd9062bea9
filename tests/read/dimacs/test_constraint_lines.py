"""The lines of the DIMACS family that are no clauses."""

import io

import pytest

import ranksat
from ranksat._model.problem import unpacked


def read(text, **keywords):
    return ranksat.read(io.StringIO(text), **keywords)


def test_a_dnf_knows_its_complement():
    assert list(unpacked(read("p dnf 3 2\n1 2 0\n-3 0\n")._statement.complement)) == [[-1, -2], [3]]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p cnf 2 1\nx 1 3 0\n", 2, "above"),
        ("p cnf 2 2\nx 1 0 2 0\n", 2, "a 0 stands"),
        ("p cnf 2 2\n1\nx 1 2 0\n", 3, "no closing 0"),
        ("p knf 2 1\nk 0\n", 2, "k BOUND"),
        ("p knf 2 1\ng 1 0\n", 2, "g BOUND"),
        ("p knf 2 1\nk 1.5 1 2 0\n", 2, "whole number"),
        ("p wcnf 2 1 9\nx 9 1 0\n", 2, "need the header"),
        ("p dnf 2 1\nx 1 2 0\n", 2, "need the header"),
        ("p cnf 2 1\n1 2 <= 1\n", 2, "cnf\\+"),
        ("p cnf+ 2 1\n1 2 <= 1 0\n", 2, "no 0"),
        ("p cnf+ 3 1\n3\n1 2 <= 1\n", 3, "no closing 0"),
        ("p cnf+ 2 1\nw 2 1 <= 1\n", 2, "term"),
        ("p wcnf+ 2 1 9\n<= 1\n", 2, "weight"),
    ],
)
def test_bad_input_names_the_line_and_the_cause(text, line, cause):
    with pytest.raises(ranksat.InputError, match=f"^<StringIO>:{line}: .*{cause}"):
        ranksat.maxsat(io.StringIO(text))
