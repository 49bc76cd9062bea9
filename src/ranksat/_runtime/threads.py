"""Running work on several threads. None of them outlives the call."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from .limits import Limits

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Helper:
    """A thread that can still be waited for after Ctrl-C has interrupted a wait.

    A plain `Thread` cannot: before Python 3.13, an interrupted `join` marks it as ended.
    """

    def __init__(self, work: Callable[[], None], daemon: bool | None = None) -> None:
        import threading

        self._work = work
        self._has_ended = threading.Event()
        self._thread = threading.Thread(target=self._run, name="ranksat", daemon=daemon)

    def start(self) -> bool:
        """False if there is no room for another thread, or Python is shutting down."""
        try:
            self._thread.start()
        except RuntimeError:
            return False
        return True

    def wait(self) -> None:
        """Until the thread has ended. Returns at once if it never started."""
        if self._thread.is_alive():
            self._has_ended.wait()
            self._thread.join()

    def _run(self) -> None:
        try:
            self._work()
        finally:
            self._has_ended.set()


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

    helpers = [Helper(work) for _ in range(min(threads, len(items)) - 1)]
    try:
        for helper in helpers:
            if not helper.start():
                break
        work()
        for helper in helpers:
            helper.wait()
    except BaseException as interruption:
        failures.append(interruption)  # which tells the helpers to stop
        for helper in helpers:
            helper.wait()
    if failures:
        interruptions = [each for each in failures if not isinstance(each, Exception)]
        raise (interruptions or failures)[0]
    return [outcomes[index] for index in range(len(items))]
