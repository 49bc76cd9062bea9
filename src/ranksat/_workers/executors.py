"""Jobs on any `concurrent.futures.Executor`.

An executor cannot stop a call that has begun. So each item watches for a *stop file*, which the
caller creates to cancel the batch. That reaches all threads and processes of this machine. On other
machines, an item that has begun runs to its end or to the time limit.
"""

import os
import pkgutil
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from .._runtime.limits import Limits
from . import remote
from .batch import Crew, Future

_LOOK_SECONDS = 0.01  # between two looks at the stop file or at a future
_ANSWER_SECONDS = 2  # for workers to stop, or to tell their version; both take milliseconds
_NO_TIME = 1e-3  # a time limit that is over at once, where zero would mean none


def executor_crew(executor: Any, memory: float | None) -> Crew:
    count = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
    return Crew(count, lambda job, limits: _Channel(executor, job, limits.remaining(), memory))


class _Channel:
    """The job goes with the first items, and again to a worker that asks for it."""

    def __init__(
        self, executor: Any, job: bytes, seconds: float | None, memory: float | None
    ) -> None:
        self._executor = executor
        self._job = job
        self._key = os.urandom(16).hex()
        self._stop_file = ""
        with suppress(OSError):  # there may be no folder to write to
            self._stop_file = os.path.join(tempfile.gettempdir(), f"ranksat-stop-{self._key}")
        deadline = None if seconds is None else time.time() + seconds
        self._setting = partial(_limits_on_worker, deadline, memory, self._stop_file)

    def submit(self, item: Any, with_job: bool) -> Future:
        request = remote.Request(self._key, item, self._setting)
        call = remote.call_for(request, self._job if with_job else None)
        future: Future = self._executor.submit(*call)
        return future

    def watch(self, limits: Limits) -> None:
        """An executor that breaks says so through its futures."""

    def check_versions(self, limits: Limits) -> None:
        future = self._executor.submit(pkgutil.resolve_name, remote.VERSION_NAME)
        if _end_soon([future]):
            remote.require_same_version("a worker", future.exception() or future.result())
        future.cancel()

    def stop(self, running: Sequence[Future]) -> None:
        if all(future.done() for future in running):
            return
        with suppress(OSError):
            open(self._stop_file, "a").close()
            if _end_soon(running):  # or else the empty file stays, for those yet to see it
                os.remove(self._stop_file)


def _end_soon(running: Sequence[Future]) -> bool:
    """Wait a little for these futures, and return whether all have ended."""
    end = time.monotonic() + _ANSWER_SECONDS
    while not all(future.done() for future in running):
        if time.monotonic() > end:
            return False
        time.sleep(_LOOK_SECONDS)
    return True


@contextmanager
def _limits_on_worker(
    deadline: float | None, memory: float | None, stop_file: str
) -> Iterator[Limits]:
    next_look = 0.0
    is_stopped = False

    def is_cancelled() -> bool:
        nonlocal next_look, is_stopped
        if not is_stopped and time.monotonic() >= next_look:
            next_look = time.monotonic() + _LOOK_SECONDS
            is_stopped = os.path.exists(stop_file)
        return is_stopped

    timeout = None if deadline is None else max(deadline - time.time(), _NO_TIME)
    yield Limits(timeout, memory).until(is_cancelled)
