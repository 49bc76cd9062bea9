"""Running slices on a `concurrent.futures.Executor` or a Dask cluster."""

from __future__ import annotations

import os
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Any, Protocol

from .._errors import Error, InputError
from .._limits import Limits
from .._options import Options
from .parallel import Job, Worker

Outcome = tuple[Any, int]

_CONNECT_SECONDS = 3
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
    return solve_slice(
        key, packed, fixed, None, lambda: getattr(tasks.get(own), "state", "") == "cancelled"
    )


class Workers:
    """Any executor. A job goes with the first slices, and again to a worker that asks for it."""

    def __init__(self, executor: Executor, count: int) -> None:
        self._executor = executor
        self.count = count

    def _submitter(self, packed: bytes, limits: Limits) -> Callable[[Sequence[int], bool], _Future]:
        key, remaining = uuid.uuid4().hex, limits.remaining()
        deadline = remaining and time.time() + remaining
        return lambda fixed, with_job: self._executor.submit(
            solve_slice, key, packed if with_job else None, fixed, deadline
        )

    def solve(self, job: Job[Any], cases: Sequence[Sequence[int]], limits: Limits) -> list[Outcome]:
        outcomes: dict[int, Outcome] = {}
        running: dict[int, _Future] = {}
        try:
            submit = self._submitter(pickle.dumps(job), limits)
            for index, fixed in enumerate(cases):
                running[index] = submit(fixed, index < self.count)
            while running:
                limits.check()
                time.sleep(0.005)
                for index in [index for index, future in running.items() if future.done()]:
                    if (outcome := _result(running.pop(index))) is None:
                        running[index] = submit(cases[index], True)
                    else:
                        outcomes[index] = outcome
                limits.report(f"{len(outcomes)} of {len(cases)} slices done")
        finally:
            for future in running.values():
                future.cancel()
        return [outcomes[index] for index in range(len(cases))]


def _result(future: _Future) -> Outcome | None:
    from concurrent.futures import CancelledError

    try:
        return future.result()
    except (Error, MemoryError):
        raise
    except (Exception, CancelledError) as failure:
        raise InputError(f"a worker failed ({failure!r}); check it, and run again") from failure


class DaskWorkers(Workers):
    """The job is one task's result, which Dask copies to each worker once, and can make again."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self.count = max(sum(client.nthreads().values()), 2)

    def _submitter(self, packed: bytes, limits: Limits) -> Callable[[Sequence[int], bool], _Future]:
        key, shared = uuid.uuid4().hex, self._client.submit(bytes, packed, pure=False)
        return lambda fixed, _: self._client.submit(_solve_on_dask, key, shared, fixed, pure=False)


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
