import _thread
import json
import operator
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import formulas
import oracle
import pytest

import ranksat
from ranksat import _core
from ranksat._runtime.limits import Limits


@pytest.mark.parametrize("threads", [1, 3])
def test_ctrl_c_raises_keyboard_interrupt_and_the_next_call_works(threads):
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        ranksat.count(formulas.hopeless(), engine="rank", threads=threads)
    assert ranksat.count([[1, 2]]) == 3


def test_a_ctrl_c_that_is_pending_when_a_meter_is_dropped_is_raised():
    limits, ledger = Limits().metered()
    meters = [limits.meter()]
    _core.Clauses(2, [[1, 2]]).rewrite([], [], meters[0])
    work = meters[0].work
    with pytest.raises(KeyboardInterrupt):
        # No Python code runs between the two calls, just as at the end of a loop of the core.
        list(map(operator.call, [_thread.interrupt_main, meters.clear]))
    assert ledger.work == work > 0


def test_at_the_time_limit_maxsat_knows_an_assignment():
    clauses = formulas.three_cnf(300, 3000)
    with pytest.raises(ranksat.LimitError, match="time limit") as limit:
        ranksat.maxsat(clauses, engine="rank", timeout=0.7)
    true = set(limit.value.best.model)
    assert limit.value.best.cost == sum(true.isdisjoint(clause) for clause in clauses)


def test_a_circuit_too_large_for_memory_is_a_limit_error(cli, write):
    path = write(formulas.dimacs(formulas.hopeless()))
    code, out, _ = cli("marginals", path, "--memory", "0.0005", "--json")
    assert code == 3
    assert "memory limit" in json.loads(out)["message"]


def test_tables_several_times_the_memory_limit_are_still_evaluated(family, monkeypatch):
    monkeypatch.setenv("RANKSAT_WITHOUT", "elementwise join")
    path, tree = family("frustrated 300 19 --wcnf")
    program = (
        "import ranksat, sys;"
        "best = ranksat.maxsat(sys.argv[1], decomposition=sys.argv[2], engine='rank', threads=1,"
        " memory=float(sys.argv[3]));"
        "print(best.cost, open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    if not os.path.exists("/proc/self/status"):
        pytest.skip("needs the peak memory from /proc")
    (cost, kilobytes), (expected, unlimited) = (
        map(int, subprocess.check_output([sys.executable, "-c", program, path, tree, gib]).split())
        for gib in ("0.05", "8")
    )
    assert cost == expected
    assert kilobytes < 90_000 < unlimited / 2


def test_calls_from_several_threads_are_safe():
    lists = [formulas.three_cnf(16, 40, seed) for seed in range(24)]
    circuit = ranksat.compile(ranksat.Formula(lists[0], variables=200))
    with ThreadPoolExecutor(6) as pool:
        counts = pool.map(lambda each: ranksat.count(ranksat.Formula(each, variables=16)), lists)
        halves = pool.map(lambda each: circuit.count([each]), list(range(17, 200)) * 3)
        assert list(counts) == [oracle.count(16, each) for each in lists]
        assert set(halves) == {oracle.count(16, lists[0]) << 183}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_ends_the_command_with_a_status_line(number):
    # The wrong header draws a warning, which tells us that the run has begun.
    text = formulas.dimacs(formulas.hopeless()).replace(" 700\n", " 701\n", 1)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, "-m", "ranksat", "count", "-"], text=True, **pipes
    ) as child:
        child.stdin.write(text)
        child.stdin.close()
        assert "701" in child.stderr.readline()
        child.send_signal(number)
        assert child.stdout.read().endswith("s UNKNOWN\n")
        assert child.wait() == 3


def test_the_time_limit_also_ends_a_wait_for_input():
    command = [sys.executable, "-m", "ranksat", "count", "-", "--timeout", "0.2", "--json"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as child:
        assert json.loads(child.stdout.read())["status"] == "unknown"


def test_a_closed_pipe_is_quiet(write):
    command = [sys.executable, "-m", "ranksat", "models", write("p cnf 60 0\n")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)
