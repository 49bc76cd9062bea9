"""Elections and voting power."""

from math import ceil
from random import Random
from typing import Any

from .family import Plain, family
from .problem import Problem
from .semiring import Semiring


@family(250, 500, 1000, tiny=10)
def ballots(problem: Problem, voters: int, rng: Random) -> Plain:
    """Orders of votes in which a candidate never trails, but ends in a tie."""
    votes = problem.row(voters)
    for counted in range(1, voters):
        problem.at_least((counted + 1) // 2, votes[:counted])
    problem.exactly(voters // 2, votes)

    def plain(ring: Semiring) -> Any:
        ways = ring.start(voters // 2)  # by the lead
        for vote in votes:
            ways = ring.shifted([*ways[1:], ring.zero], 1, ring.choose(vote, ways))
        return ways[0]

    return plain


@family(125, 250, 500, tiny=10)
def swings(problem: Problem, holders: int, rng: Random) -> Plain:
    """Banzhaf's index: the coalitions that lose without the largest holder, and win with it."""
    largest = 5 * holders
    shares = {holder: largest // rng.randint(2, 40) + 1 for holder in problem.row(holders)}
    quota = (sum(shares.values()) + largest) // 2 + 1
    problem.at_most(quota - 1, shares)
    problem.at_least(quota - largest, shares)

    return lambda ring: ring.total(ring.subset_sums(shares, quota - 1)[-largest:])


@family(35, 70, 140, tiny=10)
def double_majority(problem: Problem, states: int, rng: Random) -> Plain:
    """Coalitions with 55% of the states and 65% of the people, as in the Council of the EU."""
    people = {state: rng.randint(1, 100) for state in problem.row(states)}
    everybody = sum(people.values())
    enough_states, enough_people = ceil(states * 55 / 100), ceil(everybody * 65 / 100)
    problem.at_least(enough_states, list(people))
    problem.at_least(enough_people, people)

    def plain(ring: Semiring) -> Any:
        # ways[k][p]: k states with p people are against. Too many of either are not kept.
        spare = everybody - enough_people
        ways = [ring.start(spare)] + [[ring.zero] * (spare + 1)] * (states - enough_states)
        for state, size in people.items():
            agreeing = [ring.choose(state, row) for row in ways]
            pairs = zip(agreeing[1:], ways[:-1], strict=True)
            ways = agreeing[:1] + [ring.shifted(row, size, fewer) for row, fewer in pairs]
        return ring.total(map(ring.total, ways))

    return plain


@family(40, 80, 160, tiny=3)
def districts(problem: Problem, size: int, rng: Random) -> Plain:
    """Win most of the districts, each by most of the votes that its delegates hold."""
    won = problem.row(size)
    delegates = [{vote: rng.randint(1, 5) for vote in problem.row(size)} for _ in won]
    for win, votes in zip(won, delegates, strict=True):
        total = sum(votes.values())
        problem.at_least(total // 2 + 1, votes | {-win: total})
        problem.at_most(total // 2, votes | {win: -total})
    problem.at_least(size // 2 + 1, won)

    def plain(ring: Semiring) -> Any:
        ways = ring.start(size)  # by the districts won
        for win, votes in zip(won, delegates, strict=True):
            total = sum(votes.values())
            results = ring.subset_sums(votes, total)
            losing = ring.total(results[: total // 2 + 1])
            winning = ring.choose(win, ring.total(results[total // 2 + 1 :]))
            lost = [ring.multiply(value, losing) for value in ways]
            ways = ring.shifted(lost, 1, [ring.multiply(value, winning) for value in ways])
        return ring.total(ways[size // 2 + 1 :])

    return plain


@family(15, 31, 61, tiny=5)
def condorcet(problem: Problem, voters: int, rng: Random) -> Plain:
    """Each voter ranks A, B and C, yet majorities prefer A to B, B to C and C to A."""
    rankings, majority = problem.grid(voters, 3), voters // 2 + 1
    for preferences in rankings:
        problem.clause(*preferences)
        problem.clause(*(-preference for preference in preferences))
    for contest in zip(*rankings, strict=True):
        problem.at_least(majority, contest)

    def plain(ring: Semiring) -> Any:
        add = ring.add
        ways = {(0, 0, 0): ring.one}  # by the votes against, in each contest
        for preferences in rankings:
            after = ring.table()
            for p, q, r in (0, 0, 1), (0, 1, 0), (1, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0):
                voted = ways
                for preference, is_against in zip(preferences, (p, q, r), strict=True):
                    voted = voted if is_against else ring.choose(preference, voted)
                for (a, b, c), value in voted.items():
                    if a + p < majority and b + q < majority and c + r < majority:
                        state = a + p, b + q, c + r
                        after[state] = add(after[state], value)
            ways = after
        return ring.total(ways.values())

    return plain
