"""Splitting numbers and sets."""

from itertools import combinations
from random import Random
from typing import Any

from .family import COUNTS, Plain, family
from .problem import Problem
from .semiring import Semiring


@family(250_000, 500_000, 1_000_000, tiny=23, spellings=COUNTS)
def coin_change(problem: Problem, amount: int, rng: Random) -> Plain:
    """Pay an amount in euro coins. The number of each coin is written in binary."""
    coins, worth = (1, 2, 5, 10, 20, 50, 100, 200), {}
    for coin in coins:
        bits = problem.row((amount // coin).bit_length())
        worth |= {bit: coin << i for i, bit in enumerate(bits)}
    problem.exactly(amount, worth)

    def plain(_: Semiring) -> int:
        ways = [1] + [0] * amount
        for coin in coins:
            for paid in range(coin, amount + 1):
                ways[paid] += ways[paid - coin]
        return ways[amount]

    return plain


@family(110, 220, 440, tiny=12)
def equal_sums(problem: Problem, numbers: int, rng: Random) -> Plain:
    """Split random numbers into two sets of the same sum."""
    sizes = {left: rng.randint(1, numbers) for left in problem.row(numbers)}
    sizes[1] += sum(sizes.values()) % 2
    half = sum(sizes.values()) // 2
    problem.exactly(0, sizes | {-left: -size for left, size in sizes.items()})

    return lambda ring: ring.subset_sums(sizes, half)[half]


@family(18, 36, 72, tiny=4)
def margins(problem: Problem, columns: int, rng: Random) -> Plain:
    """Matrices of four rows of 0 and 1, with the row and column sums of a random one."""
    matrix = problem.grid(columns, 4)
    model = [rng.sample(range(4), rng.randint(1, 3)) for _ in matrix]
    row_sums = [sum(row in ones for ones in model) for row in range(4)]
    for column, ones in zip(matrix, model, strict=True):
        problem.exactly(len(ones), column)
    for row, total in zip(zip(*matrix, strict=True), row_sums, strict=True):
        problem.exactly(total, row)

    def plain(ring: Semiring) -> Any:
        add = ring.add
        ways = {tuple(row_sums): ring.one}  # by what each row still needs
        for column, ones in zip(matrix, model, strict=True):
            after = ring.table()
            for rows in combinations(range(4), len(ones)):
                filled = ways
                for row in rows:
                    filled = ring.choose(column[row], filled)
                p, q, r, s = (int(row in rows) for row in range(4))
                for (a, b, c, d), value in filled.items():
                    if a >= p and b >= q and c >= r and d >= s:
                        state = a - p, b - q, c - r, d - s
                        after[state] = add(after[state], value)
            ways = after
        return ways[0, 0, 0, 0]

    return plain


@family(50, 100, 200, tiny=8, spellings=(*COUNTS, "weighted"))
def hidden_items(problem: Problem, items: int, rng: Random) -> Plain:
    """Sets of items that some set of eight hidden ones tops up to an exact weight."""
    shown = {item: rng.randint(1, 10 * items) for item in problem.row(items)}
    hidden = {item: rng.randint(1, 10 * items) for item in problem.row(8)}
    target = sum(shown.values()) // 2
    problem.exactly(target, shown | hidden)
    problem.shown = list(shown)

    def plain(ring: Semiring) -> Any:
        gaps = {0}
        for size in hidden.values():
            gaps |= {gap + size for gap in gaps}
        ways = ring.subset_sums(shown, target)
        return ring.total(ways[target - gap] for gap in gaps if gap <= target)

    return plain
