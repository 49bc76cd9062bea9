import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ranksat._simplify import forms
from ranksat._solve import solver

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_works():
    """A shell starts a background job with SIGINT ignored, and Python then leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def only(monkeypatch):
    """Leaves the solver no methods and forms but those with the given names."""

    def keep(*names):
        assert set(names) <= {each.name for each in (*solver.METHODS, *forms.FORMS)}
        for owner, kind in ((solver, "METHODS"), (forms, "FORMS")):
            kept = [each for each in getattr(owner, kind) if each.name in names]
            monkeypatch.setattr(owner, kind, kept)

    return keep


@pytest.fixture
def write(tmp_path):
    def write(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def cli():
    def run(*words, stdin=b""):
        command = [sys.executable, "-m", "ranksat", *map(str, words)]
        done = subprocess.run(command, input=stdin, capture_output=True, cwd=ROOT, timeout=120)
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    return run


@pytest.fixture
def family(tmp_path):
    """Generates a benchmark formula, and returns its path and that of its hidden tree."""

    def generate(arguments):
        path, tree = tmp_path / "family", tmp_path / "family.rd"
        command = [sys.executable, ROOT / "benchmarks/families.py", *arguments.split()]
        path.write_bytes(subprocess.check_output([*command, "--tree", tree]))
        return path, tree

    return generate
