"""From a problem to its value: simplify, solve each part, and combine."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING

from .._decompose.tree import Tree
from .._errors import LimitError
from .._limits import Cancelled, Limits
from .._simplify.problem import Problem
from .._simplify.reduction import Reduction
from .._simplify.rules import Unsatisfiable, simplify
from .._threads import run_all
from .race import Race
from .run import Run
from .semirings import Semiring, Value

if TYPE_CHECKING:
    from .outside import Outside

# Efforts of one round, in units of about a nanosecond, from which each step is worth its price.
_THOROUGH_PER_LEAF = 4_000
_HAND_OVER = 2**26
_OWN_THREADS = 2**28
_OTHER_WORKERS = 2**25


def solve(
    problem: Problem, semiring: Semiring[Value], run: Run, tree: Tree | None = None
) -> Value | None:
    """With a tree, the problem is evaluated as it stands."""
    limits, threads = run.limits, run.options.cores
    if tree is not None and problem.leaves:
        return _finish(Race(problem, semiring, run, threads, limits, [tree]), run, threads, limits)
    limits.report("simplifying")
    with limits.stage("simplify"):
        reduction = simplify(problem, limits)
    return _solve_parts(reduction, semiring, run, threads, limits, is_final=False)


def _solve_parts(
    reduction: Reduction | None,
    semiring: Semiring[Value],
    run: Run,
    threads: int,
    limits: Limits,
    is_final: bool,
) -> Value | None:
    if reduction is None:
        return None
    parts, narrowed = reduction.parts, semiring.narrowed(reduction)
    # Parts run side by side unless one dominates, which then gets all the threads.
    sizes = [part.problem.size for part in parts]
    is_even = sum(sizes) > 1_000 and max(sizes) < 0.7 * sum(sizes) and run.workers is None
    lanes = min(threads, len(parts)) if is_even else 1

    def solve_part(index: int, limits: Limits) -> Value:
        problem = parts[index].problem
        value = _solve_part(problem, narrowed[index], run, threads // lanes, limits, is_final)
        if value is None:
            raise Unsatisfiable
        return value

    try:
        with limits.stage("evaluate"):
            values = run_all(solve_part, range(len(parts)), lanes, limits)
            return semiring.combine(reduction, values, limits)
    except Unsatisfiable:
        return None
    except (LimitError, MemoryError):
        semiring.salvage(reduction, narrowed)
        raise


def _solve_part(
    problem: Problem,
    semiring: Semiring[Value],
    run: Run,
    threads: int,
    limits: Limits,
    is_final: bool,
) -> Value | None:
    race = Race(problem, semiring, run, threads, limits)
    if not is_final:
        price = _THOROUGH_PER_LEAF * problem.leaves + 300 * problem.clauses.literals
        while race.effort <= max(price, race.search.least_effort) or race.search.is_near(8 * price):
            if race.advance(limits):
                return race.value
        with limits.stage("simplify"):
            reduction = semiring.simplify(problem, 4 * race.effort + 10 * price, limits)
        if reduction is None or _size(reduction) < 0.98 * problem.size:
            del race
            return _solve_parts(reduction, semiring, run, threads, limits, is_final=True)
    return _finish(race, run, threads, limits)


def _size(reduction: Reduction) -> int:
    return sum(part.problem.size for part in reduction.parts)


def _finish(race: Race[Value], run: Run, threads: int, limits: Limits) -> Value | None:
    """Run the race to its end, calling in an outside solver and more workers as it drags on."""
    outside: Outside | None = None
    may_hand_over, may_spread = run.options.engine == "auto", True
    run.unfinished = race.search
    with ExitStack() as stack:
        while True:
            is_near = race.search.is_near(60 * race.effort)
            if may_hand_over and race.effort >= _HAND_OVER and not is_near:
                from .outside import hand_over

                may_hand_over = False
                outside = hand_over(race.problem, race.semiring, limits, stack, threads > 1)
                threads = max(threads - (outside is not None), 1)
            own = limits.until(outside.has_answered) if outside else limits
            try:
                start = _OTHER_WORKERS if run.workers else _OWN_THREADS
                if may_spread and race.effort >= start and (run.workers or threads > 1):
                    from .parallel import spread

                    may_spread = False
                    if spread(race, run, threads, own):
                        return race.value
                if race.advance(own):
                    return race.value
                if outside:
                    outside.take_turn(own)
            except (Cancelled, MemoryError) as stop:
                if isinstance(stop, MemoryError) and outside:
                    race.search.plans, race.brancher = [], None
                    outside.wait(limits)
                if not (outside and outside.has_answered()):
                    raise
                run.engine = outside.name
                return race.semiring.from_outside(outside.reply, race.problem, limits)
