"""Run ranksat beside six peers, check that all agree, and write tables and plots.

    python benchmarks/compare.py                     the generated families
    python benchmarks/compare.py --count FOLDER --maxsat FOLDER     and any plain files below these

Each run is a whole process on one core. The results go to benchmarks/results.
"""

import argparse
import json
import os
import queue
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import peer
from summary import summarise
from timing import FOLDER, RANKSAT, generate, timed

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
    "size": ("count", [f"domination {size} 0" for size in (250, 500, 1000, 2000, 4000)]),
    "width": ("count", [f"band 500 {width}" for width in (8, 14, 20, 26, 32)]),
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


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--maxsat", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=10, help="for each generated formula")
    parser.add_argument("--file-seconds", type=float, default=10, help="for each file")
    parser.add_argument("--no-families", action="store_true")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, each on its own core")
    parser.add_argument("--out", type=Path, default=FOLDER / "results")
    arguments = parser.parse_args()
    cores = queue.Queue()
    for core in sorted(os.sched_getaffinity(0))[: arguments.jobs]:
        cores.put(core)

    def compare(row):
        suite, name, task, path, seconds = row
        core, peers = cores.get(), peer.COUNTERS if task == "count" else peer.OPTIMISERS
        runs = {each: solve(each, task, path, seconds, core) for each in ("rank", "auto", *peers)}
        cores.put(core)
        print(name, *(f"{each} {run['seconds']:.2f}" for each, run in runs.items()), flush=True)
        return {"suite": suite, "name": name, "limit": seconds, "runs": runs}

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        rows = [
            (suite, name, task, generate(name, scratch)[0], arguments.seconds)
            for suite, (task, names) in ({} if arguments.no_families else SUITES).items()
            for name in names
        ]
        for task in ("count", "maxsat"):
            for folder in getattr(arguments, task):
                for path in sorted(filter(Path.is_file, folder.rglob("*"))):
                    name = str(path.relative_to(folder))
                    rows.append((f"Files: {folder.name}", name, task, path, arguments.file_seconds))
        results = list(pool.map(compare, rows))
    arguments.out.mkdir(exist_ok=True)
    (arguments.out / "results.json").write_text(json.dumps(results))
    summarise(results, arguments.out)
    disputed = [
        row["name"]
        for row in results
        if len({run["answer"] for run in row["runs"].values()} - {None}) > 1
    ]
    sys.exit(f"the solvers disagree on {disputed}" if disputed else 0)


if __name__ == "__main__":
    main()
