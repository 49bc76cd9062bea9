"""What the methods see of any workers: start a batch of items, and ask how far it is."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

from .._runtime.deferred import futures
from .._runtime.errors import Error, InputError
from .._runtime.limits import Limits

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

Job: TypeAlias = Callable[[Item, Limits], Outcome]  # picklable, and sent to each worker once

_POLL_SECONDS = 0.01


class Future(Protocol):
    """Its result holds the outcome, or is None if the worker has not been sent the job."""

    def done(self) -> bool: ...
    def cancel(self) -> object: ...
    def result(self) -> tuple[Any] | None: ...


Submit: TypeAlias = Callable[[Any, bool], Future]  # an item, and whether the job must go with it


class Workers(Protocol):
    count: int

    def start(
        self, job: Job[Item, Outcome], items: Sequence[Item], limits: Limits
    ) -> Batch[Outcome]: ...


class Batch(Generic[Outcome]):
    """The items of one job, running. `cancel` ends those that are outstanding."""

    def __init__(self, submit: Submit, items: Sequence[Any], workers: int) -> None:
        self._submit, self._items = submit, items
        self._running = {index: submit(item, index < workers) for index, item in enumerate(items)}
        self.outcomes: dict[int, Outcome] = {}  # by the position of the item

    @property
    def is_done(self) -> bool:
        return not self._running

    def wait(self, limits: Limits, seconds: float = float("inf")) -> None:
        """Collect outcomes until all are in, or for at most this long. A failure is raised."""
        start = time.monotonic()
        while True:
            limits.check()
            self._collect()
            limits.report(f"{len(self.outcomes)} of {len(self._items)} jobs done")
            waited = time.monotonic() - start
            if self.is_done or waited >= seconds:
                return
            # Asking takes time from the workers, so a long run is asked less often.
            time.sleep(min(_POLL_SECONDS + waited / 100, 10 * _POLL_SECONDS))

    def cancel(self) -> None:
        for future in self._running.values():
            future.cancel()

    def _collect(self) -> None:
        for index in [index for index, future in self._running.items() if future.done()]:
            result = _result(self._running[index])
            if result is None:
                self._running[index] = self._submit(self._items[index], True)
            else:
                self.outcomes[index] = result[0]
                del self._running[index]


def _result(future: Future) -> tuple[Any] | None:
    try:
        return future.result()
    except (Error, MemoryError):
        raise
    except (Exception, futures.CancelledError) as failure:
        raise InputError(f"a worker failed ({failure!r}); check it, and run again") from failure
