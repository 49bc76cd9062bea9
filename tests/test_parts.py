"""The benchmark that leaves out each part in turn."""

import subprocess
import sys

import formulas
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks need Linux")


def test_it_reruns_what_a_part_answered_resumes_and_checks_answers(root, write, tmp_path):
    def parts(answer):
        rows = f"name\ttask\tinput\tanswer\ttags\nchain\tcount\tfile:chain\t{answer}\tmc\n"
        command = [sys.executable, root / "benchmarks/parts.py", write(rows, "own.tsv")]
        command += "--least", "0", "--cache", tmp_path / "runs", "--part", "branching"
        return subprocess.run(command, capture_output=True, text=True, timeout=120)

    write(formulas.dimacs([[each, each + 1] for each in range(1, 10)]), "chain")
    first, second, wrong = parts(144), parts("%144"), parts(145)
    assert first.returncode == 0 and "| branching | method | 1 | 1 |  |" in first.stdout
    assert (second.returncode, second.stdout, second.stderr) == (0, first.stdout, "")
    assert wrong.returncode == 1 and "WRONG: 144" in wrong.stderr
