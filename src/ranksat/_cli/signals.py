"""Ctrl-C, SIGTERM and the time limit all stop a run in the same way, wherever it is."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager

from .._runtime.limits import Limits

# The alarm has no reason of its own: the limits already know how to name the time limit.
_REASONS = {signal.SIGINT: "interrupted", signal.SIGTERM: "terminated", signal.SIGALRM: None}
_LAST_WORDS_SECONDS = 1.5  # to print the status, if nobody reads it
_LONGEST_ALARM_SECONDS = 1e8  # some systems refuse a timer that is longer


class Stopper:
    """The first signal raises LimitError in the main thread, which then prints what it knows.

    If that takes too long, as when the output pipe is full, the process exits with `exit_code`.
    """

    def __init__(self, limits: Limits, exit_code: int) -> None:
        self._limits = limits
        self._exit_code = exit_code
        self._is_shielded = False
        self._has_fired = False
        for number in _REASONS:
            signal.signal(number, self._stop)
        if limits.timeout:
            seconds = min(limits.remaining() or 0, _LONGEST_ALARM_SECONDS)
            signal.setitimer(signal.ITIMER_REAL, seconds)

    def _stop(self, number: int, _: object) -> None:
        if self._has_fired:
            if number == signal.SIGALRM:
                os._exit(self._exit_code)
            return
        self._has_fired = True
        signal.setitimer(signal.ITIMER_REAL, _LAST_WORDS_SECONDS)
        self._limits.expire(_REASONS[signal.Signals(number)])
        if not self._is_shielded:
            self._limits.check()

    @contextmanager
    def shield(self) -> Iterator[None]:
        """Output inside is not cut in the middle. The next check stops the run instead."""
        self._is_shielded = True
        try:
            yield
        finally:
            self._is_shielded = False

    def finish(self) -> None:
        """The answer is known, so the time limit no longer applies to printing it."""
        self._is_shielded = True
        if not self._has_fired:
            signal.setitimer(signal.ITIMER_REAL, 0)
