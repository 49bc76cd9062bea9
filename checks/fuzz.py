"""Feed damaged files to the parsers, or wild arguments to the extension's entry points.

    python checks/fuzz.py TARGET SECONDS

A target is one parser, or `circuits`, or `core`. The seconds are the processor's, not the clock's.
Anything but a clean refusal is a failure. checks/sanitized runs this under the sanitizers.
"""

import argparse
import bz2
import gzip
import hashlib
import lzma
import random
import re
import tempfile
import time
import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path

from damage import (
    DIMACS,
    FEATUREIDE,
    GRAPHS,
    OPB,
    OPEN_PSA,
    ROOT,
    SAMPLES,
    TREES,
    UVL,
    WORDS,
    damaged,
)
from fuzz_core import fuzz_core

import ranksat
from ranksat._model.statement import Statement
from ranksat._read.dimacs.trees import read_tree
from ranksat._read.fault_trees.functions import FUNCTIONS
from ranksat._read.files import read_file
from ranksat._report import circuit_file
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run

DATA = ROOT / "tests/data"
TAGS = [tag.encode() for tag in (*FUNCTIONS, "iff", "imply", "nor", "ite", "switch", "bool")]
WRAPPERS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    lambda b: b.decode("latin-1").encode("utf-16"),
]


def rearranged(data, rng):
    """Damage that often leaves XML well-formed: lines move, and tags and values change."""
    lines = data.splitlines(keepends=True)
    at = rng.randrange(len(lines))
    lines[at : at + rng.randint(0, 1)] = rng.choices(lines, k=rng.randint(0, 1))
    data = b"".join(lines)
    pattern, others = rng.choice(((rb'(?<==")[^"]*', WORDS), (rb"(?<=[</])\w[\w-]*", TAGS)))
    found = re.findall(pattern, data) or [b""]
    old, new = rng.choice(found), rng.choice(rng.choice((found, others)))
    return re.sub(pattern, lambda each: new if each[0] == old else each[0], data)


def fuzz_parsers(seed, folder, samples=SAMPLES):
    """Returns whether the file was accepted."""
    rng, path = random.Random(seed), Path(folder) / "input"
    data = rng.choice(samples)
    is_nested = data in UVL + FEATUREIDE + OPEN_PSA
    data = rearranged(data, rng) if is_nested and rng.random() < 0.7 else damaged(data, rng)
    if rng.random() < 0.1:
        data = rng.choice(WRAPPERS)(data)
        data = damaged(data, rng) if rng.random() < 0.5 else data
    path.write_bytes(data)
    with suppress(ranksat.InputError):
        read_tree(path, 3, 1, Limits())
    try:
        subject = read_file([path], None, Run(Options()), takes_graphs=True)
        if subject.clauses.variables < 100 and isinstance(subject, Statement):
            solve = ranksat.count if subject.costs is None else ranksat.maxsat
            with warnings.catch_warnings(action="ignore", category=ranksat.InputWarning):
                solve(subject, engine="rank")
    except ranksat.InputError as error:
        assert str(error).startswith(f"{path}:") and "\n" not in str(error), error
        return False
    return True


def fuzz_circuits(seed, folder):
    """Damages a saved circuit behind a right checksum. Returns whether it was accepted."""
    rng, path = random.Random(seed), Path(folder) / "circuit"
    content = bytearray(rng.choice(sorted(DATA.glob("*.circuit"))).read_bytes()[:-32])
    for _ in range(rng.choice((1, 1, 2, 5))):
        at = rng.randrange(len(circuit_file.MAGIC) + 12, len(content))
        content[at] = rng.choice(
            (rng.choice(b"0123456789-"), rng.randrange(20), rng.randrange(256))
        )
    path.write_bytes(content + hashlib.sha256(content).digest())
    try:
        circuit = ranksat.load(path)
        circuit.count(timeout=2), circuit.marginals(timeout=2), circuit.count_by_size(timeout=2)
        circuit.importance("banzhaf", timeout=2), circuit.sample(timeout=2)
    except ranksat.Error:
        return False
    return True


TARGETS = {
    "dimacs": partial(fuzz_parsers, samples=DIMACS),
    "opb": partial(fuzz_parsers, samples=OPB),
    "graphs": partial(fuzz_parsers, samples=GRAPHS),
    "trees": partial(fuzz_parsers, samples=TREES),
    "uvl": partial(fuzz_parsers, samples=UVL),
    "featureide": partial(fuzz_parsers, samples=FEATUREIDE),
    "open-psa": partial(fuzz_parsers, samples=OPEN_PSA),
    "parsers": fuzz_parsers,
    "circuits": fuzz_circuits,
    "core": fuzz_core,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    fuzz = TARGETS[arguments.target]
    end, seed, accepted = time.process_time() + arguments.seconds, arguments.first_seed, 0
    with tempfile.TemporaryDirectory() as folder:
        try:
            while time.process_time() < end:
                accepted += fuzz(seed, folder)
                seed += 1
        finally:
            print(f"seeds {arguments.first_seed} to {seed}: {accepted} files or calls accepted")


if __name__ == "__main__":
    main()
