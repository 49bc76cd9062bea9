"""What this machine or container gives us: cores and memory.

On Linux, Docker, Kubernetes, Slurm and systemd all set their limits through control groups. Groups
nest, and the limit of each group above ours binds us too. Version 1 has a tree of groups for each
resource and version 2 has one tree for all; a machine may use both at once.

The argument `root` is put before every path, so that tests can stand in for /proc and /sys.
"""

import math
import os
import resource
from collections.abc import Iterator
from functools import cache

_PAGE = os.sysconf("SC_PAGE_SIZE")
_NO_LIMIT = 2**62  # version 1 writes "unlimited" as a number above this
_LEAST_MEMORY = 2**24  # a group that looks full can still answer a small formula

# The files of each version. Past "memory.high", the kernel slows the group to a crawl.
_LIMITS = {1: ["memory.limit_in_bytes"], 2: ["memory.max", "memory.high"]}
_USAGE = {1: "memory.usage_in_bytes", 2: "memory.current"}
_RECLAIMABLE = {  # entries of memory.stat: caches that the kernel drops at need
    1: ("total_active_file", "total_inactive_file"),
    2: ("active_file", "inactive_file", "slab_reclaimable"),
}


def usable_cores(root: str = "") -> int:
    """The cores that this process may run on, or fewer if its CPU quota pays for fewer."""
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    return min([cores, *_cpu_quotas(root)])


def available_memory(root: str = "") -> int:
    """The bytes that this process can still take, by the tightest of all limits."""
    sizes = [os.sysconf("SC_PHYS_PAGES") * _PAGE]
    for kilobytes in _numbers_after(("MemAvailable:",), f"{root}/proc/meminfo"):
        sizes.append(1024 * kilobytes)
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        limit, _ = resource.getrlimit(kind)
        if limit != resource.RLIM_INFINITY:
            sizes.append(limit)
    for folder, version in _groups("memory", root):
        sizes.append(_room_in(folder, version))
    return max(min(sizes), _LEAST_MEMORY)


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


@cache
def _cpu_quotas(root: str) -> list[int]:
    """For each group with a quota, the cores that it pays for, rounded up."""
    cores = []
    for folder, version in _groups("cpu", root):
        if version == 1:
            found = _numbers(f"{folder}/cpu.cfs_quota_us") + _numbers(f"{folder}/cpu.cfs_period_us")
        else:
            found = _numbers(f"{folder}/cpu.max")
        if len(found) == 2 and all(found):
            quota, period = found
            cores.append(math.ceil(quota / period))
    return cores


def _room_in(folder: str, version: int) -> int:
    """The group's memory limit, less what its processes hold and cannot give back."""
    limits = [limit for name in _LIMITS[version] for limit in _numbers(f"{folder}/{name}")]
    limit = min(limits, default=_NO_LIMIT)
    if limit >= _NO_LIMIT:
        return _NO_LIMIT
    used = sum(_numbers(f"{folder}/{_USAGE[version]}"))
    reclaimable = sum(_numbers_after(_RECLAIMABLE[version], f"{folder}/memory.stat"))
    return limit - max(used - reclaimable, 0)


@cache
def _groups(controller: str, root: str) -> list[tuple[str, int]]:
    """The folder and version of our group for "cpu" or "memory", and of all visible above it."""
    version, path = _membership(controller, root)
    groups = []
    for top, mount_point in _mounts(controller, version, root):
        # A container often sees only a part of the tree: its own group `top`, and those below.
        is_below_top = f"{path}/".startswith(f"{top.rstrip('/')}/") and "/.." not in path
        folder = root + mount_point
        groups.append((folder, version))
        if is_below_top:
            for name in filter(None, path.removeprefix(top).split("/")):
                folder += f"/{name}"
                groups.append((folder, version))
    return groups


def _membership(controller: str, root: str) -> tuple[int, str]:
    """The version that governs this controller, and our group's path in its tree."""
    unified = "/"
    for line in _text(f"{root}/proc/self/cgroup").splitlines():
        tree, _, rest = line.partition(":")  # such as "4:cpu,cpuacct:/slurm/job_7", or "0::/user"
        controllers, _, path = rest.partition(":")
        if controller in controllers.split(","):
            return 1, path
        if tree == "0":
            unified = path
    return 2, unified


def _mounts(controller: str, version: int, root: str) -> Iterator[tuple[str, str]]:
    """For each mount of the controller's tree: the group that is mounted, and where."""
    for line in _text(f"{root}/proc/self/mountinfo").splitlines():
        # Such as "36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory".
        mount, is_ours, options = line.partition(" - cgroup " if version == 1 else " - cgroup2 ")
        if is_ours and (version == 2 or controller in options.split()[-1].split(",")):
            top, mount_point = mount.split()[3:5]
            yield top, mount_point


def _numbers(path: str) -> list[int]:
    """The whole numbers in a file. "max" and "-1", which mean no limit, are left out."""
    return [int(word) for word in _text(path).split() if word.isdecimal()]


def _numbers_after(labels: tuple[str, ...], path: str) -> list[int]:
    """The number after each of these labels that the file has."""
    words = _text(path).split()
    return [int(words[words.index(label) + 1]) for label in labels if label in words]


def _text(path: str) -> str:
    """Empty if the file cannot be read."""
    try:
        with open(path, "rb", buffering=0) as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
