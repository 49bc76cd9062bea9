"""The ways to refer to a variable."""

import io
import pickle

import numpy as np
import pytest
from pysat.formula import CNF, Atom
from sympy import Symbol

import ranksat
from ranksat import Variable

NAMES = (
    'c 1 leak\nc -1 dry\nc 1 wet\nc varname 2 pump\nc 3 "Seat heating"\nc 4 TLS bool\np cnf 4 0\n'
)
OPB = "+1 x1 +1 x2 >= 0 ;"
z = Variable("z")


def read(text):
    return ranksat.read(io.StringIO(text))


@pytest.mark.parametrize(
    ("text", "name", "literal"),
    [
        *((NAMES, *each) for each in [("leak", 1), ("wet", 1), ("dry", -1), ("-dry", 1)]),
        *((NAMES, *each) for each in [("pump", 2), ("Seat heating", 3), ('"Seat heating"', 3)]),
        *((NAMES, *each) for each in [("TLS", 4), (~Variable("dry"), 1)]),
        *((OPB, *each) for each in [("x2", 2), ("-x1", -1), ("~x1", -1)]),
    ],
    ids=lambda value: str(value)[:12],
)
def test_each_name_serves_also_in_a_saved_circuit(text, name, literal):
    formula = read(text)
    assert literal in ranksat.maxsat(formula, soft={name: 1, -literal: 0}).model
    circuit = pickle.loads(pickle.dumps(ranksat.compile(formula)))
    assert circuit.marginals([name])[abs(literal)] == (literal > 0)


def test_answers_show_one_name_without_quotes():
    assert read(NAMES).names == {1: "leak", 2: "pump", 3: "Seat heating", 4: "TLS bool"}


@pytest.mark.parametrize(
    ("formula", "name"),
    [
        (Variable("pump A") | Variable("valve"), ~Variable("pump")),
        (Variable("pump A") | Variable("valve"), "pump"),
        (ranksat.Formula([[1]], names={1: "pump A"}), "pump"),
        (ranksat.Formula(read(NAMES), names={1: "flood"}), "wet"),
        (read("c 1 leak\nc 1 wet\nc 2 wet\np cnf 2 0\n"), "wet"),
        (read(OPB), "x3"),
        (read(OPB), "1"),
        (z & Symbol("a"), Symbol("a", real=True)),
    ],
)
def test_a_name_that_is_not_surely_meant_is_refused(formula, name):
    circuit = ranksat.compile(formula)
    with pytest.raises(ranksat.InputError):
        ranksat.count(formula, assumptions=[name])
    with pytest.raises(ranksat.InputError):
        circuit.count(weights={name: 0.5})


@pytest.mark.parametrize(
    ("one", "other"),
    [(Symbol("a"), Symbol("a", real=True)), (Atom(1), Atom("1")), (Symbol("a"), Atom("a"))],
)
def test_two_variables_never_become_one(one, other):
    for misuse in (
        lambda: ranksat.count(z & one & ~other),
        lambda: ranksat.count(ranksat.all_of([one]) | ranksat.all_of([other])),
        lambda: ranksat.maxsat(z & one, soft={z & ~other: 1}),
        lambda: ranksat.maxsat(ranksat.Formula(one), soft={other: 1}),
        lambda: ranksat.maxsat(z, soft={z & one: 1, z & other: 2}),
        lambda: ranksat.count(Variable("a") | Variable("1"), assumptions=[one, ~other]),
    ):
        with pytest.raises(ranksat.InputError, match="two different variables"):
            misuse()
    assert ranksat.count(z & one & ~one) == 0


def test_an_atom_and_the_variable_of_a_cnf_that_has_its_number_are_refused():
    atom = Atom("numbered")
    atom.clausify()
    with pytest.raises(ranksat.InputError, match="PySAT's number"):
        ranksat.count(z & CNF(from_clauses=[[atom.name]]) & atom)


def test_a_model_by_name_can_be_passed_back():
    formula = ranksat.Formula([[1, 2], [-1, 3]], names={1: "a", 2: "-b"})
    circuit = ranksat.compile(formula)
    for model in circuit.models(by_name=True):
        assert circuit.count(model) == ranksat.count(formula, assumptions=model) == 1
        assert list(circuit.models(model, by_name=True)) == [model]
    assert ranksat.maxsat(formula, assumptions={Variable("a"): np.True_, -3: 1}).cost == 1
    for value in ("False", None, 0.5, 2):
        with pytest.raises(ranksat.InputError, match="True or False"):
            circuit.count({"a": value})
