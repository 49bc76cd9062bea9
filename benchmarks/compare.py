"""Run ranksat beside six peers, check that all agree, and write tables and plots.

    python benchmarks/compare.py                                    the generated families
    python benchmarks/compare.py --count FOLDER --maxsat FOLDER     and the files below these

Each run is a whole process on one core. The results go to benchmarks/results.
"""

import argparse
import json
import os
import queue
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import peer
from summary import summarise
from timing import FOLDER, RANKSAT, generate, timed

MODULES = "pyganak", "py_d4", "tididi_cnf", "pysat", "hermax", "ortools", "matplotlib"
COUNTING = [
    *("balls 1000 3", "balls 2000 5", "band 2000 14", "band 20000 12"),
    *("domination 2000 0", "domination 10000 0", "groups 1000 20", "groups 4000 50"),
    *("intervals 1000 40", "intervals 1000 200", "parse 1000 2", "parse 1000 3"),
    *("parse 2000 3", "parse 3000 2", "parse 600 4"),
    *("cographs 3000 0", "arcs 1000 100", "mixed 4000 4"),
]
OPTIMISING = [
    *("balls 2000 3", "band 2000 14", "domination 2000 0", "domination 10000 0"),
    *("frustrated 200 12", "frustrated 2000 12", "groups 1000 20", "parse 1000 3"),
    *("cographs 2000 0", "arcs 1000 60"),
]
SUITES = {
    "Families, counting": ("count", COUNTING),
    "Families, MaxSAT": ("maxsat", [f"{each} --wcnf" for each in OPTIMISING]),
    "size": ("count", [f"domination {125 << doublings} 0" for doublings in range(7)]),
    "width": ("count", [f"band 500 {width}" for width in range(8, 40, 4)]),
}


def solve(solver, task, path, seconds, core):
    """The answer, or None, with the time, the memory and who answered."""
    answer, engine = None, solver
    if solver in ("rank", "auto"):
        run = timed([RANKSAT, task, path, "--json", "--engine", solver], seconds, core)
        if run.code is not None and run.output:
            result = json.loads(run.output)
            engine = result["engine"]
            if result["status"] in ("solved", "unsatisfiable"):
                answer = result.get("count", result.get("cost", "UNSAT"))
    else:
        run = timed([sys.executable, FOLDER / "peer.py", solver, path], seconds, core)
        if run.code == 0:
            answer = run.output.split()[-1]
    return {"answer": answer, "seconds": run.seconds, "megabytes": run.megabytes, "by": engine}


def is_plain(path, task):
    """Do the peers get the question that ranksat reads? They are given no weights or projection."""
    import ranksat

    try:
        formula, (variables, clauses) = ranksat.read(path), peer.read(path, task == "maxsat")
    except (ranksat.Error, ValueError, IndexError, StopIteration):
        return False
    extras = formula.weights, formula.projection, formula.costs if task == "count" else None
    theirs = variables, [literals for _, literals in clauses], 1, (None, None, None)
    return (formula.variables, list(formula.clauses), formula.multiplier, extras) == theirs


def files(arguments):
    # Another process reads them, because a child's peak memory starts at its parent's.
    with ProcessPoolExecutor(1) as reader:
        for task in ("count", "maxsat"):
            for folder in getattr(arguments, task):
                for path in sorted(filter(Path.is_file, folder.rglob("*"))):
                    if reader.submit(is_plain, path, task).result():
                        yield f"Files: {folder.name}", str(path.relative_to(folder)), task, path
                    else:
                        print(f"{path}: skipped, as it is no plain input for {task}")


def families(seed, scratch):
    for suite, (task, names) in SUITES.items():
        for name in names:
            yield suite, name, task, generate(f"{name} --seed {seed}", scratch)[0]


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--maxsat", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=10, help="for each run")
    parser.add_argument("--seed", type=int, default=7, help="of the generated formulas")
    parser.add_argument("--no-families", action="store_true")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, each on its own core")
    parser.add_argument("--out", type=Path, default=FOLDER / "results")
    arguments = parser.parse_args()
    for folder in arguments.count + arguments.maxsat:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    if missing := [module for module in MODULES if not find_spec(module)]:
        parser.error(f"{', '.join(missing)} not found; install ranksat[benchmark]")
    return arguments


def main():
    arguments, cores = parse_arguments(), queue.Queue()
    for core in sorted(os.sched_getaffinity(0))[: arguments.jobs]:
        cores.put(core)

    def compare(row):
        suite, name, task, path = row
        core, peers = cores.get(), peer.COUNTERS if task == "count" else peer.OPTIMISERS
        try:
            solvers = "rank", "auto", *peers
            runs = {each: solve(each, task, path, arguments.seconds, core) for each in solvers}
        finally:
            cores.put(core)
        print(name, *(f"{each} {run['seconds']:.2f}" for each, run in runs.items()), flush=True)
        return {"suite": suite, "name": name, "limit": arguments.seconds, "runs": runs}

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        rows = [] if arguments.no_families else list(families(arguments.seed, scratch))
        results = list(pool.map(compare, [*rows, *files(arguments)]))
    if not results:
        sys.exit("there is no formula to compare on")
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "results.json").write_text(json.dumps(results))
    summarise(results, arguments.out)
    disputed = [
        row["name"]
        for row in results
        if len({run["answer"] for run in row["runs"].values()} - {None}) > 1
    ]
    if disputed:
        sys.exit(f"the solvers disagree on {disputed}")
    print(f"All answers agree. The tables and plots are in {arguments.out}.")


if __name__ == "__main__":
    main()
