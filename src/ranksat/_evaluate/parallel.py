"""Spreading the slices of one part over threads, or over someone else's workers."""

from __future__ import annotations

import time
from collections import Counter
from contextlib import ExitStack, suppress
from itertools import product

from .._decompose.plan import Plan
from .._decompose.tree import Tree
from .._limits import Cancelled, Limits
from .._read.formula import unpacked
from .._simplify.problem import Problem
from .branching import depths
from .cluster import Batch, own_threads
from .race import Race
from .run import Run
from .semirings import Value
from .slices import SETUP_PER_SIZE, add, choose_variables
from .worker import Job, TooCostly

_LEAST_GAIN = 1.2
_SLICES_PER_WORKER = 16
_CACHE_DEPTH = 8  # the variables to fix for the cache's sake alone; more were no faster
_CACHE_GAIN = 2  # how much faster a step is in a table that fits the processor's cache


def spread_tables(race: Race[Value], plan: Plan, run: Run, threads: int, limits: Limits) -> bool:
    """Finish a plan by slices, unless they repeat so much work that nothing is gained."""
    tree, tables, workers = plan.tree, plan.tables, run.workers.count if run.workers else threads
    is_large = tables.next_work > 2**23 or tables.largest > 2**18
    if workers == 1 and (tables.is_planned or not is_large):
        return False
    with limits.stage("decompose"):
        steps = tables.node_steps() if tables.is_planned else ()
        affordable = 8 * race.effort // (SETUP_PER_SIZE * race.problem.size) if is_large else 0
        depth = max(_depth(workers), min(affordable.bit_length() - 1, _CACHE_DEPTH))
        chosen = choose_variables(race.problem, tree, depth, limits, steps)

    def gain(count: int) -> float:
        """Slices differ in length, so with few of them some workers stand idle."""
        idling = 1 + (workers - 1) / (1 << count)
        caching = _CACHE_GAIN ** min(count / 5, 0.6 + count / 12.5) if is_large else 1
        return min(workers, 1 << count) * caching / chosen[count - 1][1] / idling

    count = max(range(1, len(chosen) + 1), key=gain, default=0)
    # Slices start afresh, so they also repeat what the plan has done.
    if not count or gain(count) * plan.remaining < _LEAST_GAIN * (plan.remaining + plan.spent):
        return False
    with ExitStack() as stack, limits.stage("evaluate"):
        variables = [variable for variable, _ in chosen[:count]]
        batch = _start(race, tree, True, variables, run, threads, limits, stack)
        # The forecast may be wrong, so each finished slice has to earn the time for more.
        start = time.monotonic()
        while not batch.is_done(limits):
            allowed = (3 + (100 + 200 * len(batch.outcomes)) / 2**count) * race.effort / 10**9
            if not run.workers and time.monotonic() - start > allowed:
                raise TooCostly
            batch.pause()
        return _collect(race, batch, chosen[count - 1][1], run, limits)


def spread_branching(race: Race[Value], run: Run, threads: int, limits: Limits) -> bool:
    """Branch on the workers. Meanwhile keep searching, and give up if tables become the way."""
    tree, workers = race.search.guide, run.workers.count if run.workers else threads
    assert tree is not None
    race.brancher = None
    variables = _first_branches(race.problem, tree)[: _depth(workers)]
    with ExitStack() as stack, limits.stage("evaluate"):
        batch = _start(race, tree, False, variables, run, threads, limits, stack)
        while not batch.is_done(limits):
            with suppress(Cancelled), limits.stage("decompose"):
                race.search.advance(race.effort, limits.until(lambda: batch.is_done(limits)))
            race.effort *= 2
            is_sure = race.search.is_near(8 * race.effort) and race.search.plans[0].is_bounded
            if is_sure and not batch.is_done(limits):
                return False
            batch.wait(limits, race.effort / 10**9)
        return _collect(race, batch, None, run, limits)


def _depth(workers: int) -> int:
    return (_SLICES_PER_WORKER * workers - 1).bit_length()


def _first_branches(problem: Problem, tree: Tree) -> list[int]:
    levels = tree.levels or depths(tree, problem.variables)
    frequency = Counter(abs(literal) for clause in unpacked(problem.clauses) for literal in clause)
    return sorted(frequency, key=lambda each: (levels[each - 1], -frequency[each]))


def _start(
    race: Race[Value],
    tree: Tree,
    is_tabular: bool,
    variables: list[int],
    run: Run,
    threads: int,
    limits: Limits,
    stack: ExitStack,
) -> Batch:
    workers = run.workers or stack.enter_context(own_threads(threads, limits))
    job = Job(
        race.problem, race.semiring, tree, is_tabular, run.options.memory, 1_000 * race.effort
    )
    cases = list(product(*((variable, -variable) for variable in variables)))
    return stack.enter_context(workers.start(job, cases, limits))


def _collect(
    race: Race[Value], batch: Batch, repeated_work: float | None, run: Run, limits: Limits
) -> bool:
    for _, (value, steps) in sorted(batch.outcomes.items()):
        race.value = add(race.semiring, race.value, value, limits)
        run.steps += steps
    run.slices, run.repeated_work = run.slices + len(batch.outcomes), repeated_work
    return True
