"""Jobs on a Dask cluster.

Dask itself waits for ever if no worker can take a task. So we ask the scheduler for its workers, at
the start and while a batch runs, and ask each new worker for its version of ranksat.
"""

import ctypes
import os
import pkgutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from .._runtime.errors import InputError, LimitError
from .._runtime.limits import GIB, Limits
from .._runtime.machine import resident
from . import remote
from .batch import Crew, Future, explained

# These keep the wait for any message about the cluster under ten seconds.
_CONNECT_SECONDS = 3
_NO_WORKER_SECONDS = 6  # enough for Dask to restart a worker that died
_SCHEDULER_SECONDS = 8  # for an answer from the scheduler, which may be busy
_VERSION_SECONDS = 2  # a worker that takes longer is checked by its first task instead
_WATCH_SECONDS = 1  # between two looks at the workers, while a batch runs
_RETRY_SECONDS = 0.1  # between two looks while there is no worker
_CLOSE_SECONDS = 0.5  # a scheduler that is gone must not delay the answer

# Shares of a worker's memory limit. By default, Dask pauses it at 0.8 and kills it at 0.95.
_FULLEST = 0.75
_LEAST_ROOM = 0.05  # what a job may use on a worker that is fuller than that already

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h
_USUAL_MMAP = 2**17  # where glibc starts
_HIGHEST_TRIM, _HIGHEST_MMAP = 2**26, 2**25  # as high as glibc would raise them by itself


def dask_crew(client: Any, memory: float | None, timeout: float | None = None) -> Crew:
    roster = _Roster(client)
    return Crew(
        roster.threads(Limits(timeout)), lambda job, _: _Channel(client, roster, job, memory)
    )


@contextmanager
def connect_to(address: str) -> Iterator[Any]:
    """A client of the scheduler at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask; install ranksat[cluster]") from None
    connector: Any = Client
    try:
        client = connector(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f"cannot reach a Dask scheduler at {address}; check the address") from None
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=_CLOSE_SECONDS)


class _Roster:
    """The workers of a cluster, which may come and go."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._checked: set[str] = set()  # the addresses of those that were asked their version

    def threads(self, limits: Limits) -> int:
        """Of all workers. Raises an Error if there is no worker, or one without our version."""
        threads = self._wait_for_any(limits)
        if new := threads.keys() - self._checked:
            self.check_versions(limits, sorted(new))
            self._checked |= new
        return sum(threads.values())

    def check_versions(self, limits: Limits, addresses: list[str] | None = None) -> None:
        versions = {}
        with suppress(Exception):  # a worker has just left, or is slow
            versions = self._client.run(
                pkgutil.resolve_name,
                remote.VERSION_NAME,
                workers=addresses,
                on_error="return",
                callback_timeout=_at_most(_VERSION_SECONDS, limits),
            )
        for address, version in versions.items():
            remote.require_same_version(f"the Dask worker at {address}", version)

    def _wait_for_any(self, limits: Limits) -> dict[str, int]:
        """The threads of each worker, by its address."""
        end = time.monotonic() + _NO_WORKER_SECONDS
        while not (threads := self._ask_scheduler(limits)):
            if time.monotonic() > end:
                raise InputError(
                    f"the Dask cluster has had no worker for {_NO_WORKER_SECONDS:g} s; "
                    "start one, and run again"
                )
            time.sleep(_RETRY_SECONDS)
            try:
                limits.check_time()
            except LimitError as limit:
                raise LimitError(f"{limit} while the Dask cluster had no worker") from None
        return threads

    def _ask_scheduler(self, limits: Limits) -> dict[str, int]:
        with explained("the Dask client is closed, or its scheduler does not answer"):
            try:
                seconds = _at_most(_SCHEDULER_SECONDS, limits)
                return dict(self._client.nthreads(callback_timeout=seconds))
            except TimeoutError:
                limits.check_time()
                raise


def _at_most(seconds: float, limits: Limits) -> float:
    """This wait, cut to end just after the time limit."""
    remaining = limits.remaining()
    return seconds if remaining is None else min(seconds, remaining + _RETRY_SECONDS)


class _Channel:
    """The job is one task's result, which Dask copies to each worker once, and can make again."""

    def __init__(self, client: Any, roster: _Roster, job: bytes, memory: float | None) -> None:
        self._client = client
        self._roster = roster
        self._key = os.urandom(16).hex()
        self._setting = partial(_limits_on_worker, memory)
        self._next_look = time.monotonic() + _WATCH_SECONDS
        with explained("the Dask cluster takes no work"):
            self._job = client.submit(bytes, job, key=f"ranksat-job-{self._key}")

    def submit(self, item: Any, with_job: bool) -> Future:
        call = remote.call_for(remote.Request(self._key, item, self._setting), self._job)
        future: Future = self._client.submit(*call, key=f"ranksat-{os.urandom(16).hex()}")
        return future

    def watch(self, limits: Limits) -> None:
        if time.monotonic() >= self._next_look:
            self._roster.threads(limits)
            self._next_look = time.monotonic() + _WATCH_SECONDS

    def check_versions(self, limits: Limits) -> None:
        self._roster.check_versions(limits)

    def stop(self, running: Sequence[Future]) -> None:
        """Each task sees for itself that its future was cancelled."""


@contextmanager
def _limits_on_worker(memory: float | None) -> Iterator[Limits]:
    """Dask cannot stop a running task, so the task watches whether it is still wanted."""
    import distributed

    worker: Any = distributed.get_worker()
    own_key = worker.get_current_task()
    tasks = worker.state.tasks

    def is_cancelled() -> bool:
        return getattr(tasks.get(own_key), "state", "") == "cancelled"

    if limit := worker.memory_manager.memory_limit:
        room = max(_FULLEST * limit - resident(), _LEAST_ROOM * limit) / GIB
        memory = room if memory is None else min(memory, room)
    with _reusing_memory():
        yield Limits(memory=memory).share(worker.state.nthreads).until(is_cancelled)


@contextmanager
def _reusing_memory() -> Iterator[None]:
    """Dask tells glibc to give freed memory back at once, so each table would fault in anew."""
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None)
    trim = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    mmap = os.environ.get("MALLOC_MMAP_THRESHOLD_", str(_USUAL_MMAP))
    if not (mallopt and trim.isdecimal() and mmap.isdecimal()):
        yield
        return
    mallopt(_M_TRIM_THRESHOLD, _HIGHEST_TRIM)
    mallopt(_M_MMAP_THRESHOLD, _HIGHEST_MMAP)
    try:
        yield
    finally:
        mallopt(_M_TRIM_THRESHOLD, int(trim))
        mallopt(_M_MMAP_THRESHOLD, int(mmap))
