"""Calling a function in a child process, for libraries that cannot be stopped from inside."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from typing import IO, Generic, TypeVar

from .limits import Limits
from .machine import resident
from .threads import Helper

Reply = TypeVar("Reply")

_POLL_SECONDS = 0.005  # short beside the start of a Python process
_PR_SET_PDEATHSIG = 1  # from Linux's prctl.h


class Child(Generic[Reply]):
    """A running call, which must be picklable. `close` ends it.

    If the call raises, or the process dies or cannot start, `failure` says why.
    """

    reply: Reply

    def __init__(self, call: Callable[[], Reply]) -> None:
        self.has_replied = False
        self.failure = ""
        self._question = pickle.dumps(call)
        self._process: subprocess.Popen[bytes] | None = None
        self._output: IO[bytes] | None = None
        self._is_launched = threading.Event()
        self._is_closed = threading.Event()
        self._keeper = Helper(self._keep, daemon=True)
        try:
            if not self._keeper.start():
                self._launch()
            self._is_launched.wait()
        except BaseException:  # Ctrl-C: the caller never gets this object, so cannot close it
            self.close()
            raise

    def wait(self, limits: Limits, seconds: float = float("inf")) -> None:
        """Let it run until it replies or fails, or for at most this long."""
        end = time.monotonic() + seconds
        self._send(signal.SIGCONT)
        while time.monotonic() < end and not (self.has_replied or self.failure):
            limits.check()
            time.sleep(_POLL_SECONDS)
            self._poll(limits)

    def pause(self) -> None:
        """Take its core away until the next `wait`."""
        self._send(signal.SIGSTOP)

    def close(self) -> None:
        self._is_closed.set()
        self._keeper.wait()
        self._end()

    def _keep(self) -> None:
        """Start the process from a thread that lives as long as it is wanted.

        The process asks Linux to kill it with its parent, and Linux takes that to mean the thread
        that started it. The caller's thread may be a helper that ends after one turn.
        """
        self._launch()
        self._is_closed.wait()
        self._end()

    def _launch(self) -> None:
        try:
            self._output = tempfile.TemporaryFile()  # noqa: SIM115 (`_end` closes it)
            with tempfile.TemporaryFile() as file:
                file.write(self._question)
                file.seek(0)
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, str(os.getpid())],
                    stdin=file,
                    stdout=self._output,
                    stderr=subprocess.DEVNULL,
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                )
        except Exception as error:
            self.failure = f"it could not be started ({error})"
        finally:
            self._question = b""
            self._is_launched.set()

    def _send(self, number: int) -> None:
        if self._process is not None:
            self._process.send_signal(number)

    def _end(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()
        if self._output is not None:
            self._output.close()

    def _poll(self, limits: Limits) -> None:
        assert self._process is not None and self._output is not None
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
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:  # it has ended already
        os._exit(1)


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
