"""Threads and child processes live as long as they are needed, and no longer."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from functools import partial

import formulas
import pytest

import ranksat
from ranksat._methods.outside import method as outside
from ranksat._runtime.child import Child
from ranksat._runtime.limits import Limits
from ranksat._runtime.threads import run_all


@pytest.fixture
def children(monkeypatch):
    """The processes that the test starts."""
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **keywords):
            super().__init__(*arguments, **keywords)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return started


@contextmanager
def nothing_runs_on(children=()):
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before
    assert all(child.returncode is not None for child in children)


@contextmanager
def ctrl_c_once(condition):
    is_over = threading.Event()

    def press():
        while not is_over.wait(0.01):
            if condition():
                os.kill(os.getpid(), signal.SIGINT)
                return

    presser = threading.Thread(target=press)
    presser.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        is_over.set()
        presser.join()


@pytest.mark.parametrize("threads", [1, 3])
def test_nothing_runs_on_after_a_time_limit(children, threads):
    with nothing_runs_on(children), pytest.raises(ranksat.LimitError):
        ranksat.count(formulas.hopeless(), threads=threads, timeout=1.5)


@pytest.mark.parametrize("threads", [1, 3])
def test_ctrl_c_ends_an_outside_solver(children, monkeypatch, threads):
    pytest.importorskip("pyganak")
    monkeypatch.setattr(outside, "_HAND_OVER", 0, raising=False)
    with nothing_runs_on(children), ctrl_c_once(lambda: children):
        ranksat.count(formulas.hopeless(), threads=threads)


def test_ctrl_c_while_waiting_for_a_helper_still_waits_for_it():
    helper_has_begun, caller_is_done, helper_is_done = (threading.Event() for _ in range(3))

    def work(_, limits):
        if threading.current_thread() is threading.main_thread():
            helper_has_begun.wait()
            caller_is_done.set()
        else:
            helper_has_begun.set()
            time.sleep(1)
            helper_is_done.set()

    with nothing_runs_on(), ctrl_c_once(caller_is_done.is_set):
        run_all(work, range(2), 2, Limits())
    assert helper_is_done.is_set()


def test_a_child_outlives_the_thread_that_asked_for_it():
    made = []

    def begin():
        made.append(Child(partial(time.sleep, 1.5)))
        made[0].wait(Limits(), 1)

    thread = threading.Thread(target=begin)
    thread.start()
    thread.join()
    with closing(made[0]) as child:
        child.wait(Limits())
    assert child.has_replied, child.failure


def test_a_child_that_cannot_start_has_failed(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with nothing_runs_on(), closing(Child(int)) as child:
        child.wait(Limits())
    assert "could not be started" in child.failure


def test_the_work_gets_done_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert run_all(lambda item, _: -item, range(3), 3, Limits()) == [0, -1, -2]
    with closing(Child(partial(abs, -7))) as child:
        child.wait(Limits())
    assert child.reply == 7


def test_a_thread_gets_its_answer_after_the_main_script_has_ended(write):
    clauses = formulas.three_cnf(80, 250)
    program = """if True:
        import sys, threading
        def late():
            threading.main_thread().join()
            import ranksat
            print(ranksat.count(sys.argv[1], threads=3))
        threading.Thread(target=late).start()
    """
    command = [sys.executable, "-c", program, write(formulas.dimacs(clauses))]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.stderr, done.returncode) == ("", 0)
    assert int(done.stdout) == ranksat.count(clauses, threads=1)
