import io
import random

import pytest

import ranksat
from ranksat._model.parities import clauses_of, row_of


def rank(rows):
    """Of integers, as vectors over GF(2)."""
    basis = []
    for row in rows:
        for each in basis:
            row = min(row, row ^ each)
        basis += [row] if row else []
    return len(basis)


@pytest.mark.parametrize(
    ("variables", "count", "hidden"), [(60, 30, 1), (60, 30, 12), (60, 30, 45), (400, 200, 90)]
)
def test_dense_parities_with_hidden_variables(variables, count, hidden):
    """The shown part of the models is an affine space, whose dimension follows from two ranks."""
    rng = random.Random(hidden)
    rows, model = [rng.getrandbits(variables) for _ in range(count)], rng.getrandbits(variables)
    text = f"p cnf {variables} {count}\n"
    for row in rows:
        literals = [at + 1 for at in range(variables) if row >> at & 1]
        literals[0] *= 1 if (row & model).bit_count() % 2 else -1
        text += f"x {' '.join(map(str, literals))} 0\n"
    shown = range(hidden + 1, variables + 1)
    dimension = len(shown) - rank(rows) + rank(row % 2**hidden for row in rows)
    assert ranksat.count(io.StringIO(text), projection=shown, engine="rank") == 2**dimension


@pytest.mark.parametrize("is_odd", [False, True])
def test_parities_are_recognised_in_shuffled_clauses(is_odd):
    """A Tseitin formula on a random graph of degree 4, which has no narrow tree."""
    rng, edges_at = random.Random(0), [[] for _ in range(150)]
    for edge in range(300):
        if edge % 150 == 0:
            cycle = rng.sample(range(150), 150)
        for end in (cycle[edge % 150], cycle[edge % 150 - 1]):
            edges_at[end].append(edge + 1)
    rows = [row_of(own) ^ (vertex > 0 or not is_odd) for vertex, own in enumerate(edges_at)]
    clauses = [clause for row in rows for clause in clauses_of(row)]
    rng.shuffle(clauses)
    assert ranksat.count(clauses, engine="rank") == (0 if is_odd else 2**151)
