"""Limits of containers, on made-up /proc and /sys trees."""

import os

import pytest

from ranksat._runtime.machine import available_memory, usable_cores

MIB = 2**20
FREE = 900  # MiB, on the whole machine
CORES = 64
UNLIMITED_V1 = 9223372036854771712

V1_MOUNTS = """\
32 23 0:29 / /sys/fs/cgroup rw - tmpfs tmpfs rw,mode=755
33 32 0:30 {top} /sys/fs/cgroup/cpuset rw shared:8 - cgroup cgroup rw,cpuset
34 32 0:31 {top} /sys/fs/cgroup/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpu,cpuacct
36 32 0:33 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory
42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw
"""


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Writes a tree with these files below /sys/fs/cgroup, and returns its cores and free MiB."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(CORES), raising=False)

    def measure(version, group, files, top="/"):
        if version == 1:
            membership = f"5:cpuset:/\n4:memory:{group}\n3:cpu,cpuacct:{group}\n0::/\n"
            mounts = V1_MOUNTS.format(top=top)
        else:
            membership = f"0::{group}\n"
            mounts = f"30 23 0:26 {top} /sys/fs/cgroup rw - cgroup2 cgroup2 rw,nsdelegate\n"
        tree = {
            "proc/meminfo": f"MemTotal: 99999999 kB\nMemAvailable: {FREE * 1024} kB",
            "proc/self/cgroup": membership,
            "proc/self/mountinfo": mounts,
        }
        tree |= {f"sys/fs/cgroup/{name}": content for name, content in files.items()}
        for name, content in tree.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")
        return usable_cores(str(tmp_path)), available_memory(str(tmp_path)) / MIB

    return measure


@pytest.mark.parametrize(
    ("quota", "cores"),
    [("max", CORES), (200_000, 2), (250_000, 3), (1_000, 1), (10**9, CORES)],
)
def test_a_cpu_quota_is_rounded_up_to_whole_cores(machine, quota, cores):
    assert machine(2, "/", {"cpu.max": f"{quota} 100000", "memory.max": "max"}) == (cores, FREE)


def test_the_tightest_of_nested_groups_binds_in_version_2(machine):
    files = {
        "pod/cpu.max": "300000 100000",
        "pod/memory.max": 500 * MIB,
        "pod/memory.current": 400 * MIB,  # mostly by another container
        "pod/app/cpu.max": "400000 50000",
        "pod/app/memory.max": 300 * MIB,
        "pod/app/memory.current": 10 * MIB,
        "other/cpu.max": "100000 100000",
    }
    assert machine(2, "/pod/app", files) == (3, 100)


def test_the_tightest_of_nested_groups_binds_in_version_1(machine):
    files = {
        "cpu,cpuacct/slurm/job/cpu.cfs_quota_us": 400_000,
        "cpu,cpuacct/slurm/job/cpu.cfs_period_us": 100_000,
        "cpu,cpuacct/slurm/job/step/cpu.cfs_quota_us": -1,
        "cpu,cpuacct/slurm/job/step/cpu.cfs_period_us": 100_000,
        "memory/memory.limit_in_bytes": UNLIMITED_V1,
        "memory/slurm/job/memory.limit_in_bytes": 500 * MIB,
        "memory/slurm/job/memory.usage_in_bytes": 400 * MIB,
        "memory/slurm/job/memory.stat": (
            f"inactive_file 0\ntotal_inactive_file {100 * MIB}\ntotal_active_file {50 * MIB}"
        ),
        "memory/slurm/job/step/memory.limit_in_bytes": UNLIMITED_V1,
    }
    assert machine(1, "/slurm/job/step", files) == (4, 250)


def test_a_container_may_see_its_own_group_as_the_top(machine):
    files = {
        "cpu,cpuacct/cpu.cfs_quota_us": 200_000,
        "cpu,cpuacct/cpu.cfs_period_us": 100_000,
        "memory/memory.limit_in_bytes": 500 * MIB,
        "memory/job/memory.limit_in_bytes": 200 * MIB,
    }
    assert machine(1, "/docker/abc/job", files, top="/docker/abc") == (2, 200)


def test_file_cache_counts_as_free_but_shared_memory_does_not(machine):
    stat = {"file": 300, "shmem": 100, "inactive_file": 150, "active_file": 50}
    files = {
        "memory.max": 500 * MIB,
        "memory.current": 490 * MIB,
        "memory.stat": "\n".join(f"{name} {size * MIB}" for name, size in stat.items()),
    }
    assert machine(2, "/", files) == (CORES, 210)


def test_the_limit_at_which_the_kernel_throttles_binds_too(machine):
    assert machine(2, "/", {"memory.max": "max", "memory.high": 64 * MIB}) == (CORES, 64)


def test_a_full_group_leaves_enough_for_a_small_formula(machine):
    assert machine(2, "/", {"memory.max": 99 * MIB, "memory.current": 100 * MIB}) == (CORES, 16)


def test_files_that_make_no_sense_are_ignored(machine):
    assert machine(2, "/gone", {"cpu.max": "5 0", "memory.max": "lots"}) == (CORES, FREE)


def test_a_machine_without_proc_has_cores_and_memory(tmp_path):
    assert usable_cores(str(tmp_path)) >= 1
    assert available_memory(str(tmp_path)) > 16 * MIB
