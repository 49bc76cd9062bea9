"""Running slices on our own threads, a `concurrent.futures.Executor` or a Dask cluster."""

from __future__ import annotations

import os
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, Protocol

from .._errors import Error, InputError
from .._limits import Cancelled, Limits
from .._options import Options
from .worker import Job, TooCostly, Worker

Outcome = tuple[Any, int]

Submit = Callable[[Sequence[int], bool], "_Future"]  # a slice, and whether the job must go with it

_CONNECT_SECONDS = 3
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h
_local = threading.local()  # on a worker: the job that it knows, by its key


class _Future(Protocol):
    def done(self) -> bool: ...
    def cancel(self) -> object: ...
    def result(self) -> Outcome | None: ...


def solve_slice(
    key: str,
    packed: bytes | None,
    fixed: Sequence[int],
    deadline: float | None,
    is_cancelled: Callable[[], bool] = bool,
) -> Outcome | None:
    """Runs on a worker. None asks for the job, which this worker has not been sent."""
    if getattr(_local, "key", None) != key:
        if packed is None:
            return None
        job = pickle.loads(packed)
        _local.key, _local.worker, _local.memory = key, Worker(job), job.memory
    limits = Limits(deadline and max(deadline - time.time(), 1e-3), _local.memory)
    outcome: Outcome = _local.worker.solve(fixed, limits.until(is_cancelled))
    return outcome


def _solve_on_dask(key: str, packed: bytes, fixed: Sequence[int]) -> Outcome | None:
    """Dask cannot stop a running task, so the task watches whether it is still wanted."""
    import distributed

    worker: Any = distributed.get_worker()
    tasks, own = worker.state.tasks, worker.get_current_task()
    with _reusing_memory():
        return solve_slice(
            key, packed, fixed, None, lambda: getattr(tasks.get(own), "state", "") == "cancelled"
        )


@contextmanager
def _reusing_memory() -> Iterator[None]:
    """Dask tells glibc to give freed memory back at once, so each table would fault in anew."""
    import ctypes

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


class Workers:
    """Any executor. A job goes with the first slices, and again to a worker that asks for it."""

    def __init__(self, executor: Executor, count: int) -> None:
        self._executor = executor
        self.count = count

    def _submitter(self, job: Job[Any], limits: Limits) -> Submit:
        key, packed, remaining = uuid.uuid4().hex, pickle.dumps(job), limits.remaining()
        deadline = remaining and time.time() + remaining
        return lambda fixed, with_job: self._executor.submit(
            solve_slice, key, packed if with_job else None, fixed, deadline
        )

    @contextmanager
    def start(
        self, job: Job[Any], cases: Sequence[Sequence[int]], limits: Limits
    ) -> Iterator[Batch]:
        """Leaving the context cancels what is outstanding."""
        batch = Batch(self._submitter(job, limits), cases)
        try:
            for index, fixed in enumerate(cases):
                batch.running[index] = batch.submit(fixed, index < self.count)
            yield batch
        finally:
            for future in batch.running.values():
                future.cancel()


class Batch:
    """The slices of one job, running. Any thread may ask, and a failure is raised to each."""

    def __init__(self, submit: Submit, cases: Sequence[Sequence[int]]) -> None:
        self.submit, self._cases = submit, cases
        self.running: dict[int, _Future] = {}
        self.outcomes: dict[int, Outcome] = {}
        self._lock, self._start = threading.Lock(), time.monotonic()

    def is_done(self, limits: Limits) -> bool:
        limits.check()
        with self._lock:
            for index in [index for index, future in self.running.items() if future.done()]:
                if (outcome := _result(self.running[index])) is None:
                    self.running[index] = self.submit(self._cases[index], True)
                else:
                    self.outcomes[index] = outcome
                    del self.running[index]
        limits.report(f"{len(self.outcomes)} of {len(self._cases)} slices done")
        return len(self.outcomes) == len(self._cases)

    def pause(self) -> None:
        """Asking takes time from the workers, so a long run is asked less often."""
        time.sleep(min(0.01 + (time.monotonic() - self._start) / 100, 0.1))

    def wait(self, limits: Limits, seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end and not self.is_done(limits):
            self.pause()


def _result(future: _Future) -> Outcome | None:
    try:
        return future.result()
    except (Error, MemoryError, Cancelled, TooCostly):
        raise
    except (Exception, CancelledError) as failure:
        raise InputError(f"a worker failed ({failure!r}); check it, and run again") from failure


class DaskWorkers(Workers):
    """The job is one task's result, which Dask copies to each worker once, and can make again."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self.count = max(sum(client.nthreads().values()), 2)

    def _submitter(self, job: Job[Any], limits: Limits) -> Submit:
        key, shared = uuid.uuid4().hex, self._client.submit(bytes, pickle.dumps(job), pure=False)
        return lambda fixed, _: self._client.submit(_solve_on_dask, key, shared, fixed, pure=False)


class _Threads(Workers):
    """They share our memory, and so our limits."""

    def __init__(self, executor: Executor, count: int, limits: Limits) -> None:
        super().__init__(executor, count)
        self._limits = limits

    def _submitter(self, job: Job[Any], limits: Limits) -> Submit:
        own = threading.local()

        def solve(fixed: Sequence[int]) -> Outcome | None:
            worker: Worker[Any] = vars(own).setdefault("worker", Worker(job))
            return worker.solve(fixed, self._limits)

        return lambda fixed, _: self._executor.submit(solve, fixed)


@contextmanager
def own_threads(count: int, limits: Limits) -> Iterator[Workers]:
    is_over = threading.Event()
    with ThreadPoolExecutor(count) as executor:
        try:
            yield _Threads(executor, count, limits.for_thread(is_over.is_set).share(count))
        finally:
            is_over.set()


@contextmanager
def connect(options: Options) -> Iterator[Workers]:
    if options.executor is not None:
        client = getattr(options.executor, "_client", options.executor)
        if hasattr(client, "nthreads"):
            yield DaskWorkers(client)
        else:
            count = getattr(options.executor, "_max_workers", None) or os.cpu_count() or 2
            yield Workers(options.executor, max(count, 2))
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask; install ranksat[cluster]") from None
    connector: Any = Client
    try:
        client = connector(options.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"cannot reach a Dask scheduler at {options.scheduler}; check the address"
        ) from None
    try:
        yield DaskWorkers(client)
    finally:
        with suppress(OSError):
            client.close(timeout=0.5)
