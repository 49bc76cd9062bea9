"""Running a race to its end, with an outside solver and more workers as it drags on."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING

from .._limits import Cancelled, Limits
from .race import Race
from .run import Run
from .semirings import Value

if TYPE_CHECKING:
    from .outside import Outside

__all__ = ["Race", "finish"]

# The effort of one round, in units of about a nanosecond, from which each help is worth its price.
_HAND_OVER = 2**26
_OWN_THREADS = 2**28
_OTHER_WORKERS = 2**25


def finish(race: Race[Value], run: Run, threads: int, limits: Limits) -> Value | None:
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
