"""Spreading the slices of one part over threads, or over someone else's workers."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from itertools import product
from typing import Generic, NamedTuple

from .. import _core
from .._decompose.tree import Tree
from .._limits import Limits
from .._options import Options
from .._simplify.problem import Problem
from .._threads import run_all
from .branching import Brancher
from .race import Race
from .run import Run
from .semirings import Recording, Semiring, Value
from .slices import add, choose_variables, sliced

_LEAST_GAIN = 1.2


class Job(NamedTuple, Generic[Value]):
    """All that a worker needs besides the literals of a slice."""

    problem: Problem
    semiring: Semiring[Value]
    trees: Sequence[Tree]  # the first guides branching
    seed: int
    memory: float | None


class Worker(Generic[Value]):
    """Solves slices one after another. What branching learns in one serves the next."""

    def __init__(self, job: Job[Value], brancher: Brancher[Value] | None = None) -> None:
        self._job, self._brancher = job, brancher

    def solve(self, fixed: Sequence[int], limits: Limits) -> tuple[Value | None, int]:
        """The slice's value, and the steps that it took."""
        job, run = self._job, Run(Options(engine="rank", seed=self._job.seed), limits)
        found = sliced(job.problem, job.trees, fixed, limits)
        if found is None:
            return None, 0
        race = Race(found[0], job.semiring, run, 1, limits, found[1])
        race.has_bounds = False
        if job.problem.hard():
            brancher, self._brancher = self._brancher, None  # an exception leaves it unfit
            race.brancher = brancher or Brancher(job.problem, job.semiring, job.trees[0], limits)
            race.brancher.start(fixed, limits)
        while not race.advance(limits):
            pass
        self._brancher = race.brancher
        return race.value, run.steps


def spread(race: Race[Value], run: Run, threads: int, limits: Limits) -> bool:
    """Finish the race by slices, unless they would repeat so much work that nothing is gained."""
    search, workers = race.search, run.workers.count if run.workers else threads
    is_tabular = search.is_near(2_000 * race.effort) or race.brancher is None
    tree = search.best if is_tabular else search.guide
    if tree is None or search.guide is None or search.is_near(6 * race.effort):
        return False
    if isinstance(race.semiring, Recording) or (race.has_bounds and not is_tabular):
        return False  # a seed must repeat its samples; bounds are proved for the whole part
    with limits.stage("decompose"):
        chosen = choose_variables(race.problem, tree, (8 * workers - 1).bit_length(), limits)

    def gain(count: int) -> float:
        """Slices differ in length, so with few of them some workers stand idle."""
        return min(workers, 1 << count) / chosen[count - 1][1] / (1 + workers / (4 << count))

    count = max(range(1, len(chosen) + 1), key=gain, default=0) if is_tabular else len(chosen)
    if not count or (is_tabular and gain(count) < _LEAST_GAIN):
        return False
    cases = list(product(*((variable, -variable) for variable, _ in chosen[:count])))
    trees = [search.guide] if tree is search.guide else [search.guide, tree]
    job = Job(race.problem, race.semiring, trees, run.options.seed, run.options.memory)
    idle = [Worker(job, race.brancher)]
    search.plans, race.brancher, search.overflow = [], None, (tree, 2 * tree.leaves - 2)
    _core.release_free_memory()
    run.slices, run.repeated_work = run.slices + len(cases), chosen[count - 1][1]
    lock, finished = threading.Lock(), []

    def solve(fixed: Sequence[int], limits: Limits) -> tuple[Value | None, int]:
        with lock:
            worker = idle.pop() if idle else Worker(job)
        outcome = worker.solve(fixed, limits.share(threads))
        idle.append(worker)
        finished.append(fixed)
        limits.report(f"{len(finished)} of {len(cases)} slices done")
        return outcome

    with limits.stage("evaluate"):
        if run.workers:
            outcomes = run.workers.solve(job, cases, limits)
        else:
            outcomes = run_all(solve, cases, threads, limits)
        for value, steps in outcomes:
            race.value = add(race.semiring, race.value, value, limits)
            run.steps += steps
    return True
