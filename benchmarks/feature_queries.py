"""Time all marginals and 1,000 samples of feature models, beside d4 with ddnnife.

    python benchmarks/feature_queries.py MODEL.dimacs ...

Each run is a whole process that reads the file, compiles it, and holds the answers as Python lists.
Times are CPU seconds. The geometric mean leaves out the models on which the peers fail or are
stopped. The marginals of the two are compared, and some samples are checked. Exits 1 unless ranksat
is right and faster. The extra ranksat[benchmark] installs the peers.
"""

import argparse
import json
import math
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import peer
from timing import timed

SAMPLES, CHECKED = 1_000, 3
MARK = "\nanswer "  # d4 prints a log of its own


def by_ranksat(path):
    import ranksat

    circuit = ranksat.compile(path, engine="rank", threads=1)
    return list(circuit.marginals().values()), circuit.sample(SAMPLES, seed=1)


def by_d4_and_ddnnife(path):
    import ddnnife
    import py_d4

    size, clauses = peer.read(path, weighted=False)
    compiled = py_d4.Solver([literals for _, literals in clauses], size).compile()
    with tempfile.NamedTemporaryFile("w", suffix=".nnf") as file:
        file.write(compiled.getNNFString())
        file.flush()
        ddnnf = ddnnife.Ddnnf.from_file(file.name, size)
    total, queries = ddnnf.rc(), ddnnf.as_mut()
    counts = queries.count_multiple([], list(range(1, size + 1)))
    return [count / total for count in counts], queries.random([], SAMPLES, 1)


PROGRAMS = {"ranksat": by_ranksat, "d4": by_d4_and_ddnnife}


def run(program, path, seconds):
    """The CPU seconds, and the marginals with some samples, or None."""
    command = [sys.executable, __file__, path, "--only", program]
    done = timed(command, 20 * seconds, cpu_seconds=seconds)
    if done.code != 0:
        return seconds, None
    return done.cpu_seconds, json.loads(done.output.partition(MARK)[2].splitlines()[0])


def is_right(ours, theirs, path):
    _, clauses = peer.read(path, weighted=False)
    shares, samples = ours
    if any(true.isdisjoint(clause) for true in map(set, samples) for _, clause in clauses):
        return False
    pairs = zip(shares, theirs[0], strict=True) if theirs else ()
    return all(math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-300) for one, other in pairs)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--seconds", type=int, default=30, help="the limit for one run")
    parser.add_argument("--only", choices=PROGRAMS, help="be that run, on the first model")
    arguments = parser.parse_args()
    if arguments.only:
        sys.set_int_max_str_digits(0)
        shares, samples = PROGRAMS[arguments.only](arguments.models[0])
        print(MARK + json.dumps([shares, samples[:CHECKED]]), flush=True)
        return
    print("| Model | ranksat | d4 with ddnnife |\n|---|---|---|")
    ratios, wrong = [], 0
    for path in arguments.models:
        (own, ours), (other, theirs) = (run(each, path, arguments.seconds) for each in PROGRAMS)
        is_wrong = ours is not None and not is_right(ours, theirs, path)
        cells = (f"{own:.2f}" if ours else "none", f"{other:.2f}" if theirs else "none")
        print(f"| {path.stem} | {cells[0]}{' WRONG' * is_wrong} | {cells[1]} |", flush=True)
        ratios += [other / own] if theirs else []
        wrong += is_wrong
    speed = geometric_mean(ratios)
    print(f"\nranksat is {speed:.2f} times as fast on {len(ratios)} models; {wrong} wrong")
    sys.exit(bool(wrong or speed <= 1))


if __name__ == "__main__":
    main()
