"""Time and memory for one run, and the check that every long loop calls."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .. import _core
from .errors import LimitError
from .machine import available_memory, resident

GIB = 2**30
_DEFAULT_SHARE = 0.8  # of the memory that the machine or container has free
_SECONDS_BETWEEN_LOOKS = 0.005  # at the size of the process, which takes a system call

# Work is counted in units of about a nanosecond, so that budgets repeat from run to run.
Ledger = _core.Ledger


class Cancelled(Exception):
    """The work is no longer wanted: someone else has the answer, or has failed."""


class Limits:
    """`memory` bounds how far the process grows beyond its size at the start of the run."""

    def __init__(
        self, timeout: float | None = None, memory: float | None = None, available: int = 0
    ) -> None:
        self.available = available or available_memory()
        self.timeout = timeout
        self._deadline = time.monotonic() + (timeout or float("inf"))
        self._reason = f"the time limit of {timeout or 0:g} s was reached"
        self.memory = int(_DEFAULT_SHARE * self.available)
        if memory is not None:
            self.memory = min(self.memory, int(memory * GIB))
        self.sharers = 1  # jobs that fill the memory at the same time
        self.must_repeat = True  # no choice may depend on the clock
        self.seconds: dict[str, float] = {}
        self.activity = ""  # what a progress display says
        self._baseline = resident()
        self._next_look = 0.0
        self._conditions: tuple[Callable[[], bool], ...] = ()
        self._ledgers: tuple[Ledger, ...] = ()
        self._root = self

    def check(self) -> None:
        """Raise LimitError when time is up, and MemoryError, which may be survived, for memory."""
        self.check_time()
        now = time.monotonic()
        if now > self._next_look:
            self._next_look = now + _SECONDS_BETWEEN_LOOKS
            if self.spare() < 0:
                _core.release_free_memory()
                if self.spare() < 0:
                    raise MemoryError

    def check_time(self) -> None:
        """Raise LimitError when time is up, and Cancelled when the work is no longer wanted."""
        if time.monotonic() > self._root._deadline:
            raise LimitError(self._root._reason)
        if self._conditions and any(condition() for condition in self._conditions):
            raise Cancelled

    def expire(self, reason: str | None = None) -> None:
        """Make every check fail from now on."""
        self._deadline, self._reason = float("-inf"), reason or self._reason

    def meter(self) -> _core.Meter:
        """What a loop of the core counts its work on, and calls `check` through.

        Its work enters the ledgers when the last reference to it is dropped.
        """
        return _core.Meter(self.check, self._ledgers)

    def spend(self, work: int) -> None:
        """Count work that Python did."""
        for ledger in self._ledgers:
            ledger.add(work)

    def metered(self) -> tuple[Limits, Ledger]:
        """The same limits, and a ledger of all the work that is done under them."""
        limits, ledger = self._copy(), Ledger()
        limits._ledgers = (*self._ledgers, ledger)
        return limits, ledger

    def spare(self) -> int:
        """The bytes by which the process may still grow."""
        return self.memory + self._baseline - resident()

    def remaining(self) -> float | None:
        """The seconds left, or None if there is no time limit."""
        if self.timeout is None:
            return None
        return max(self._deadline - time.monotonic(), 1e-3)

    def until(self, condition: Callable[[], bool]) -> Limits:
        """The same limits, which also raise Cancelled once the condition holds."""
        narrower = self._copy()
        narrower._conditions = (*self._conditions, condition)
        return narrower

    def _copy(self) -> Limits:
        copy = Limits.__new__(Limits)
        vars(copy).update(vars(self))
        return copy

    def for_thread(self, is_cancelled: Callable[[], bool]) -> Limits:
        """Limits for a helper thread, whose time the calling thread's stage already counts."""
        helper = self.until(is_cancelled)
        helper.seconds = {}
        return helper

    def share(self, among: int) -> Limits:
        """Limits for one of several jobs that fill the memory at the same time."""
        shared = self._copy()
        shared.sharers = self.sharers * among
        return shared

    def allowance(self) -> int:
        """The memory that this job may still plan to use."""
        return max(self.spare(), 0) // self.sharers

    def report(self, activity: str) -> None:
        """Say what the run is doing, for a progress display."""
        self._root.activity = activity

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Add the time inside to `seconds[name]`, less that of nested stages."""
        start, nested = time.perf_counter(), sum(self.seconds.values())
        try:
            yield
        finally:
            own = time.perf_counter() - start - (sum(self.seconds.values()) - nested)
            self.seconds[name] = self.seconds.get(name, 0.0) + own

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Turn a lack of memory that nothing survived into a LimitError."""
        try:
            yield
        except MemoryError:
            limit = f"the memory limit of {self.memory / GIB:.3g} GiB was reached"
            raise LimitError(limit) from None
