"""Who answered, and the switch that leaves one out."""

import json
import re

import formulas
import pytest

from ranksat import _core
from ranksat._decompose.portfolio import Portfolio
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._simplify import forms
from ranksat._solve import solver

NAMES = {"quick rules", "paper", *(each.name for each in (*solver.METHODS, *forms.FORMS))}
CHAIN = formulas.dimacs([[each, each + 1] for each in range(1, 40)])
VOTE = f"p knf 200 1\nk 100 {' '.join(map(str, range(1, 201)))} 0\n"
PARITIES = "p cnf 6 2\nx 1 2 3 4 0\nx 3 4 5 6 0\n"


@pytest.mark.parametrize(
    ("words", "text", "expected"),
    [
        ("count", "p cnf 2 1\n1 0\n", "quick rules"),
        ("count", "p dnf 2 1\n1 -1 0\n", "quick rules"),
        ("count --engine paper", "p cnf 2 1\n1 2 0\n", "paper"),
        ("maxsat --engine paper", "h 1 2 0\n4 -1 0\n", "paper"),
        ("count", CHAIN, "branching"),
        ("count", VOTE, "tables"),
        ("count", PARITIES, "Gauss"),
        ("marginals", CHAIN, "branching"),
    ],
    ids=lambda each: each[:20],
)
def test_both_outputs_name_the_methods(cli, write, words, text, expected):
    command = *words.split(), write(text), "--threads", 1
    methods = json.loads(cli(*command, "--json")[1])["methods"]
    assert expected in methods and NAMES.issuperset(methods)
    assert re.findall("^c o methods: (.*)", cli(*command)[1], re.M) == [", ".join(methods)]


@pytest.mark.parametrize(
    ("text", "names"),
    [(CHAIN, "branching"), (CHAIN, "branching,elementwise join,tables"), (PARITIES, "Gauss")],
    ids=["one", "several", "form"],
)
def test_the_others_answer_for_what_is_left_out(cli, write, monkeypatch, text, names):
    command = "count", write(text), "--engine", "rank", "--threads", 1, "--json"
    usual = json.loads(cli(*command)[1])
    monkeypatch.setenv("RANKSAT_WITHOUT", names)
    other, left_out = json.loads(cli(*command)[1]), set(names.split(","))
    assert left_out.intersection(usual["methods"]) and left_out.isdisjoint(other["methods"])
    assert other["count"] == usual["count"] and NAMES.issuperset(other["methods"])


def test_a_tree_builder_can_be_left_out(monkeypatch):
    def builders():
        problem = Problem(_core.Clauses(12, formulas.three_cnf(12, 20)))
        portfolio = Portfolio(problem, 0)
        trees = (build(Limits()) for build in portfolio.due(2**24, False))
        return {tree.builder for tree in trees if tree}

    usual = builders()
    monkeypatch.setenv("RANKSAT_WITHOUT", "elimination")
    assert usual - builders() == {"minfill"}
