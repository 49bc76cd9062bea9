import random

import pytest

import ranksat
from ranksat._model.parities import clauses_of, row_of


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
