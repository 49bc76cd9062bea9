"""Batches on plain executors that fail, break, or have the wrong software."""

import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import jobs
import pytest

import ranksat
from ranksat._runtime.limits import Limits
from ranksat._workers.executors import executor_crew


def start(executor, job, items):
    return executor_crew(executor, None).start(job, items, Limits())


def processes(setup=""):
    """One worker, which first runs this code."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), exec, (setup, {}))


def test_outcomes_are_kept_by_the_position_of_their_items():
    with ThreadPoolExecutor(3) as executor:
        batch = start(executor, jobs.Call(abs), range(0, -20, -1))
        batch.wait(Limits())
    assert batch.outcomes == {index: index for index in range(20)}


@pytest.mark.parametrize(
    ("statement", "error"), [("raise MemoryError", MemoryError), ("1 / 0", ranksat.Error)]
)
def test_a_failed_item_is_never_left_out(statement, error):
    with ThreadPoolExecutor(2) as executor:
        batch = start(executor, jobs.Call(exec), ["pass", statement])
        for _ in range(2):
            with pytest.raises(error):
                batch.wait(Limits())


def test_a_broken_executor_is_an_error_of_ours():
    with processes() as executor:
        with pytest.raises(ranksat.Error, match="BrokenProcessPool"):
            start(executor, jobs.Call(os._exit), [1]).wait(Limits())
        with pytest.raises(ranksat.Error, match="BrokenProcessPool"):
            start(executor, jobs.Call(abs), [1])


@pytest.mark.parametrize("pool", [lambda: ThreadPoolExecutor(1), processes])
def test_cancelling_ends_the_items_that_have_begun(pool, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    sign = tmp_path / "running"
    with pool() as executor:
        batch = start(executor, jobs.run_until_stopped, [sign] * 5)
        while not sign.exists():
            time.sleep(0.01)
        batch.cancel()
        assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("setup", "message"),
    [
        ("import ranksat; ranksat.__version__ = '0.0.7'", "has ranksat 0.0.7, but .* has {own}"),
        ("import sys; sys.modules['ranksat'] = None", "lacks ranksat"),
        (
            "import ranksat; ranksat.__version__ = '0.0.7'; ranksat.__path__ = []",
            "has ranksat 0.0.7, but .* has {own}",
        ),
        ("import ranksat; ranksat.__path__ = []", "lacks this build"),
    ],
)
def test_a_worker_without_this_version_is_refused(setup, message):
    message = message.format(own=ranksat.__version__)
    with processes(setup) as executor, pytest.raises(ranksat.InputError, match=message):
        start(executor, jobs.Call(abs), [1]).wait(Limits())
