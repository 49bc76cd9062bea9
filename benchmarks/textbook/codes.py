"""Linear codes. A column of a matrix is an integer, with a bit for each row."""

from random import Random
from typing import Any

from .family import COUNTS, Plain, family
from .problem import Problem
from .semiring import Semiring


def of_weight(problem: Problem, columns: list[int], checks: int, weight: int) -> Plain:
    """The words with `weight` ones that pass every check of a matrix."""
    syndromes = dict(zip(problem.row(len(columns)), columns, strict=True))
    for check in range(checks):
        problem.parity([bit for bit in syndromes if syndromes[bit] >> check & 1], is_odd=False)
    problem.exactly(weight, list(syndromes))

    def plain(ring: Semiring) -> Any:
        add, every = ring.add, range(1 << checks)
        ways = [ring.start(every[-1])] + [[ring.zero] * len(every)] * weight  # by ones, syndrome
        for bit, column in syndromes.items():
            for ones in range(weight, 0, -1):
                same, fewer = ways[ones], ring.choose(bit, ways[ones - 1])
                ways[ones] = [add(same[syndrome], fewer[syndrome ^ column]) for syndrome in every]
        return ways[weight][0]

    return plain


@family(10, 12, 14, tiny=3)
def codewords(problem: Problem, checks: int, rng: Random) -> Plain:
    """The words of a random code in which a quarter of the bits are ones."""
    columns = [rng.randrange(1, 1 << checks) for _ in range(4 * checks)]
    return of_weight(problem, columns, checks, weight=checks)


@family(150, 300, 600, tiny=18)
def crc_misses(problem: Problem, length: int, rng: Random) -> Plain:
    """The errors of six bits that the CRC x^12 + x^11 + x^3 + x^2 + x + 1 does not notice."""
    columns = [1]
    while len(columns) < length:
        doubled = columns[-1] << 1
        columns.append(doubled ^ 0x180F if doubled >> 12 else doubled)
    return of_weight(problem, columns, checks=12, weight=6)


@family(750, 1500, 3000, tiny=14, spellings=("weighted", "maxsat"))
def viterbi(problem: Problem, length: int, rng: Random) -> Plain:
    """The errors that explain what was received of a convolutional code with a memory of 10.

    Each bit of the message is sent, and with it the parity of some of the latest bits.
    """
    delays, memory = (0, 2, 3, 5, 6, 10), 10
    slips, check_slips = problem.row(length), problem.row(length)
    noise = {slip: rng.random() < 0.08 for slip in slips + check_slips}
    alarms = []
    for time, check_slip in enumerate(check_slips):
        checked = [check_slip] + [slips[time - delay] for delay in delays if delay <= time]
        alarms.append(sum(noise[slip] for slip in checked) % 2)
        problem.parity(checked, is_odd=alarms[-1])

    def plain(ring: Semiring) -> Any:
        taps, states = sum(1 << memory - delay for delay in delays), 1 << memory
        parities = [(window & taps).bit_count() % 2 for window in range(2 * states)]
        ways = ring.start(states - 1)  # by the latest errors, the oldest in the lowest bit
        for slip, check_slip, alarm in zip(slips, check_slips, alarms, strict=True):
            windows = ways + ring.choose(slip, ways)
            options = zip(windows, ring.choose(check_slip, windows), parities, strict=True)
            windows = [right if parity == alarm else wrong for right, wrong, parity in options]
            ways = list(map(ring.add, windows[::2], windows[1::2]))
        return ring.total(ways)

    return plain


@family(1000, 2000, 4000, tiny=10, spellings=(*COUNTS, "clauses"))
def syndromes(problem: Problem, checks: int, rng: Random) -> Plain:
    """The outcomes that checks of four hidden bits each can have together."""
    outcomes, bits = problem.row(checks), problem.row(checks)
    rows = [rng.sample(bits, 4) for _ in outcomes]
    for outcome, row in zip(outcomes, rows, strict=True):
        problem.parity([outcome, *row], is_odd=False)
    problem.shown = outcomes

    def plain(_: Semiring) -> int:
        basis = {}  # by the highest bit
        for row in rows:
            vector = sum(1 << bit - bits[0] for bit in row)
            while vector.bit_length() in basis:
                vector ^= basis[vector.bit_length()]
            if vector:
                basis[vector.bit_length()] = vector
        return 2 ** len(basis)

    return plain
