"""The entry point: one command, one report, one exit code."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import NoReturn

from .._read.circuit_mark import is_circuit_file
from .._report.report import Report, complain
from .._runtime.errors import InputError, LimitError
from .._runtime.run import Run
from .arguments import Arguments, parse
from .signals import Stopper

_Command = Callable[[Arguments, Run, Report], None]

_BAD_INPUT = 2
_LIMIT = 3
_CLOSED_PIPE = 141  # what a shell reports for a process that SIGPIPE ended
# As the MaxSAT Evaluation prescribes.
_MAXSAT_CODES = {"unknown": 0, "feasible": 10, "unsatisfiable": 20, "solved": 30}
# A limit's traceback holds the tables, and freeing them would delay the status.
_kept: list[LimitError] = []


def main() -> NoReturn:
    try:
        code = _run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        code = _CLOSED_PIPE
    except OSError as error:
        complain(f"ranksat: {error.strerror or error}")
        code = _BAD_INPUT
    with suppress(OSError, AttributeError):
        sys.stderr.flush()
    os._exit(code)  # freeing large tables one by one would only delay the exit


def _command(arguments: Arguments) -> _Command:
    """Only the module of the command that runs is imported."""
    match arguments.command:
        case "count" | "models" if arguments.minimal:
            from .commands import minimal

            return minimal.count if arguments.command == "count" else minimal.models
        case "count" if not (arguments.by_size or is_circuit_file(arguments.file)):
            from .commands.count import count

            return count
        case "maxsat":
            from .commands.maxsat import maxsat

            return maxsat
        case "decompose":
            from .commands.decompose import decompose

            return decompose
    from .commands.queries import COMMANDS

    return COMMANDS[arguments.command]


def _run(words: Sequence[str]) -> int:
    """Run the command that these words name, print its report, and return the exit code."""
    arguments, options = parse(words)
    try:
        run = Run(options.checked())
    except InputError as error:
        complain(f"ranksat: {error}")
        return _BAD_INPUT
    stopper = Stopper(run.limits, _exit_code(arguments.command, "unknown"))
    report = Report(arguments.command, arguments.json, stopper.shield)
    try:
        _execute(arguments, run, report, stopper)
    except InputError as error:
        complain(str(error))
        return _BAD_INPUT
    except LimitError as limit:
        stopper.finish()
        _kept.append(limit)
        if report.status in ("unknown", "feasible"):
            report.explain(str(limit))
    report.finish(run)
    return _exit_code(arguments.command, report.status)


def _execute(arguments: Arguments, run: Run, report: Report, stopper: Stopper) -> None:
    """Let the command fill in the report, under the limits and with a progress line."""
    with ExitStack() as stack:
        stack.callback(stopper.finish)
        if os.isatty(2):
            from .._report.progress import showing_progress

            report.on_output = stack.enter_context(showing_progress(run.limits))
        stack.enter_context(run.limits.enforced())
        _command(arguments)(arguments, run, report)


def _exit_code(command: str, status: str) -> int:
    if command == "maxsat":
        return _MAXSAT_CODES[status]
    return _LIMIT if status == "unknown" else 0
