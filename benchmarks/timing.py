"""Timing whole processes, and generating the formulas to time."""

import math
import os
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent
RANKSAT = Path(sys.executable).with_name("ranksat")


class Timed(NamedTuple):
    code: int | None  # None after a time-out
    output: str
    seconds: float
    megabytes: float  # the peak of the process, or of its largest child
    cpu_seconds: float


def timed(command, seconds=600.0, core=None, variables=None, cpu_seconds=None, gigabytes=None):
    """Linux only: `core` pins the process and all that it starts.

    `variables` are added to its environment. Soon after `cpu_seconds`, the system kills it.
    `gigabytes` limit its address space.
    """
    pinning = [] if core is None else ["taskset", "-c", str(core)]
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen(
            [*pinning, *map(str, command)],
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            env=os.environ | (variables or {}),
        )
        if cpu_seconds is not None:
            resource.prlimit(child.pid, resource.RLIMIT_CPU, (math.ceil(cpu_seconds),) * 2)
        if gigabytes is not None:
            resource.prlimit(child.pid, resource.RLIMIT_AS, (gigabytes * 2**30,) * 2)

        def kill():
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)

        alarm = threading.Timer(seconds, kill)
        alarm.start()
        _, status, usage = os.wait4(child.pid, 0)
        taken, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        alarm.cancel()
        output.seek(0)
        code = child.returncode if taken < seconds else None
        used = usage.ru_utime + usage.ru_stime
        return Timed(code, output.read(), taken, usage.ru_maxrss / 1024, used)


def generate(arguments, folder):
    """The paths of a family's formula and of its hidden tree."""
    path = Path(folder) / arguments.replace("--", "").replace(" ", "-")
    with path.open("w") as out:
        command = [sys.executable, FOLDER / "families.py", *arguments.split()]
        subprocess.run([*command, "--tree", f"{path}.rd"], stdout=out, check=True)
    return path, f"{path}.rd"
