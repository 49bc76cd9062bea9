"""One command's output: the competitions' text, or one JSON object."""

import io
import os
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from typing import Any

from .._runtime.run import Run

_QUIET_SECONDS = 0.5
_STATUS = {"unsatisfiable": "UNSATISFIABLE", "unknown": "UNKNOWN"}
_GUARANTEES = {
    "ganak": "Ganak is an outside solver. It caches by hashes, so it is right with high "
    "probability, not with certainty. It takes weights and returns their total as doubles.",
    "rc2": "RC2 is an outside solver. ranksat has checked the assignment and its cost, "
    "but does not check that the cost is optimal; it trusts RC2.",
}


def complain(message: str) -> None:
    with suppress(OSError, AttributeError):
        sys.stderr.write(message + "\n")


def printable(name: str) -> str:
    return name if name.isprintable() else ascii(name)[1:-1]


class Report:
    def __init__(
        self, command: str, is_json: bool, shield: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self.status = "unknown"
        self.fields: dict[str, Any] = {}  # of the JSON object
        self.preface: list[str] = []  # text before the status line
        self.lines: list[str] = []  # and after it
        self.on_output: Callable[[], object] = bool  # clears the progress display
        self._command, self._is_json, self._shield = command, is_json, shield
        self._has_streamed = False
        self._start = time.monotonic()
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            complain(warning)

    def explain(self, limit: str) -> None:
        """The MaxSAT Evaluation's checker objects to anything on standard error."""
        self.fields["message"] = limit
        self.preface.insert(0, f"c o {limit}")
        if self._command != "maxsat" and (self._is_json or not os.isatty(1)):
            complain(f"ranksat: {limit}")

    def stream(self, model: list[int], comment: str | None) -> None:
        """Print a model at once, so that a long list takes no memory."""
        if self._is_json:
            text = (", " if self._has_streamed else '{"models": [') + repr(model)
        else:
            text = " ".join(["v", *map(str, model), "0\n"]) + (f"{comment}\n" if comment else "")
        with self._shield():
            if not self._has_streamed:
                self.on_output()
            self._has_streamed = True
            sys.stdout.write(text)

    def announce_cost(self, cost: str) -> None:
        """Print a better cost at once, unless the run is so young that its answer is near."""
        if time.monotonic() - self._start > _QUIET_SECONDS:
            with self._shield():
                self.on_output()
                print(f"o {cost}", flush=True)

    def finish(self, run: Run) -> None:
        about: dict[str, Any] = {"status": self.status, "engine": run.engine, "steps": run.steps}
        about["methods"] = run.methods
        if run.methods:
            self.preface.insert(0, f"c o methods: {', '.join(run.methods)}")
        if run.engine in _GUARANTEES:
            about["guarantee"] = _GUARANTEES[run.engine]
            self.preface[:0] = f"c o answered by {run.engine}", f"c o {about['guarantee']}"
        if run.slices:
            about["slices"], remark = run.slices, f"c o {run.slices} slices"
            if run.repeated_work is not None:
                about["repeated_work"] = round(run.repeated_work, 2)
                remark += f", forecast to take {run.repeated_work:.2f} times the unsliced steps"
            self.preface.insert(0, remark)
        if run.width is not None:
            about["width"] = run.width
        about["seconds"] = {name: round(each, 6) for name, each in run.limits.seconds.items()}
        sys.stdout.write(
            (self._json(about | self.fields) if self._is_json else self._text()) + "\n"
        )

    def _json(self, fields: dict[str, Any]) -> str:
        import json

        if not self._has_streamed:
            return json.dumps(fields)
        del fields["models"]
        return "], " + json.dumps(fields)[1:]

    def _text(self) -> str:
        is_optimum = self._command == "maxsat" and self.status == "solved"
        status = "OPTIMUM FOUND" if is_optimum else _STATUS.get(self.status, "SATISFIABLE")
        if self._command == "decompose" and self.status != "unknown":
            return "\n".join(self.lines)
        return "\n".join([*self.preface, f"s {status}", *self.lines])
