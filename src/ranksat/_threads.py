"""Running work on helper threads, so that the calling thread can always stop at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from ._limits import Limits

if TYPE_CHECKING:
    import threading

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def run_all(
    function: Callable[[Item, Limits], Outcome],
    items: Sequence[Item],
    threads: int,
    limits: Limits,
) -> list[Outcome]:
    """The function's results in the order of the items. The first exception stops the rest."""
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
        for _ in range(min(threads, len(items))):
            helpers.append(_started(work))
        for helper in helpers:
            helper.join()
    except BaseException as interruption:
        failures.insert(0, interruption)
        for helper in helpers:
            helper.join(0.5)
    if failures:
        raise failures[0]
    return [outcomes[index] for index in range(len(items))]


def abandonable(function: Callable[[], Outcome], limits: Limits) -> Outcome:
    """Call a function that cannot be interrupted. At a limit, it is left to end by itself."""
    outcomes: list[Outcome] = []
    failures: list[BaseException] = []

    def work() -> None:
        try:
            outcomes.append(function())
        except BaseException as failure:
            failures.append(failure)

    helper = _started(work)
    while helper.is_alive():
        helper.join(0.02)
        limits.check()
    if failures:
        raise failures[0]
    return outcomes[0]


def _started(work: Callable[[], None]) -> threading.Thread:
    import threading

    thread = threading.Thread(target=work, daemon=True)
    try:
        thread.start()
    except RuntimeError:  # no room for its stack
        raise MemoryError from None
    return thread
