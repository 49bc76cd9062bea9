import multiprocessing
import os
import signal
import socket
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import formulas
import pytest

import ranksat
from ranksat import _optimise, _tasks
from ranksat._evaluate import cluster, escalation, parallel
from ranksat._evaluate.costs import Cheapest
from ranksat._evaluate.race import Race
from ranksat._evaluate.run import Run
from ranksat._evaluate.worker import TooCostly
from ranksat._limits import Limits
from ranksat._options import Options

WIDE = ranksat.Formula(formulas.three_cnf(100, 330))


@pytest.fixture(autouse=True)
def spread_early(monkeypatch):
    monkeypatch.setattr(escalation, "_OWN_THREADS", 0)
    monkeypatch.setattr(escalation, "_OTHER_WORKERS", 0)


@pytest.fixture(scope="module")
def models():
    return ranksat.count(WIDE, engine="rank", threads=1)


@pytest.fixture
def frustrated(family):
    """Its tables take long enough to be worth slicing."""
    return ranksat.read(family("frustrated 40 34 --wcnf --seed 3")[0])


def sliced(task, formula, **options):
    run = Run(Options(engine="rank", **options))
    answer = task(formula, run)
    assert run.slices > 1
    return answer


def test_threads_do_not_change_a_count(models):
    assert ranksat.count(WIDE, engine="rank", threads=2) == models
    assert sliced(_tasks.count, WIDE, threads=3) == (models, True)


def test_a_method_that_declines_its_turn_is_not_asked_without_end(frustrated, monkeypatch):
    """That loop would keep the GIL from the tables, and make two threads slower than one."""
    budgets, run = [], Run(Options())
    monkeypatch.setattr(Race, "_tabulate", lambda *_: time.sleep(0.05))
    monkeypatch.setattr(Race, "_bound", lambda _, budget, __: budgets.append(budget))
    problem, _ = _tasks.prepare(frustrated, run, is_maxsat=True)
    race = Race(problem, Cheapest(), run, 2, run.limits)
    assert not race._side_by_side(run.limits)
    assert budgets == [race.effort // 8 << doublings for doublings in range(4)]


def test_slices_that_were_given_up_are_tried_again_on_the_same_tree(frustrated, monkeypatch):
    """On a slow machine the first try is too short, and workers would stay idle from then on."""
    tries, run = [], Run(Options())
    run.limits.must_repeat = False

    def give_up(race, *_):
        tries.append(race.effort)
        raise TooCostly

    monkeypatch.setattr(parallel, "spread_tables", give_up)
    problem, _ = _tasks.prepare(frustrated, run, is_maxsat=True)
    race, due = Race(problem, Cheapest(), run, 2, run.limits), {"tables": 0, "branching": 0}
    monkeypatch.setattr(race.search, "in_reach", lambda _: "the one plan")
    for race.effort in (2**30, 2**31, 2**32):
        assert not escalation._spread(race, run, due, run.limits)
    assert tries == [2**30, 2**32]


def test_any_executor_runs_the_slices(models):
    spawn = multiprocessing.get_context("forkserver")
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(2, spawn) as processes:
        for executor in (threads, processes):
            assert sliced(_tasks.count, WIDE, executor=executor) == (models, True)


def test_a_failed_slice_is_never_left_out_of_the_sum():
    """The search asks too, and it survives a MemoryError."""
    futures = {0: Future(), 1: Future()}
    futures[0].set_result((5, 1))
    futures[1].set_exception(MemoryError())
    batch = cluster.Batch(None, [(1,), (-1,)])
    batch.running.update(futures)
    for _ in range(2):
        with pytest.raises(MemoryError):
            batch.is_done(Limits())


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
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
    victims, kills, is_done = [min(client.run(os.getpid).values())], [], cluster.Batch.is_done

    def kill_in_mid_run(batch, limits):
        if batch.outcomes and batch.running and victims:
            with suppress(IndexError):  # another thread was first
                os.kill(victims.pop(), signal.SIGKILL)
                kills.append(True)
        return is_done(batch, limits)

    monkeypatch.setattr(cluster.Batch, "is_done", kill_in_mid_run)
    return kills


def test_a_count_survives_the_death_of_a_worker(client, killed, models):
    assert sliced(_tasks.count, WIDE, scheduler=client.scheduler.address) == (models, True)
    assert killed


def test_a_cost_survives_the_death_of_a_worker(client, killed, frustrated):
    best = sliced(_optimise.maxsat, frustrated, executor=client.get_executor())
    assert killed
    assert best.cost == ranksat.maxsat(frustrated, engine="rank", threads=1).cost


def test_a_time_limit_frees_the_workers(client):
    client.wait_for_workers(2)
    with pytest.raises(ranksat.LimitError):
        ranksat.count(formulas.hopeless(), engine="rank", executor=client, timeout=2)
    for worker in client.nthreads():  # its one thread would otherwise be taken for years
        assert client.submit(time.time, workers=[worker], pure=False).result(timeout=60)
