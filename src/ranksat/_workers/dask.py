"""Jobs on a Dask cluster."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from .._runtime.deferred import ctypes, pickle
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .batch import Batch, Future, Item, Job, Outcome
from .executors import run_item

_CONNECT_SECONDS = 3
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h


class DaskWorkers:
    """The job is one task's result, which Dask copies to each worker once, and can make again."""

    def __init__(self, client: Any, memory: float | None) -> None:
        self._client, self._memory = client, memory
        self.count: int = max(sum(client.nthreads().values()), 2)

    def start(
        self, job: Job[Item, Outcome], items: Sequence[Item], limits: Limits
    ) -> Batch[Outcome]:
        client, key = self._client, os.urandom(16)
        shared = client.submit(bytes, pickle.dumps(job), pure=False)

        def submit(item: Item, _: bool) -> Future:
            future: Future = client.submit(
                _run_on_dask, key, shared, [item], self._memory, pure=False
            )
            return future

        return Batch(submit, items, self.count)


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
            client.close(timeout=0.5)


def _run_on_dask(
    key: bytes, packed: bytes, items: list[Any], memory: float | None
) -> tuple[Any] | None:
    """Dask cannot stop a running task, so the task watches whether it is still wanted."""
    import distributed

    worker: Any = distributed.get_worker()
    tasks, own = worker.state.tasks, worker.get_current_task()

    def is_cancelled() -> bool:
        return getattr(tasks.get(own), "state", "") == "cancelled"

    with _reusing_memory():
        return run_item(key, packed, items[0], None, memory, is_cancelled)


@contextmanager
def _reusing_memory() -> Iterator[None]:
    """Dask tells glibc to give freed memory back at once, so each table would fault in anew."""
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None)
    trim = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    mmap = os.environ.get("MALLOC_MMAP_THRESHOLD_", str(2**17))
    if not (mallopt and trim.isdecimal() and mmap.isdecimal()):
        yield
        return
    mallopt(_M_TRIM_THRESHOLD, 2**26)  # both as high as glibc would raise them by itself
    mallopt(_M_MMAP_THRESHOLD, 2**25)
    try:
        yield
    finally:
        mallopt(_M_TRIM_THRESHOLD, int(trim))
        mallopt(_M_MMAP_THRESHOLD, int(mmap))
