"""Most everyday files are nearly all start-up, so a plain run takes short ways."""

import random
import subprocess
import sys

import pytest

from ranksat._cli.arguments import by_argparse, plainly
from ranksat._cli.flags import COMMANDS, flags_of


@pytest.mark.parametrize("command", COMMANDS)
def test_a_plain_line_means_what_argparse_says(command):
    draw = random.Random(command)
    values = ["a.cnf", "-", "", "3", "2.5", "-1", "rank", "raw", "--", "-h", "--seed=1", "a b"]
    flags, taken = list(flags_of(command)), 0
    for _ in range(1000):
        words = [command]
        for _ in range(draw.randrange(4)):
            words += draw.choice([[], [draw.choice(flags)]]) + draw.sample(
                values, draw.randrange(3)
            )
        words += ["-o", "out"] * (command == "compile" and draw.random() < 0.8)
        if plain := plainly(words):
            assert plain == by_argparse(words), words
            taken += 1
    assert taken > 30


@pytest.mark.parametrize(
    ("command", "content"),
    [("count", "c a title\np cnf 3 2\n1 2 0\n-1 3 0\n"), ("maxsat", "h 1 2 0\n4 -1 0\n5 -2 0\n")],
)
def test_a_plain_run_imports_only_what_it_uses(write, command, content):
    words = ["-X", "importtime", "-m", "ranksat", command, str(write(content)), "--timeout", "60"]
    ran = subprocess.run([sys.executable, *words], capture_output=True, text=True)
    names = [line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()]
    imported = set(names[names.index("ranksat") :])
    assert "c o methods: branching" in ran.stdout
    assert not imported & {"argparse", "decimal", "fractions", "json", "threading"}
    assert not imported & {"ranksat._model.constraints", "ranksat._read.weights"}
