"""What the methods see of any workers: start a batch of items, and ask how far it is."""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager, suppress
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

from .._runtime.errors import Error, InputError
from .._runtime.limits import Cancelled, Limits
from . import remote

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

Job: TypeAlias = Callable[[Item, Limits], Outcome]  # picklable, and sent to each worker once

# Asking for outcomes takes time from the workers, so a long run is asked less often: the pause is
# a small share of the time waited so far, between these bounds.
_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.01, 0.1
_PAUSE_SHARE = 0.01


class Crew:
    """Workers, as the methods of one run share them."""

    def __init__(self, count: int, channel_for: Callable[[bytes, Limits], Channel]) -> None:
        self.count, self._channel_for = max(count, 2), channel_for
        self._tentative: list[Batch[Any]] = []

    def start(
        self, job: Job[Item, Outcome], items: Sequence[Item], limits: Limits, is_final: bool = True
    ) -> Batch[Outcome]:
        """A final batch is sure to give the answer, so it displaces all that are not."""
        while is_final and self._tentative:
            self._tentative.pop().cancel()
        batch = Batch[Outcome](self._channel_for(pickle.dumps(job), limits), items, self.count)
        if not is_final:
            self._tentative = [*(each for each in self._tentative if not each.is_done), batch]
        return batch


class Future(Protocol):
    """Its result is a reply from `remote.serve`."""

    def done(self) -> bool: ...
    def cancel(self) -> object: ...
    def result(self) -> bytes: ...


class Channel(Protocol):
    """The way to the workers for one job. Executors and Dask differ only in this."""

    def submit(self, item: Any, with_job: bool) -> Future: ...

    def watch(self, limits: Limits) -> None:
        """Raise an Error if waiting is of no use. It is called often."""

    def check_versions(self, limits: Limits) -> None:
        """Raise an Error if a worker is found to lack this version of ranksat."""

    def stop(self, running: Sequence[Future]) -> None:
        """End the items that have begun, which cancelling their futures may not do."""


class Batch(Generic[Outcome]):
    """The items of one job, running. `cancel` ends those that are outstanding."""

    def __init__(self, channel: Channel, items: Sequence[Any], workers: int) -> None:
        self.outcomes: dict[int, Outcome] = {}  # by the position of the item
        self.is_cancelled = False
        self._channel = channel
        self._items = items
        self._running: dict[int, Future] = {}
        try:
            for index in range(len(items)):
                self._submit(index, with_job=index < workers)
        except BaseException:  # the caller never gets this object, so cannot cancel it
            self.cancel()
            raise

    @property
    def is_done(self) -> bool:
        return not self._running

    def wait(self, limits: Limits, seconds: float = float("inf")) -> None:
        """Collect outcomes until all are in, or for at most this long. A failure is raised."""
        start = time.monotonic()
        while True:
            limits.check()
            self._collect(limits)
            limits.report(f"{len(self.outcomes)} of {len(self._items)} jobs done")
            if self.is_done:
                return
            self._channel.watch(limits)
            waited = time.monotonic() - start
            if waited >= seconds:
                return
            time.sleep(min(_SHORTEST_PAUSE + _PAUSE_SHARE * waited, _LONGEST_PAUSE))

    def cancel(self) -> None:
        self.is_cancelled = True
        running = list(self._running.values())
        for future in running:
            with suppress(Exception):  # a broken executor has nothing left to cancel
                future.cancel()
        self._channel.stop(running)

    def _submit(self, index: int, with_job: bool) -> None:
        with explained("the executor takes no work"):
            self._running[index] = self._channel.submit(self._items[index], with_job)

    def _collect(self, limits: Limits) -> None:
        for index in [index for index, future in self._running.items() if future.done()]:
            with explained("a worker failed"):
                kind, content = self._reply(self._running[index], limits)
            if kind == remote.NEEDS_JOB:
                self._submit(index, with_job=True)
            else:
                self.outcomes[index] = content
                del self._running[index]

    def _reply(self, future: Future, limits: Limits) -> tuple[str, Any]:
        """Either DONE or NEEDS_JOB, with its content. All else is raised."""
        try:
            kind, content = pickle.loads(future.result())
        except futures.CancelledError:
            raise InputError(
                "the work was cancelled: the executor was shut down, or its scheduler was lost; "
                "check it, and run again"
            ) from None
        except (ImportError, AttributeError) as failure:  # the worker did not find `remote.serve`
            self._channel.check_versions(limits)
            raise InputError(
                f"a worker lacks this build of ranksat {remote.own_version()} ({failure}); "
                "install the same one on every worker"
            ) from failure
        if kind == remote.OTHER_VERSION:
            remote.require_same_version("a worker", content)
        if kind == remote.FAILED:
            raise content
        return kind, content


@contextmanager
def explained(what_happened: str) -> Iterator[None]:
    """Turn whatever an executor or Dask raises into an error of ours."""
    try:
        yield
    except (Error, MemoryError, Cancelled):
        raise
    except (Exception, futures.CancelledError) as failure:
        raise InputError(f"{what_happened} ({failure!r}); check it, and run again") from failure
