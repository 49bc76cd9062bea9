"""Python exits cleanly while a daemon thread is inside the compiled core."""

import json
import subprocess
import sys

import formulas
import pytest

# The object in `sys.modules` is destroyed after Python has begun to stop daemon threads. Its
# delay makes sure that they ask for the GIL before the process ends.
SCRIPT = """
import json, sys, threading, time
import ranksat

class SlowToGo:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)

sys.modules["slow_to_go"] = SlowToGo()
clauses, threads, delay = json.load(sys.stdin)
options = {"engine": "rank", "threads": threads}
counter = threading.Thread(target=ranksat.count, args=[clauses], kwargs=options, daemon=True)
counter.start()
time.sleep(delay)
sys.exit(7 if counter.is_alive() else 1)
"""


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("delay", [0.3, 0.8, 1.5])
def test_exit_while_a_daemon_thread_counts(threads, delay):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        input=json.dumps([formulas.hopeless(), threads, delay]),
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, done.stderr) == (7, "")
