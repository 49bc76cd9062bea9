import multiprocessing
import os
import signal
import socket
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import formulas
import pytest

import ranksat
from ranksat._methods.branching.method import Branching
from ranksat._methods.method import Status
from ranksat._methods.slices import method as slices
from ranksat._methods.tables.planned import PlannedTables
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._simplify import forms
from ranksat._solve import counting, optimising, solver
from ranksat._solve.methods import Listed
from ranksat._workers import dask
from ranksat._workers.batch import Batch
from ranksat._workers.executors import executor_crew

WIDE = ranksat.Formula(formulas.three_cnf(100, 330))


@pytest.fixture(autouse=True)
def spread_early(monkeypatch):
    """Only the search for trees runs beside the slices, and they start at once."""
    monkeypatch.setattr(slices, "_WORTH_THREADS", 0)
    monkeypatch.setattr(slices, "_WORTH_WORKERS", 0)


@pytest.fixture(scope="module")
def models():
    return ranksat.count(WIDE, engine="rank", threads=1)


@pytest.fixture
def frustrated(family):
    """Its tables take long enough to be worth slicing."""
    return ranksat.read(family("frustrated 40 34 --wcnf --seed 3")[0])


def sliced(task, formula, **options):
    run = Run(Options(engine="rank", **options))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forms, "FORMS", [])
        kinds = _Searching, slices.Slices, _OnlyInSlices
        patch.setattr(solver, "METHODS", [Listed(each.__name__, each) for each in kinds])
        _Searching.whole = run
        answer = task(formula._statement, run)
    assert run.slices > 1
    return answer


class _Searching(PlannedTables):
    """On the whole problem, it only finds trees."""

    whole = None

    def work(self, turn):
        if self._task.run is not self.whole:
            return super().work(turn)
        self._task.search.consider_all(min(turn.budget, 10**7), 1, turn.limits)
        return Status.ADVANCED


class _OnlyInSlices(Branching):
    @property
    def suits(self):
        return self._task.run is not _Searching.whole


def test_threads_do_not_change_a_count(models):
    assert ranksat.count(WIDE, engine="rank", threads=2) == models
    assert ranksat.count(WIDE, engine="rank", threads=3) == models


def test_any_executor_runs_the_slices(models):
    spawn = multiprocessing.get_context("forkserver")
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(2, spawn) as processes:
        for executor in (threads, processes):
            assert sliced(counting.count, WIDE, executor=executor) == (models, True)


def test_slices_go_on_after_another_method_has_displaced_them(models, monkeypatch):
    collect, displaced = Batch._collect, []

    def displace(batch, limits):
        collect(batch, limits)
        if batch.outcomes and not batch.is_done and not displaced:
            displaced.append(batch)
            batch.cancel()

    monkeypatch.setattr(Batch, "_collect", displace)
    with ThreadPoolExecutor(2) as executor:
        assert sliced(counting.count, WIDE, executor=executor) == (models, True)
    assert displaced


def _forever(_, limits):
    while True:
        limits.check()


def _echo(item, _):
    return item


def test_a_final_batch_does_not_wait_behind_a_tentative_one():
    limits = Limits(60)
    with ThreadPoolExecutor(2) as executor:
        crew = executor_crew(executor, None)
        crew.start(_forever, range(4), limits, is_final=False)
        final = crew.start(_echo, "ab", limits, is_final=True)
        final.wait(limits)
    assert final.outcomes == {0: "a", 1: "b"}


def test_an_executor_that_is_shut_down_is_an_error_of_ours():
    executor = ThreadPoolExecutor(2)
    executor.shutdown()
    with pytest.raises(ranksat.Error, match="after shutdown"):
        sliced(counting.count, WIDE, executor=executor)


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(dask, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:  # bound, so that nothing else has the port, but not listening
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(ranksat.InputError, match="cannot reach"):
            ranksat.count([[1]], scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def killed(client, monkeypatch):
    """Kills a worker once some slices are done and others are not."""
    client.wait_for_workers(2)
    victims, kills, collect = [min(client.run(os.getpid).values())], [], Batch._collect

    def kill_in_mid_run(batch, limits):
        if batch.outcomes and not batch.is_done and victims:
            with suppress(IndexError):  # another thread was first
                os.kill(victims.pop(), signal.SIGKILL)
                kills.append(True)
        return collect(batch, limits)

    monkeypatch.setattr(Batch, "_collect", kill_in_mid_run)
    return kills


def test_a_count_survives_the_death_of_a_worker(client, killed, models):
    assert sliced(counting.count, WIDE, scheduler=client.scheduler.address) == (models, True)
    assert killed


def test_a_cost_survives_the_death_of_a_worker(client, killed, frustrated):
    best = sliced(optimising.maxsat, frustrated, executor=client.get_executor())
    assert killed
    assert best.cost == ranksat.maxsat(frustrated, engine="rank", threads=1).cost


def test_a_time_limit_frees_the_workers(client):
    client.wait_for_workers(2)
    with pytest.raises(ranksat.LimitError):
        ranksat.count(formulas.hopeless(), engine="rank", executor=client, timeout=2)
    for worker in client.nthreads():  # its one thread would otherwise be taken for years
        assert client.submit(time.time, workers=[worker], pure=False).result(timeout=60)
