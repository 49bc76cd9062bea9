"""Running work on several threads. None of them outlives the call."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from .limits import Limits

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def run_all(
    function: Callable[[Item, Limits], Outcome],
    items: Sequence[Item],
    threads: int,
    limits: Limits,
) -> list[Outcome]:
    """The function's results in the order of the items. The first exception stops the rest.

    The calling thread takes part, so the work gets done even if no other thread can start.
    """
    if min(threads, len(items)) <= 1:
        return [function(item, limits) for item in items]
    outcomes: dict[int, Outcome] = {}
    failures: list[BaseException] = []
    queue = enumerate(items)

    def work() -> None:
        own = limits.for_thread(lambda: bool(failures))
        try:
            for index, item in queue:
                own.check()
                outcomes[index] = function(item, own)
        except BaseException as failure:
            failures.append(failure)

    helpers: list[threading.Thread] = []
    try:
        _start(work, min(threads, len(items)) - 1, helpers)
        work()
        for helper in helpers:
            helper.join()
    except BaseException as interruption:
        failures.append(interruption)
        for helper in helpers:
            helper.join()
    if failures:
        raise next((each for each in failures if not isinstance(each, Exception)), failures[0])
    return [outcomes[index] for index in range(len(items))]


def _start(work: Callable[[], None], count: int, started: list[threading.Thread]) -> None:
    for _ in range(count):
        thread = threading.Thread(target=work, name="ranksat")
        try:
            thread.start()
        except RuntimeError:  # there is no room for its stack, or Python is shutting down
            return
        started.append(thread)
