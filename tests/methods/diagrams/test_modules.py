"""Circuits, cut into modules, and the diagrams of those in every order."""

import random
from fractions import Fraction
from itertools import product
from math import prod

import pytest

from ranksat import _core
from ranksat._methods.diagrams import method, modular, modules
from ranksat._methods.diagrams.orders import Orders
from ranksat._methods.method import Task
from ranksat._model.gates import Gates
from ranksat._model.netlist import find_gates
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve.solver import solver_for
from ranksat._values.weighted import Exact

INPUTS = 9


def random_circuit(rng):
    """Its clauses, and its function. Most nodes are read only once, so there are many modules."""
    gates, definitions = Gates(INPUTS), {}
    unread = list(range(1, INPUTS + 1))
    rng.shuffle(unread)
    while len(unread) > 2:
        inputs = [unread.pop(rng.randrange(len(unread))) for _ in range(2)]
        others = set(range(1, gates.variables + 1)) - set(inputs)
        inputs += rng.sample(sorted(others), rng.choice((0, 0, 0, 1, 2)))
        inputs = [rng.choice((1, 1, -1)) * each for each in inputs]
        unread.append(gates.all_of(inputs))
        definitions[unread[-1]] = inputs
    required = [rng.choice((1, -1)) * each for each in unread[: rng.randint(1, 2)]]

    def holds(literals):
        true = set(literals)
        for gate, inputs in definitions.items():
            true.add(gate if true.issuperset(inputs) else -gate)
        return true.issuperset(required)

    return _core.Clauses(gates.variables, gates.clauses + [[each] for each in required]), holds


@pytest.mark.parametrize("seed", range(60))
def test_a_weighted_count_by_modules_is_that_of_enumeration(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(method, "MOST_OTHERS", 1)
    monkeypatch.setattr(modules, "_WIDEST", rng.choice((2, 1000)))
    monkeypatch.setattr(modular, "_WORK_PER_SIZE", rng.choice((2, 4000)))  # so that orders race
    clauses, holds = random_circuit(rng)
    literals = [(each, -each) for each in range(1, INPUTS + 1)]
    weights = {each: Fraction(rng.randint(2, 9)) for pair in literals for each in pair}
    expected = sum(prod(map(weights.get, each)) for each in product(*literals) if holds(each))
    run = Run(Options())
    diagrams = method.Diagrams(Task(Problem(clauses), Exact(weights), run, solver_for))
    assert (diagrams.finish(1, run.limits).value or 0) == expected


def test_independent_inputs_become_one_module():
    gates = Gates(6)
    shared = gates.all_of([1, 2])
    gates.add_clause([shared, 3, 4, 5])
    gates.add_clause([-shared, 3])
    found = modules.modules_of(
        find_gates(gates.clauses, lambda each: each > 6, Limits()), gates.variables, Limits()
    )
    inner = [
        sorted(map(abs, *each.gates.values())) for each in found.modules if len(each.gates) == 1
    ]
    assert [1, 2] in inner and [4, 5] in inner
    assert found.unused == [6]


def test_each_order_has_every_input_once():
    clauses, _ = random_circuit(random.Random(3))
    netlist = find_gates(
        [clauses[at] for at in range(len(clauses))], lambda each: each > INPUTS, Limits()
    )
    module = max(
        modules.modules_of(netlist, clauses.variables, Limits()).modules, key=lambda each: each.size
    )
    inputs = {abs(each) for read in module.gates.values() for each in read} - module.gates.keys()
    orders = [sorted(order(Limits())) for order in Orders(module).to_try()]
    assert orders == [sorted(inputs)] * 4
