"""The workers that the options name."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from .._runtime.options import Options
from .batch import Crew
from .dask import DaskWorkers, connect_to
from .executors import ExecutorWorkers


@contextmanager
def connect(options: Options) -> Iterator[Crew | None]:
    """None if there is neither an executor nor a scheduler."""
    if options.scheduler is not None:
        with connect_to(options.scheduler) as client:
            yield Crew(DaskWorkers(client, options.memory, options.timeout))
    elif options.executor is not None:
        # What a Dask client's `get_executor` returns keeps that client here.
        client = getattr(options.executor, "_client", options.executor)
        if hasattr(client, "nthreads"):
            yield Crew(DaskWorkers(client, options.memory, options.timeout))
        else:
            yield Crew(ExecutorWorkers(options.executor, options.memory))
    else:
        yield None
