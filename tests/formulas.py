"""Formulas that several test files use."""

import random
from itertools import combinations

import oracle
from hypothesis import strategies as st

import ranksat
from ranksat import _core
from ranksat._decompose.measured import MeasuredTree
from ranksat._model.tree import Tree
from ranksat._runtime.limits import Limits


@st.composite
def small(draw, most_variables=5, most_clauses=6, longest=4):
    """The number of variables and the clauses, with tautologies, repeats and empty ones."""
    variables = draw(st.integers(1, most_variables))
    literal = st.integers(-variables, variables).filter(bool)
    lengths = st.sampled_from([0] + [1, 2, 2, 3, 3, 3, longest] * 3)
    clause = lengths.flatmap(lambda length: st.lists(literal, min_size=length, max_size=length))
    return variables, draw(st.lists(clause, max_size=most_clauses))


randoms = st.integers(0, 2**32).map(random.Random)


def decomposition(formula, tree):
    return ranksat.Decomposition(MeasuredTree(formula._statement, tree))


def random_tree(formula, rng):
    joins = oracle.random_joins(rng, formula.variables + len(formula.clauses))
    return decomposition(formula, Tree(joins))


def packed(variables, clauses):
    """Without repeats or tautologies, as a form gets them."""
    return _core.Clauses(variables, clauses).rewrite([], [], Limits().meter())[0]


def three_cnf(variables, clauses, seed=0):
    rng = random.Random(seed)
    return [
        [rng.choice((1, -1)) * each for each in rng.sample(range(1, variables + 1), 3)]
        for _ in range(clauses)
    ]


def hopeless():
    """Satisfiable, and far too wide for any counter."""
    return three_cnf(300, 700)


def pigeons(count, holes):
    """Each pigeon sits in exactly one hole, and no two share one."""
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(count)]
    lines = [*rows, *zip(*rows, strict=True)]
    return rows + [[-one, -other] for line in lines for one, other in combinations(line, 2)]


def dimacs(clauses):
    variables = max(abs(literal) for clause in clauses for literal in clause)
    body = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return f"p cnf {variables} {len(clauses)}\n{body}"
