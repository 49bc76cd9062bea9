"""Handing a problem to Ganak or RC2, in a child process that our limits stop."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack
from importlib.util import find_spec
from typing import Any

from .._limits import Limits, resident
from .._read.formula import unpacked
from .._simplify.problem import Problem
from .semirings import Semiring

_MODULES = {"ganak": ("pyganak", "pysat"), "rc2": ("pysat",)}
_CHILD = os.path.join(os.path.dirname(__file__), "outside_child.py")


def is_installed(solver: str) -> bool:
    return all(map(find_spec, _MODULES[solver]))


def hand_over(
    problem: Problem, semiring: Semiring[Any], limits: Limits, stack: ExitStack, has_core: bool
) -> Outside | None:
    question = semiring.question(problem)
    if question is None or not is_installed(question["solver"]):
        return None
    return Outside(problem, question, limits, stack, has_core)


class Outside:
    """A running outside solver. Without a core of its own, it runs only in `take_turn`."""

    def __init__(
        self,
        problem: Problem,
        question: dict[str, Any],
        limits: Limits,
        stack: ExitStack,
        has_core: bool,
    ) -> None:
        self.name: str = question["solver"]
        self.reply: Any = None
        self.failure = ""
        self._is_answered, self._lock = False, threading.Lock()
        self._limits, self._has_core = limits, has_core
        self._output = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        with tempfile.TemporaryFile() as file:
            clauses = list(unpacked(problem.clauses))
            pickle.dump((os.getpid(), problem.variables, clauses, question), file)
            file.seek(0)
            self._child = subprocess.Popen(
                [sys.executable, "-P", _CHILD],
                stdin=file,
                stdout=self._output,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )
        stack.callback(self._child.wait)
        stack.callback(self._child.kill)
        self._pause()

    def _pause(self) -> None:
        if not self._has_core:
            self._child.send_signal(signal.SIGSTOP)
        self._paused_at = time.monotonic()

    def has_answered(self) -> bool:
        with self._lock:  # every thread of the race asks
            return self._poll()

    def _poll(self) -> bool:
        if self._is_answered or self.failure:
            return self._is_answered
        code = self._child.poll()
        if code is None:
            if resident(self._child.pid) > self._limits.spare():
                self._child.kill()
                self.failure = "it ran out of memory"
        elif code:
            self.failure = f"it ended with code {code}"
        else:
            self._output.seek(0)
            self.failure, self.reply = pickle.load(self._output)
            self._is_answered = not self.failure
        return self._is_answered

    def take_turn(self, limits: Limits) -> None:
        """Let the solver have our core for twice as long as we have had it."""
        if not self._has_core:
            self.wait(limits, 2 * (time.monotonic() - self._paused_at))
            self._pause()
        limits.check()

    def wait(self, limits: Limits, seconds: float = float("inf")) -> None:
        end = time.monotonic() + seconds
        self._child.send_signal(signal.SIGCONT)
        while time.monotonic() < end and not (self.has_answered() or self.failure):
            limits.check()
            time.sleep(0.005)
