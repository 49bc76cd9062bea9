"""A line on the terminal that says what a long run is doing."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .._runtime.limits import Limits

_QUIET_SECONDS = 0.7  # most runs end before this, and never import rich


@contextmanager
def showing_progress(limits: Limits) -> Iterator[Callable[[], None]]:
    """Yields a function that removes the line early."""
    start, is_over = time.monotonic(), threading.Event()

    def show() -> None:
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
            while not is_over.wait(0.1):
                spinner.text = Text(f"{time.monotonic() - start:.0f} s  {limits.activity}")

    def stop() -> None:
        is_over.set()
        thread.join()

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield stop
    finally:
        stop()
