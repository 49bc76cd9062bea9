"""Systems whose parts fail. A true variable is a part that works."""

from itertools import pairwise
from random import Random
from typing import Any

from .family import COUNTS, Plain, family
from .problem import Problem
from .semiring import Semiring


@family(5000, 10000, 20000, tiny=20)
def relay_ring(problem: Problem, size: int, rng: Random) -> Plain:
    """Circular consecutive-k-out-of-n: a ring of relays works unless 12 in a row have failed."""
    relays, gap = problem.row(size), 12
    for last in range(size):
        problem.clause(*(relays[last - back] for back in range(gap)))

    def plain(ring: Semiring) -> Any:
        total = ring.zero
        for first in range(gap):  # the first relay that works
            ways = ring.choose(relays[first], ring.start(gap - 1))  # by the failures since the last
            for relay in relays[first + 1 :]:
                ways = [ring.choose(relay, ring.total(ways)), *ways[:-1]]
            total = ring.add(total, ring.total(ways[: gap - first]))
        return total

    return plain


@family(120, 240, 480, tiny=6)
def power_supply(problem: Problem, size: int, rng: Random) -> Plain:
    """Weighted k-out-of-n: generators meet a demand. Each three of them need their substation."""
    output = {generator: rng.randint(10, 300) for generator in problem.row(size)}
    groups = {problem.variable(): list(output)[first : first + 3] for first in range(0, size, 3)}
    for substation, generators in groups.items():
        for generator in generators:
            problem.clause(substation, -generator)
    demand = sum(output.values()) // 3
    problem.at_least(demand, output)

    def plain(ring: Semiring) -> Any:
        ways = ring.start(demand)  # by the supply, of which more than the demand is no better
        for substation, generators in groups.items():
            live = ring.choose(substation, ways)
            for generator in generators:
                step, running = output[generator], ring.choose(generator, live)
                live = ring.shifted(live, step, running)
                live[demand] = ring.add(live[demand], ring.total(running[-step:]))
            ways = ring.shifted(ways, 0, live)
        return ways[demand]

    return plain


@family(1000, 2000, 4000, tiny=4, spellings=(*COUNTS, "weighted"))
def ladder(problem: Problem, length: int, rng: Random) -> Plain:
    """The far corners of a ladder are cut apart: some hidden set of nodes has no link out of it."""
    links = problem.grid(length, 3)  # each section's upper rail, lower rail and closing rung
    problem.shown = [link for section in links for link in section]
    inside = problem.grid(length + 1, 2)
    problem.clause(inside[0][0])
    problem.clause(-inside[-1][1])
    for section, (near, far) in zip(links, pairwise(inside), strict=True):
        for link, (a, b) in zip(section, [*zip(near, far, strict=True), far], strict=True):
            problem.clause(-link, -a, b)
            problem.clause(-link, a, -b)

    def plain(ring: Semiring) -> Any:
        ways = {(True, False): ring.one}  # by whether the upper and the lower node are reached
        for upper, lower, rung in links:
            for link in upper, lower, rung:
                after = ring.table()
                for (up, down), value in ways.items():
                    working = (up or down, up or down) if link == rung else (up, down)
                    failed = (up and link != upper, down and link != lower)
                    after[working] = ring.add(after[working], ring.choose(link, value))
                    after[failed] = ring.add(after[failed], value)
                ways = after
        return ring.total(value for (_, down), value in ways.items() if not down)

    return plain


@family(10000, 20000, 40000, tiny=9)
def series_parallel(problem: Problem, size: int, rng: Random) -> Plain:
    """A system works that joins its parts two at a time, in series or in parallel."""
    parts, joins = problem.row(size), []
    loose = list(parts)
    while len(loose) > 1:
        first = rng.randrange(len(loose) - 1)
        a, b, whole = loose[first], loose.pop(), problem.variable()
        loose[first], sign = whole, rng.choice((1, -1))
        joins.append((whole, a, b, sign > 0))
        problem.clause(sign * whole, -sign * a, -sign * b)
        problem.clause(-sign * whole, sign * a)
        problem.clause(-sign * whole, sign * b)
    problem.clause(*loose)

    def plain(ring: Semiring) -> Any:
        add, multiply = ring.add, ring.multiply
        ways = {part: (ring.one, ring.choose(part, ring.one)) for part in parts}  # to fail, to work
        for whole, a, b, in_series in joins:
            (a_fails, a_works), (b_fails, b_works) = ways.pop(a), ways.pop(b)
            neither, both = multiply(a_fails, b_fails), multiply(a_works, b_works)
            one = add(multiply(a_fails, b_works), multiply(a_works, b_fails))
            fails, works = (add(neither, one), both) if in_series else (neither, add(one, both))
            ways[whole] = fails, ring.choose(whole, works)
        return ways[loose[0]][1]

    return plain
