"""Jobs on any `concurrent.futures.Executor`."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from .._runtime.deferred import pickle
from .._runtime.limits import Limits
from .batch import Batch, Future, Item, Job, Outcome

_known = threading.local()  # on a worker: the job that it was sent last, and that job's key


class ExecutorWorkers:
    """A job goes with the first items, and again to a worker that asks for it."""

    def __init__(self, executor: Any, memory: float | None) -> None:
        self._executor, self._memory = executor, memory
        self.count: int = max(getattr(executor, "_max_workers", None) or os.cpu_count() or 2, 2)

    def start(
        self, job: Job[Item, Outcome], items: Sequence[Item], limits: Limits
    ) -> Batch[Outcome]:
        key, packed, remaining = os.urandom(16), pickle.dumps(job), limits.remaining()
        deadline = None if remaining is None else time.time() + remaining

        def submit(item: Item, with_job: bool) -> Future:
            future: Future = self._executor.submit(
                run_item, key, packed if with_job else None, item, deadline, self._memory
            )
            return future

        return Batch(submit, items, self.count)


def run_item(
    key: bytes,
    packed: bytes | None,
    item: Any,
    deadline: float | None,
    memory: float | None,
    is_cancelled: Callable[[], bool] = lambda: False,
) -> tuple[Any] | None:
    """Runs on a worker. None asks for the job, which this worker has not been sent."""
    if getattr(_known, "key", None) != key:
        if packed is None:
            return None
        _known.key, _known.job = key, pickle.loads(packed)
    timeout = None if deadline is None else max(deadline - time.time(), 1e-3)
    limits = Limits(timeout, memory).until(is_cancelled)
    return (_known.job(item, limits),)
