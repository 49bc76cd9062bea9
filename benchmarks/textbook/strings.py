"""Paths and strings."""

from collections import defaultdict
from itertools import pairwise, product
from random import Random
from typing import Any

from .family import COUNTS, EVERY, Plain, family
from .problem import Problem
from .semiring import Semiring


@family(40, 80, 160, tiny=4, spellings=EVERY)
def lattice_paths(problem: Problem, side: int, rng: Random) -> Plain:
    """Cross a square by steps right and down, some of which are closed, as a flow of one unit."""
    points = list(product(range(side), repeat=2))
    steps = {
        ((row, column), to): problem.variable()
        for row, column in points
        for to in ((row, column + 1), (row + 1, column))
        if max(to) < side and (row == 0 or column == side - 1 or rng.random() < 0.9)
    }
    flow = defaultdict(dict)
    for (at, to), step in steps.items():
        flow[at][step], flow[to][step] = 1, -1
    for point, terms in flow.items():
        problem.exactly((point == points[0]) - (point == points[-1]), terms)

    def plain(ring: Semiring) -> Any:
        ways = ring.table()
        ways[points[0]] = ring.one
        for (at, to), step in steps.items():
            ways[to] = ring.add(ways[to], ring.choose(step, ways[at]))
        return ways[points[-1]]

    return plain


@family(12500, 25000, 50000, tiny=20, costs=range(-99, 100))
def avoided_pattern(problem: Problem, length: int, rng: Random) -> Plain:
    """Bit strings in which a pattern of ten bits does not occur."""
    bits, pattern = problem.row(length), rng.choices((0, 1), k=10)
    for first in range(length - len(pattern) + 1):
        window = zip(bits[first : first + len(pattern)], pattern, strict=True)
        problem.clause(*(-bit if letter else bit for bit, letter in window))

    def plain(ring: Semiring) -> Any:
        def matched(text: list[int]) -> int:
            return max(k for k in range(len(text) + 1) if text[len(text) - k :] == pattern[:k])

        moves = [[matched([*pattern[:k], letter]) for letter in (0, 1)] for k in range(10)]
        ways = {0: ring.one}  # by how much of the pattern the string ends with
        for bit in bits:
            after = ring.table()
            for letter, values in enumerate((ways, ring.choose(bit, ways))):
                for state, value in values.items():
                    to = moves[state][letter]
                    after[to] = ring.add(after[to], value)
            after.pop(len(pattern), None)
            ways = after
        return ring.total(ways.values())

    return plain


@family(500, 1000, 2000, tiny=5, spellings=EVERY)
def automaton(problem: Problem, length: int, rng: Random) -> Plain:
    """Bit strings that a random automaton accepts. A variable for each time and state traces it."""
    states = range(16)
    moves = [(rng.choice(states), (state + 1) % len(states)) for state in states]
    bits, trace = problem.row(length), problem.grid(length + 1, len(states))
    problem.clause(trace[0][0])
    problem.clause(*trace[-1][::2])  # the even states accept
    for now in trace:
        problem.exactly(1, now)
    for bit, (now, then) in zip(bits, pairwise(trace), strict=True):
        for state, (on_zero, on_one) in enumerate(moves):
            problem.clause(-now[state], bit, then[on_zero])
            problem.clause(-now[state], -bit, then[on_one])

    def plain(ring: Semiring) -> Any:
        ways = {0: ring.choose(trace[0][0], ring.one)}
        for bit, then in zip(bits, trace[1:], strict=True):
            after = ring.table()
            for letter, values in enumerate((ways, ring.choose(bit, ways))):
                for state, value in values.items():
                    to = moves[state][letter]
                    after[to] = ring.add(after[to], value)
            ways = {state: ring.choose(then[state], value) for state, value in after.items()}
        return ring.total(value for state, value in ways.items() if state % 2 == 0)

    return plain


@family(250, 500, 1000, tiny=4)
def digit_sums(problem: Problem, length: int, rng: Random) -> Plain:
    """Decimal numbers, of four bits a digit, whose digits average 4."""
    digits, target = problem.grid(length, 4), 4 * length
    for _, two, four, eight in digits:
        problem.clause(-eight, -four)
        problem.clause(-eight, -two)
    problem.exactly(target, {bit: 1 << i for bits in digits for i, bit in enumerate(bits)})

    def plain(ring: Semiring) -> Any:
        ways = ring.start(target)
        for one, two, four, eight in digits:
            below_2 = ring.shifted(ways, 1, ring.choose(one, ways))
            below_4 = ring.shifted(below_2, 2, ring.choose(two, below_2))
            below_8 = ring.shifted(below_4, 4, ring.choose(four, below_4))
            ways = ring.shifted(below_8, 8, ring.choose(eight, below_2))
        return ways[target]

    return plain


@family(100, 200, 400, tiny=12, spellings=COUNTS)
def multiples(problem: Problem, length: int, rng: Random) -> Plain:
    """Binary numbers that 1,009 divides: the bits' remainders add up to a multiple of it."""
    modulus = 1009
    remainders = {bit: pow(2, i, modulus) for i, bit in enumerate(problem.row(length))}
    quotient = {bit: -modulus << i for i, bit in enumerate(problem.row(length.bit_length()))}
    problem.exactly(0, remainders | quotient)

    def plain(_: Semiring) -> int:
        ways = [1] + [0] * (modulus - 1)
        for step in remainders.values():
            ways = [ways[rest] + ways[rest - step] for rest in range(modulus)]
        return ways[0]

    return plain
