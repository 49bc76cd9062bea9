"""The workers that the options name."""

from collections.abc import Iterator
from contextlib import contextmanager

from .._runtime.options import Options
from .batch import Crew
from .dask import connect_to, dask_crew
from .executors import executor_crew


@contextmanager
def connect(options: Options) -> Iterator[Crew]:
    """They have an executor or a scheduler."""
    if options.scheduler is not None:
        with connect_to(options.scheduler) as client:
            yield dask_crew(client, options.memory, options.timeout)
    else:
        # What a Dask client's `get_executor` returns keeps that client here.
        client = getattr(options.executor, "_client", options.executor)
        if hasattr(client, "nthreads"):
            yield dask_crew(client, options.memory, options.timeout)
        else:
            yield executor_crew(options.executor, options.memory)
