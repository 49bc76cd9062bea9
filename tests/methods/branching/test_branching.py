import itertools
import math
import random
import statistics

import formulas
import oracle
import pytest
import random_runs

import ranksat
from ranksat import _core
from ranksat._methods.branching.guess import Guess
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
        branching = _core.Branching(packed, [False] * variables, meter)
        for _ in range(6):  # consequences that tie a switch to any two other variables
            chosen = rng.randint(1, switches), *rng.sample(range(3, variables + 1), 2)
            lemma = [rng.choice((1, -1)) * each for each in chosen]
            if not oracle.count(variables, clauses + [[-literal] for literal in lemma]):
                branching.learn(lemma, meter)
        calculator = _core.Calculators([False] * variables).sum_naturals([], meter)
        branching.start(calculator, priorities, meter)
        branching.run(2**60, rng.choice((400, 2**30)), meter)
        assert calculator.result(0, meter) == oracle.count(variables, clauses), seed


def test_a_wide_formula_is_counted_by_branching():
    assert ranksat.count(formulas.pigeons(7, 9), engine="rank") == math.perm(9, 7)


def _started(variables, clauses, hidden=()):
    meter = Limits(available=2**40).meter()
    flags = [each in hidden for each in range(1, variables + 1)]
    branching = _core.Branching(_core.Clauses(variables, clauses), flags, meter)
    calculator = _core.Calculators([False] * variables).sum_naturals([], meter)
    branching.start(calculator, [0.0] * variables, meter)
    return branching, calculator, meter


def test_searches_agree_with_enumeration_under_conflicts_weights_and_projections():
    for seed in range(1, 60):
        random_runs.check_searches(seed)


def test_a_full_memo_keeps_within_its_quota_and_stays_of_use():
    steps = []
    for quota in (2**30, 2**16, 0):
        branching, calculator, meter = _started(56, formulas.pigeons(7, 8))
        while not branching.run(meter.work + 10**5, quota, meter):
            assert branching.bytes <= quota
        assert calculator.result(0, meter) == math.perm(8, 7)
        steps.append(branching.steps)
    assert steps[0] <= steps[1] < steps[2] / 4


def test_the_sat_solver_can_pause_in_a_component_of_hidden_variables():
    """Variable 57 switches off a clause without which the pigeons would fit."""
    first, *others = formulas.pigeons(8, 7)
    branching, calculator, meter = _started(57, [[57, *first], *others], range(1, 57))
    pauses = 0
    while not branching.run(meter.work + 10**4, 2**30, meter):
        pauses += 1
    assert (calculator.result(0, meter), branching.steps) == (1, 2)
    assert pauses > 100


def test_hidden_variables_of_one_sign_take_their_clauses_with_them():
    clauses = [[each, each % 30 + 1, 30 + each] for each in range(1, 31)]
    branching, calculator, meter = _started(60, clauses, range(31, 61))
    assert branching.run(2**60, 2**30, meter)
    assert (calculator.result(0, meter), branching.steps) == (2**30, 0)


def test_the_guess_of_the_end_is_of_the_right_size():
    branching, _, meter = _started(50, formulas.three_cnf(50, 130))
    guesses = []
    while not branching.run(meter.work + 10**6, 2**30, meter):
        guesses.append(meter.work + branching.remaining())
    assert meter.work / 3 < statistics.median(guesses) < 3 * meter.work


@pytest.mark.parametrize("helpers", [1, 3])
def test_helpers_share_the_branches_evenly_and_repeat_few(helpers):
    clauses = formulas.three_cnf(50, 130)
    alone, expected, meter = _started(50, clauses)
    alone.run(2**60, 2**30, meter)
    first, calculator, _ = _started(50, clauses)
    packed = formulas.packed(50, clauses)
    team = [first, *(_core.Branching(packed, [False] * 50, meter) for _ in range(helpers))]
    while not all(each.is_done for each in team):
        for idle, other in itertools.permutations(team, 2):
            if idle.is_done and not other.is_done:
                idle.help(other, meter)
        for each in team:
            each.run(meter.work + 10**5, 2**30, meter)
    assert max(each.steps for each in team) < 1.5 * alone.steps / len(team)
    for helper in team[1:]:
        first.gather(helper, meter)
    assert calculator.result(0, meter) == expected.result(0, meter)


def _guess_after(wholes):
    """With an estimate of the whole for each stretch."""
    guess = Guess()
    for whole in wholes:
        guess.note(2**24, whole - guess.spent - 2**24)
    return guess.remaining() / 2**24


def test_a_guess_ignores_outliers_and_distrusts_an_estimate_that_keeps_rising():
    assert _guess_after([100 * 2**24] * 4) == math.inf
    assert _guess_after([100 * 2**24, 100 * 2**24, 2**60] * 20) == 40
    assert _guess_after([(at + 2) * 2**24 for at in range(60)]) > 4 * 60
