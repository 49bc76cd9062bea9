"""What this machine or container gives us: cores and memory."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress

_PAGE = os.sysconf("SC_PAGE_SIZE")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def resident(process: int | None = None) -> int:
    """The bytes that this process, or another, holds in memory."""
    try:
        with open(f"/proc/{process or 'self'}/statm", "rb", buffering=0) as file:
            return int(file.read().split()[1]) * _PAGE
    except (OSError, IndexError):
        if process is not None:
            return 0
        # macOS has no /proc, and tells only the peak.
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def available_memory() -> int:
    sizes = [os.sysconf("SC_PHYS_PAGES") * _PAGE]
    for path, label, unit in (
        ("/proc/meminfo", b"MemAvailable:", 1024),
        ("/proc/self/limits", b"Max address space", 1),
        ("/proc/self/limits", b"Max data size", 1),
        *((path, b"", 1) for path in _container_limits()),
    ):
        with suppress(OSError, ValueError, IndexError), open(path, "rb") as file:
            sizes.append(int(file.read().split(label or None)[bool(label)].split()[0]) * unit)
    return min(sizes)


def _container_limits() -> Iterator[str]:
    """The files that may cap this process's control group, or one above it."""
    yield "/sys/fs/cgroup/memory/memory.limit_in_bytes"
    group = ""
    with suppress(OSError), open("/proc/self/cgroup", "rb") as file:
        group = os.fsdecode(file.read()).partition("0::")[2].strip()
    steps = group.rstrip("/").split("/")
    for depth in range(len(steps)):
        yield f"/sys/fs/cgroup{'/'.join(steps[: depth + 1])}/memory.max"
