"""Time and memory for one run, and the check that every long loop calls."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from . import _core
from ._errors import LimitError

GIB = 2**30
_PAGE = os.sysconf("SC_PAGE_SIZE")
_DEFAULT_SHARE = 0.8  # of the memory that the machine or container has free


class Cancelled(Exception):
    """The work is no longer wanted: someone else has the answer, or has failed."""


class Limits:
    """`memory` bounds how far the process grows beyond its size at the start of the run."""

    def __init__(
        self, timeout: float | None = None, memory: float | None = None, available: int = 0
    ) -> None:
        self.available = available or _available()
        self.timeout = timeout
        self._deadline = time.monotonic() + (timeout or float("inf"))
        self._reason = f"the time limit of {timeout or 0:g} s was reached"
        self.memory = int(min((memory or 2**30) * GIB, _DEFAULT_SHARE * self.available))
        self.sharers = 1
        self.must_repeat = True  # no choice may depend on the clock
        self.seconds: dict[str, float] = {}
        self.activity = ""  # what a progress display says
        self._baseline = resident()
        self._next_look = 0.0
        self._conditions: tuple[Callable[[], bool], ...] = ()
        self._root = self

    def check(self) -> None:
        """Raise LimitError when time is up, and MemoryError, which may be survived, for memory."""
        now = time.monotonic()
        if now > self._root._deadline:
            raise LimitError(self._root._reason)
        if any(condition() for condition in self._conditions):
            raise Cancelled
        if now > self._next_look:
            self._next_look = now + 0.005
            if self.spare() < 0:
                _core.release_free_memory()
                if self.spare() < 0:
                    raise MemoryError

    def expire(self, reason: str | None = None) -> None:
        """Make every check fail from now on."""
        self._deadline, self._reason = float("-inf"), reason or self._reason

    def meter(self) -> _core.Meter:
        return _core.Meter(self.check)

    def spare(self) -> int:
        return self.memory + self._baseline - resident()

    def remaining(self) -> float | None:
        return self.timeout and max(self._deadline - time.monotonic(), 1e-3)

    def until(self, condition: Callable[[], bool]) -> Limits:
        """The same limits, which also raise Cancelled once the condition holds."""
        narrower = Limits.__new__(Limits)
        vars(narrower).update(vars(self), _conditions=(*self._conditions, condition))
        return narrower

    def for_thread(self, is_cancelled: Callable[[], bool]) -> Limits:
        """Limits for a helper thread, whose time the calling thread's stage already counts."""
        helper = self.until(is_cancelled)
        helper.seconds = {}
        return helper

    def share(self, among: int) -> Limits:
        """Limits for one of several jobs that fill the memory at the same time."""
        shared = self.until(bool)
        shared.sharers = self.sharers * among
        return shared

    def allowance(self) -> int:
        """The memory that this job may still plan to use."""
        return max(self.spare(), 0) // self.sharers

    def report(self, activity: str) -> None:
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


def resident(process: int | None = None) -> int:
    """The bytes that this process, or another, holds in memory."""
    try:
        with open(f"/proc/{process or 'self'}/statm", "rb", buffering=0) as file:
            return int(file.read().split()[1]) * _PAGE
    except (OSError, IndexError):
        if process is not None:
            return 0
        import resource  # macOS has no /proc, and tells only the peak

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _available() -> int:
    sizes = [os.sysconf("SC_PHYS_PAGES") * _PAGE]
    for path, label, unit in (
        ("/proc/meminfo", b"MemAvailable:", 1024),
        ("/proc/self/limits", b"Max address space", 1),
        ("/proc/self/limits", b"Max data size", 1),
        *((path, b"", 1) for path in _container_limits()),
    ):
        with suppress(OSError, ValueError, IndexError), open(path, "rb") as file:
            sizes.append(int(file.read().split(label or None)[bool(label)].split()[0]) * unit)
    return min(sizes)


def _container_limits() -> Iterator[str]:
    """The files that may cap this process's control group, or one above it."""
    yield "/sys/fs/cgroup/memory/memory.limit_in_bytes"
    group = ""
    with suppress(OSError), open("/proc/self/cgroup", "rb") as file:
        group = os.fsdecode(file.read()).partition("0::")[2].strip()
    steps = group.rstrip("/").split("/")
    for depth in range(len(steps)):
        yield f"/sys/fs/cgroup{'/'.join(steps[: depth + 1])}/memory.max"
