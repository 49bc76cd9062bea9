"""From a problem to its value: simplify, solve each part, and combine."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import _core
from .._errors import LimitError
from .._limits import Limits
from .._simplify.problem import Problem
from .._simplify.reduction import Reduction
from .._simplify.rules import Unsatisfiable, simplify
from .._threads import run_all
from .run import Run
from .semirings import Semiring, Value

if TYPE_CHECKING:
    from .._decompose.tree import Tree

# Work is in units of about a nanosecond.
_TRIFLE = 3_000_000  # less than it takes to load the tree builders
_THOROUGH_PER_LEAF = 4_000


def solve(
    problem: Problem, semiring: Semiring[Value], run: Run, tree: Tree | None = None
) -> Value | None:
    """With a tree, the problem is evaluated as it stands."""
    limits, threads = run.limits, run.options.cores
    if tree is not None and problem.leaves:
        from .escalation import finish
        from .race import Race

        race = Race(problem, semiring, run, threads, limits, tree)
        return race.value if race.try_tables(limits) else finish(race, run, limits)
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
    """A trifle needs no tree. Anything else gets a short race, the thorough rules, and the rest."""
    if 1_000 * problem.size < _TRIFLE:
        clauses, prices = problem.relaxed()
        priorities = [0.0] * problem.variables + [-1e9] * (clauses.variables - problem.variables)
        tracked, meter = semiring.tracked(clauses.variables), limits.meter()
        branching = _core.Branching(clauses, priorities, tracked, meter)
        branching.start((), meter)
        if branching.run(_TRIFLE, meter):
            run.steps += len(branching.circuit)
            return semiring.evaluate(branching.circuit, prices, limits)
    from .escalation import finish
    from .race import Race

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
    return finish(race, run, limits)


def _size(reduction: Reduction) -> int:
    return sum(part.problem.size for part in reduction.parts)
