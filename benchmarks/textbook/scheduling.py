"""Jobs, rosters and budgets."""

from bisect import bisect_right
from collections import defaultdict
from random import Random
from typing import Any

from .family import EVERY, GAINS, Plain, family
from .problem import Problem
from .semiring import Semiring


@family(1500, 3000, 6000, tiny=15, costs=GAINS)
def intervals(problem: Problem, jobs: int, rng: Random) -> Plain:
    """Accept exactly a fifth of the jobs, no two of which overlap."""
    ends = sorted(rng.randrange(4 * jobs) for _ in range(jobs))
    starts = [end - rng.randint(1, 20) for end in ends]
    accepted, quota = problem.row(jobs), jobs // 5
    running = defaultdict(list)
    for job, start, end in zip(accepted, starts, ends, strict=True):
        for hour in range(start, end):
            running[hour].append(job)
    for hour in sorted(set(starts)):
        problem.at_most(1, running[hour])
    problem.exactly(quota, accepted)

    def plain(ring: Semiring) -> Any:
        ways = {0: ring.start(quota)}  # ways[i][k]: to accept k of the first i jobs
        for i, job in enumerate(accepted):
            before = ways[bisect_right(ends, starts[i])]
            ways[i + 1] = ring.shifted(ways[i], 1, ring.choose(job, before))
            ways.pop(i - 40, None)  # no job overlaps that many
        return ways[jobs][quota]

    return plain


@family(200, 400, 800, tiny=10, costs=GAINS)
def deadlines(problem: Problem, jobs: int, rng: Random) -> Plain:
    """Accept jobs that one machine finishes on time, taking the most urgent first."""
    hours = {job: rng.randint(1, 150) for job in problem.row(jobs)}
    due = dict(zip(hours, sorted(rng.randint(150, 40 * jobs) for _ in hours), strict=True))
    for job in hours:
        problem.at_most(due[job], {other: hours[other] for other in hours if other <= job})

    def plain(ring: Semiring) -> Any:
        ways = [ring.one]  # by the hours worked
        for job in hours:
            ways += [ring.zero] * (due[job] + 1 - len(ways))
            ways = ring.shifted(ways, hours[job], ring.choose(job, ways))
        return ring.total(ways)

    return plain


@family(12, 14, 16, tiny=4, costs=GAINS)
def rosters(problem: Problem, window: int, rng: Random) -> Plain:
    """In six windows' worth of days, work at most half of any window."""
    days, limit = problem.row(6 * window), window // 2
    for first in range(len(days) - window + 1):
        problem.at_most(limit, days[first : first + window])

    def plain(ring: Semiring) -> Any:
        add, recent = ring.add, (1 << window - 1) - 1
        ways = {0: ring.one}  # by the recent days worked, as bits
        for day in days:
            after = ring.table()
            for worked, value in ways.items():
                state = worked << 1 & recent
                after[state] = add(after[state], value)
            for worked, value in ring.choose(day, ways).items():
                if worked.bit_count() < limit:
                    state = worked << 1 & recent | 1
                    after[state] = add(after[state], value)
            ways = after
        return ring.total(ways.values())

    return plain


@family(20, 40, 80, tiny=9, costs=GAINS)
def two_budgets(problem: Problem, projects: int, rng: Random) -> Plain:
    """Fund projects within a budget of money and one of time."""
    money = {project: rng.randint(1, 30) for project in problem.row(projects)}
    time = {project: rng.randint(1, 30) for project in money}
    budget = 6 * projects
    problem.at_most(budget, money)
    problem.at_most(budget, time)

    def plain(ring: Semiring) -> Any:
        ways = [ring.start(budget)] + [[ring.zero] * (budget + 1)] * budget  # by money, then time
        for project in money:
            for spent in reversed(range(money[project], budget + 1)):
                funded = ring.choose(project, ways[spent - money[project]])
                ways[spent] = ring.shifted(ways[spent], time[project], funded)
        return ring.total(map(ring.total, ways))

    return plain


@family(20, 40, 80, tiny=5)
def three_machines(problem: Problem, jobs: int, rng: Random) -> Plain:
    """Give each job to one of three machines, so that all finish at nearly the same time."""
    hours = [rng.randint(1, 20) for _ in range(jobs)]
    placed, limit = problem.grid(jobs, 3), sum(hours) // 3 + 15
    for machines in placed:
        problem.exactly(1, machines)
    for machine in zip(*placed, strict=True):
        problem.at_most(limit, dict(zip(machine, hours, strict=True)))

    def plain(ring: Semiring) -> Any:
        ways = [ring.start(limit)] + [[ring.zero] * (limit + 1)] * limit  # by the first two loads
        for (first, second, third), length in zip(placed, hours, strict=True):
            for load in reversed(range(limit + 1)):
                row = ways[load]
                row = ring.shifted(ring.choose(third, row), length, ring.choose(second, row))
                if load >= length:
                    row = ring.shifted(row, 0, ring.choose(first, ways[load - length]))
                ways[load] = row
        least = sum(hours) - limit  # that the first two must take off the third
        return ring.total(ring.total(row[max(least - load, 0) :]) for load, row in enumerate(ways))

    return plain


@family(6, 7, 8, tiny=2, spellings=EVERY)
def reseating(problem: Problem, reach: int, rng: Random) -> Plain:
    """Everybody in a row takes another seat, at most `reach` places away."""
    row = range(5 * reach)
    moves = [{to: problem.variable() for to in row if 0 < abs(to - at) <= reach} for at in row]
    for seat in row:
        problem.exactly(1, moves[seat].values())
        problem.exactly(1, [options[seat] for options in moves if seat in options])

    def plain(ring: Semiring) -> Any:
        add = ring.add
        ways = {(1 << reach) - 1: ring.one}  # by the seats within reach that are taken, as bits
        for at, options in enumerate(moves):
            after = ring.table()
            for to, move in options.items():
                seat = 1 << to - at + reach
                for taken, value in ring.choose(move, ways).items():
                    if not taken & seat and (taken | seat) & 1:  # the leftmost has no later chance
                        state = (taken | seat) >> 1
                        after[state] = add(after[state], value)
            ways = after
        return ring.total(ways.values())

    return plain
