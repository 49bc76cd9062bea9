"""Calling a function in a child process, for libraries that cannot be stopped from inside."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from .deferred import ctypes, pickle, subprocess, tempfile
from .limits import Limits
from .machine import resident

Reply = TypeVar("Reply")

_POLL_SECONDS = 0.005
_PR_SET_PDEATHSIG = 1  # from Linux's prctl.h


class Child(Generic[Reply]):
    """A running call, which must be picklable. `close` ends it."""

    reply: Reply

    def __init__(self, call: Callable[[], Reply]) -> None:
        self.has_replied = False
        self.failure = ""
        self._output = tempfile.TemporaryFile()
        with tempfile.TemporaryFile() as file:
            pickle.dump(call, file)
            file.seek(0)
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(os.getpid())],
                stdin=file,
                stdout=self._output,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )

    def wait(self, limits: Limits, seconds: float = float("inf")) -> None:
        """Let it run until it replies or fails, or for at most this long."""
        end = time.monotonic() + seconds
        self._process.send_signal(signal.SIGCONT)
        while time.monotonic() < end and not (self.has_replied or self.failure):
            limits.check()
            time.sleep(_POLL_SECONDS)
            self._poll(limits)

    def pause(self) -> None:
        """Take its core away until the next `wait`."""
        self._process.send_signal(signal.SIGSTOP)

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._output.close()

    def _poll(self, limits: Limits) -> None:
        code = self._process.poll()
        if code is None:
            if resident(self._process.pid) > limits.spare():
                self._process.kill()
                self.failure = "it ran out of memory"
        elif code:
            self.failure = f"it ended with code {code}"
        else:
            self._output.seek(0)
            self.failure, self.reply = pickle.load(self._output)
            self.has_replied = not self.failure


def _exit_with(parent: int) -> None:
    """End this process when the parent ends, even if that is killed."""
    if os.getppid() != parent:
        os._exit(1)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _serve() -> None:
    _exit_with(int(sys.argv[1]))
    sys.set_int_max_str_digits(0)  # Ganak passes its count as text
    call = pickle.load(sys.stdin.buffer)
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # the libraries print
        try:
            pickle.dump(("", call()), output)
        except Exception as failure:
            pickle.dump((str(failure) or repr(failure), None), output)
    os._exit(0)


if __name__ == "__main__":
    _serve()
