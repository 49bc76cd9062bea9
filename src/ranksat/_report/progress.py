"""A line on the terminal that says what a long run is doing."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .._runtime.limits import Limits
from .._runtime.threads import Helper

_QUIET_SECONDS = 0.7  # most runs end before this, and never import rich
_REFRESH_SECONDS = 0.1  # often enough to look alive


@contextmanager
def showing_progress(limits: Limits) -> Iterator[Callable[[], None]]:
    """Show the line while the block runs. Yields a function that removes it early."""
    start = time.monotonic()
    is_over = threading.Event()
    display = Helper(lambda: _show(limits, start, is_over), daemon=True)

    def stop() -> None:
        is_over.set()
        display.wait()

    display.start()
    try:
        yield stop
    finally:
        stop()


def _show(limits: Limits, start: float, is_over: threading.Event) -> None:
    if is_over.wait(_QUIET_SECONDS):
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots")
    console = Console(stderr=True)
    with Live(
        spinner, console=console, transient=True, redirect_stdout=False, redirect_stderr=False
    ):
        while not is_over.wait(_REFRESH_SECONDS):
            spinner.text = Text(f"{time.monotonic() - start:.0f} s  {limits.activity}")
