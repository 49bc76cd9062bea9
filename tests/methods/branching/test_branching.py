import math
import random

import formulas
import oracle

import ranksat
from ranksat import _core
from ranksat._runtime.limits import Limits


def test_the_memo_stays_sound_when_learned_clauses_cross_components():
    """Fails if entries survive a branch that ends at zero. Any priorities must do."""
    for seed in range(600):
        rng = random.Random(seed)
        switches, variables, meter = 2, 11, Limits(available=2**40).meter()
        clauses = [
            [
                rng.choice((1, -1)) * each
                for each in (*rng.sample(block, 2), *rng.sample((1, 2), tied))
            ]
            for block, tied in ((range(3, 7), 0), (range(3, 7), 1), (range(7, 12), 0))
            for _ in range(2)
        ]
        # One switch makes the second block unsatisfiable, in a way that propagation does not see.
        fatal = rng.choice((1, -1, 2, -2))
        clauses += [[fatal, one, other] for one in (7, -7) for other in (8, -8)]
        priorities = [1e3 * rng.random() + 900 * (each < switches) for each in range(variables)]
        packed = _core.Clauses(variables, clauses)
        branching = _core.Branching(packed, priorities, [False] * variables, [], meter)
        for _ in range(6):  # consequences that tie a switch to any two other variables
            chosen = rng.randint(1, switches), *rng.sample(range(3, variables + 1), 2)
            lemma = [rng.choice((1, -1)) * each for each in chosen]
            if not oracle.count(variables, clauses + [[-literal] for literal in lemma]):
                branching.learn(lemma, meter)
        branching.start([], meter)
        branching.run(2**60, meter)
        assert branching.circuit.sum_naturals([], meter) == oracle.count(variables, clauses), seed


def test_a_wide_formula_is_counted_by_branching():
    assert ranksat.count(formulas.pigeons(7, 9), engine="rank") == math.perm(9, 7)
