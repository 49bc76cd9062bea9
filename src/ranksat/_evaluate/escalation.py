"""Running a race to its end, with an outside solver and more workers as it drags on."""

from __future__ import annotations

import math
from contextlib import ExitStack
from typing import TYPE_CHECKING

from .._limits import Cancelled, Limits
from .race import Race
from .run import Run
from .semirings import Value

if TYPE_CHECKING:
    from .outside import Outside

# The effort of one round, in units of about a nanosecond, from which each help is worth its price.
_HAND_OVER = 2**26
_OWN_THREADS = 2**27
_OTHER_WORKERS = 2**25


def finish(race: Race[Value], run: Run, limits: Limits) -> Value | None:
    outside: Outside | None = None
    search = race.search
    may_hand_over, due = run.options.engine == "auto", {"tables": 0.0, "branching": 0.0}
    with ExitStack() as stack:
        while True:
            if may_hand_over and race.effort >= _HAND_OVER and not search.is_gaining:
                from .outside import hand_over

                may_hand_over = False
                outside = hand_over(race.problem, race.semiring, limits, stack, search.threads > 1)
                search.threads = max(search.threads - (outside is not None), 1)
            own = limits.until(outside.has_answered) if outside else limits
            try:
                if _spread(race, run, due, own):
                    return race.value
                if race.advance(own):
                    return race.value
                if outside:
                    outside.take_turn(own)
            except (Cancelled, MemoryError) as stop:
                if isinstance(stop, MemoryError) and outside:
                    search.plans, race.brancher = [], None
                    outside.wait(limits)
                if not (outside and outside.has_answered()):
                    raise
                run.engine = outside.name
                return race.semiring.from_outside(outside.reply, race.problem, limits)


def _spread(race: Race[Value], run: Run, due: dict[str, float], limits: Limits) -> bool:
    """Try slices: of the tables if those look like the way, and otherwise once of branching.

    `due` has the effort from which each may be tried again.
    """
    search, threads = race.search, race.search.threads
    if limits.must_repeat:
        return False
    if race.effort < (_OTHER_WORKERS if run.workers else _OWN_THREADS):
        return False
    from .parallel import spread_branching, spread_tables
    from .worker import TooCostly

    horizon = race.effort * (16 if race.brancher else 64)  # branching pauses while slices run
    try:
        if plan := search.in_reach(horizon):
            if race.effort >= due["tables"]:
                due["tables"] = 4 * race.effort
                return spread_tables(race, plan, run, threads, limits)
        elif race.brancher and not (search.is_gaining or race.has_bounds or due["branching"]):
            due["branching"] = math.inf
            if run.workers or threads > 2:  # one thread stays with the search
                return spread_branching(race, run, threads - 1, limits)
    except (MemoryError, TooCostly):  # the race goes on, and slices one at a time if it must
        race.value, search.is_gaining = None, False
    return False
