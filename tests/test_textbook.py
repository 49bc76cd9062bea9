"""The textbook benchmark: ranksat and the plain programs check each other on tiny problems."""

import io
import json
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import ranksat

BENCHMARKS = Path(__file__).parent.parent / "benchmarks"
sys.path.append(str(BENCHMARKS))

from textbook import FAMILIES, expressions, runner  # noqa: E402
from textbook.spellings import Instance, agree, question_of  # noqa: E402

on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="the benchmarks time processes on Linux"
)


def solve(spelling, text):
    if spelling == "expressions":
        return expressions.count(json.loads(text), engine="rank", threads=1)
    if spelling == "maxsat":
        return ranksat.maxsat(io.StringIO(text), engine="rank", threads=1, strict=True).cost
    return ranksat.count(io.StringIO(text), engine="rank", threads=1, strict=True)


@pytest.mark.parametrize(
    ("name", "spelling"),
    [(name, spelling) for name, family in FAMILIES.items() for spelling in family.spellings],
)
def test_ranksat_agrees_with_the_plain_program(name, spelling):
    instance = Instance(FAMILIES[name], FAMILIES[name].tiny)
    expected = instance.answer(question_of(spelling)).value
    assert expected > 0 or spelling == "maxsat", "a problem without models checks little"
    assert agree(spelling, Decimal(solve(spelling, instance.spelt(spelling).text)), expected)


@pytest.mark.parametrize(
    ("plain", "seconds", "verdict"),
    [(0.1, 1.0, "ok"), (0.1, 1.2, "behind"), (3, 1.1, "slow"), (3, 0.9, "ok"), (3, 5, "behind")],
)
def test_verdicts(plain, seconds, verdict):
    assert runner.verdict_of(plain, seconds) == verdict


@on_linux
@pytest.mark.parametrize("spelling", ["expressions", "weighted", "maxsat"])
def test_the_runner_reads_the_answer_of_a_process(spelling, write):
    instance = Instance(FAMILIES["dominoes"], 3)
    path = write(instance.spelt(spelling).text)
    expected = instance.answer(question_of(spelling)).value
    run = runner.Run("dominoes", 3, spelling, "skipped", 1000)
    assert runner.attempt(run, path, expected, 60).verdict == "ok"


@on_linux
def test_a_long_count_that_is_off_by_one_is_wrong(write):
    run, path = runner.Run("free", 20000, "stated", "skipped", 1000), write("p cnf 20000 0\n")
    assert runner.attempt(run, path, Decimal(2**20000), 60).verdict == "ok"
    assert runner.attempt(run, path, Decimal(2**20000 + 1), 60).verdict == "WRONG"


@on_linux
def test_sizes_after_an_unsolved_one_count_as_missed(tmp_path):
    options = ["--match", "multiples", "--spelling", "stated", "--seconds", "0.001"]
    command = [sys.executable, BENCHMARKS / "textbook", *options, "--keep", tmp_path]
    output = subprocess.check_output(command, text=True)
    assert (output.count("unsolved"), output.count("skipped")) == (1, 2)
    assert "| 3 of 3 |" in output
    assert (tmp_path / "multiples-400-stated.opb").exists()
