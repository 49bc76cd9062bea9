"""Tilings, colourings and placements on a board."""

from collections import defaultdict
from itertools import product
from random import Random
from typing import Any

from .family import EVERY, Plain, family
from .problem import Problem
from .semiring import Semiring


def tiled(problem: Problem, width: int, length: int, shapes: list[str]) -> Plain:
    """Cover each cell of a strip once. A shape is drawn row by row, with a slash between rows."""
    starting = [[] for _ in range(width * length)]  # the tiles whose first cell is this one
    covering = [[] for _ in starting]
    for top, left, shape in product(range(length), range(width), shapes):
        rows = shape.split("/")
        if top + len(rows) <= length and left + len(rows[0]) <= width:
            cells = [
                (top + down) * width + left + right
                for down, row in enumerate(rows)
                for right, mark in enumerate(row)
                if mark == "#"
            ]
            tile = problem.variable()
            starting[cells[0]].append((tile, sum(1 << cell - cells[0] for cell in cells)))
            for cell in cells:
                covering[cell].append(tile)
    for tiles in covering:
        problem.exactly(1, tiles)

    def plain(ring: Semiring) -> Any:
        add = ring.add
        ways = {0: ring.one}  # by the cells from this one on that are covered, as bits
        for tiles in starting:
            after = ring.table()
            after.update({covered >> 1: value for covered, value in ways.items() if covered & 1})
            for tile, cells in tiles:
                for covered, value in ring.choose(tile, ways).items():
                    if not covered & cells:
                        state = (covered | cells) >> 1
                        after[state] = add(after[state], value)
            ways = after
        return ways[0]

    return plain


@family(11, 13, 15, tiny=3, spellings=EVERY)
def dominoes(problem: Problem, width: int, rng: Random) -> Plain:
    """Tile a strip, twice as long as wide, with dominoes."""
    return tiled(problem, width, 2 * width, ["##", "#/#"])


@family(9, 11, 13, tiny=2, spellings=EVERY)
def trominoes(problem: Problem, width: int, rng: Random) -> Plain:
    """Tile a strip, three times as long as wide, with L-shaped trominoes."""
    return tiled(problem, width, 3 * width, ["##/#.", "##/.#", "#./##", ".#/##"])


@family(8, 10, 12, tiny=3, spellings=EVERY)
def strip_colourings(problem: Problem, width: int, rng: Random) -> Plain:
    """Give each cell of a strip, twice as long as wide, one of three colours: not a neighbour's."""
    cells = problem.grid(2 * width * width, 3)
    for i, colours in enumerate(cells):
        problem.exactly(1, colours)
        neighbours = [i - 1] * (i % width > 0) + [i - width] * (i >= width)
        for j, colour in product(neighbours, range(3)):
            problem.clause(-colours[colour], -cells[j][colour])

    def plain(ring: Semiring) -> Any:
        add, oldest = ring.add, 2 * (width - 1)
        ways = {0: ring.one}  # by the last `width` colours, in two bits each; 0 is off the strip
        for i, colours in enumerate(cells):
            after, left = ring.table(), 3 if i % width else 0
            for colour, painted in enumerate(colours, 1):
                for last, value in ring.choose(painted, ways).items():
                    if last & 3 != colour and last >> oldest & left != colour:
                        state = last >> 2 | colour << oldest
                        after[state] = add(after[state], value)
            ways = after
        return ring.total(ways.values())

    return plain


@family(10, 11, 12, tiny=5, spellings=EVERY)
def queens(problem: Problem, side: int, rng: Random) -> Plain:
    """Put a queen in each row of a board, so that none attacks another."""
    board, lines = problem.grid(side, side), defaultdict(list)
    for row, column in product(range(side), repeat=2):
        for line in (("|", column), ("/", row + column), ("\\", row - column)):
            lines[line].append(board[row][column])
    for squares in board:
        problem.exactly(1, squares)
    for squares in lines.values():
        problem.at_most(1, squares)

    def plain(ring: Semiring) -> Any:
        def ways(row: int, down: int, left: int, right: int) -> Any:
            if row == side:
                return ring.one
            total, free = ring.zero, ~(down | left | right) & (1 << side) - 1
            while free:
                queen = free & -free
                free ^= queen
                below = ways(row + 1, down | queen, (left | queen) << 1, (right | queen) >> 1)
                total = ring.add(total, ring.choose(board[row][queen.bit_length() - 1], below))
            return total

        return ways(0, 0, 0, 0)

    return plain
