"""Dask clusters on 127.0.0.1 whose workers are missing, small, or have the wrong software."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import jobs
import pytest

import ranksat
from ranksat._runtime.limits import Limits
from ranksat._workers import dask

distributed = pytest.importorskip("distributed")

NO_RANKSAT = "import sys; sys.modules['ranksat'] = None"
OTHER_VERSION = "import ranksat; ranksat.__version__ = '0.0.7'"
BOTH_VERSIONS = f"has ranksat 0.0.7, but this process has {ranksat.__version__}"
MIB = 2**20

SERVER = """
import asyncio, distributed
async def serve():
    async with distributed.{}, host="127.0.0.1", dashboard_address="127.0.0.1:0") as server:
        print(server.address, flush=True)
        await server.finished()
asyncio.run(serve())
"""


@contextmanager
def server(setup, call):
    """Yields a process that runs the setup and then serves, and its address."""
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    with subprocess.Popen(
        [sys.executable, "-c", setup + SERVER.format(call)],
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, "PYTHONPATH": path},
    ) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.kill()


def scheduler():
    """In all these tests, the scheduler's process lacks ranksat."""
    return server(NO_RANKSAT, "Scheduler(port=0")


@pytest.fixture(scope="module")
def client():
    with scheduler() as (_, address), dask.connect_to(address) as client:
        yield client


@contextmanager
def worker(client, setup="", threads=1, memory=0):
    call = f"Worker({client.scheduler.address!r}, nthreads={threads}, memory_limit={memory}"
    with server(setup, call) as (process, address):
        yield process
    while address in client.nthreads():
        time.sleep(0.05)


@contextmanager
def refused_soon(message):
    start = time.monotonic()
    with pytest.raises(ranksat.InputError, match=message):
        yield
    assert time.monotonic() - start < 10


def start(client, job, items):
    return dask.dask_crew(client, None).start(job, items, Limits())


def test_a_cluster_without_workers_is_refused(client):
    with refused_soon("no worker"):
        ranksat.count([[1, 2]], scheduler=client.scheduler.address)


def test_a_time_limit_ends_the_wait_for_workers(client):
    with pytest.raises(ranksat.LimitError, match=r"time limit.*no worker"):
        ranksat.count([[1, 2]], executor=client, timeout=0.3)


@pytest.mark.parametrize(
    ("setup", "message"), [(NO_RANKSAT, "lacks ranksat"), (OTHER_VERSION, BOTH_VERSIONS)]
)
def test_a_worker_without_this_version_is_refused_whenever_it_joins(client, setup, message):
    with worker(client):
        workers = dask.dask_crew(client, None)
    with worker(client, setup):
        with refused_soon(message):
            ranksat.count([[1, 2]], executor=client)
        with refused_soon(message):
            workers.start(jobs.Call(abs), [1], Limits()).wait(Limits())


def test_the_loss_of_all_workers_is_reported(client):
    with worker(client) as process:
        batch = start(client, jobs.Call(time.sleep), [60, 60])
        process.kill()
        with refused_soon("no worker"):
            batch.wait(Limits())
        batch.cancel()


def test_the_loss_of_the_scheduler_is_reported():
    with (
        scheduler() as (process, address),
        dask.connect_to(address) as client,
        server("", f"Worker({address!r}, nthreads=1"),
    ):
        batch = start(client, jobs.Call(time.sleep), [60, 60])
        process.kill()
        with refused_soon("scheduler"):
            batch.wait(Limits())
        batch.cancel()


def test_a_closed_client_is_an_error_of_ours(client):
    with dask.connect_to(client.scheduler.address) as closed:
        pass
    with refused_soon("closed"):
        ranksat.count([[1, 2]], executor=closed)


def test_outcomes_and_errors_pass_a_scheduler_without_ranksat(client):
    with worker(client):
        batch = start(client, jobs.Call(ranksat.maxsat), [[[1], [-1]]])
        batch.wait(Limits())
        assert batch.outcomes[0].cost == 1
        with pytest.raises(ranksat.InputError, match="no such file"):
            start(client, jobs.Call(ranksat.count), ["missing.cnf"]).wait(Limits())


def test_the_threads_of_a_worker_share_its_memory_limit(client):
    with worker(client, threads=2, memory=400 * MIB):
        batch = start(client, jobs.allowance, [0])
        batch.wait(Limits())
    assert 50 * MIB < batch.outcomes[0] < 150 * MIB


def test_a_job_too_large_for_a_worker_is_sliced_until_it_fits(client, family):
    if sys.platform != "linux":
        pytest.skip("needs the peak memory from /proc")
    path, tree = family("frustrated 300 19 --wcnf")
    with worker(client, memory=160 * MIB):
        batch = start(client, jobs.least_cost, [(path, tree)])
        batch.wait(Limits())
        (status,) = client.run(Path("/proc/self/status").read_text).values()
    assert batch.outcomes[0] == ranksat.maxsat(path, decomposition=tree, engine="rank").cost
    assert int(status.split("VmHWM:")[1].split()[0]) * 1024 < 160 * MIB
