"""Run ranksat beside six peers, check that all agree, and write tables and a plot.

    python benchmarks/compare.py --count FOLDER --maxsat FOLDER     the files below these
    python benchmarks/compare.py --suite TITLE SUITE.tsv[:TAG]      suites.py describes these
    python benchmarks/compare.py --families                         our generated formulas

Each run is a whole process on one core. The results go to benchmarks/results, and join those that
are there. Of a formula that is there already, only ranksat and the fastest peer run again.
"""

import argparse
import json
import os
import queue
import sys
import tempfile
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import peer
from suites import rows_of
from summary import is_solved, summarise
from timing import FOLDER, RANKSAT, generate, timed

MODULES = "pyganak", "py_d4", "tididi_cnf", "pysat", "hermax", "ortools"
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
FAMILIES = {
    "Generated counts": ("count", COUNTING),
    "Generated MaxSAT": ("maxsat", [f"{each} --wcnf" for each in OPTIMISING]),
}
TOLERANCE = Fraction(1, 10**6)  # between weighted counts, which some peers hold in doubles
GIGABYTES = 8  # for each run


class Formula(NamedTuple):
    suite: str
    name: str
    task: str
    path: Path
    is_open: bool = False  # no peer is known to solve it


class Results:
    """A row for each formula, saved as soon as it is measured."""

    def __init__(self, path):
        self._path, self._lock = path, threading.Lock()
        rows = json.loads(path.read_text()) if path.exists() else []
        self.rows = {(row["suite"], row["name"]): row for row in rows}

    def runs_of(self, formula, seconds):
        row = self.rows.get((formula.suite, formula.name))
        return dict(row["runs"]) if row and row["limit"] == seconds else {}

    def add(self, row):
        with self._lock:
            self.rows[row["suite"], row["name"]] = row
            unfinished = self._path.with_suffix(".part")
            unfinished.write_text(json.dumps(list(self.rows.values())))
            unfinished.replace(self._path)


def recorded(run, answer):
    return {"answer": answer, "seconds": run.seconds, "megabytes": run.megabytes}


def by_ranksat(formula, seconds, core):
    flags = "--json", "--engine", "rank", "--threads", 1, "--memory", GIGABYTES
    run = timed([RANKSAT, formula.task, formula.path, *flags], seconds, core)
    result = json.loads(run.output) if run.code is not None and run.output else {}
    if result.get("status") not in ("solved", "unsatisfiable"):
        return recorded(run, None)
    return recorded(run, result.get("count", result.get("cost")) or "UNSAT")


def by_peer(name, question, seconds, core):
    """A weighted count that has left the range of a double is no answer."""
    command = [sys.executable, FOLDER / "peer.py", name, question.path]
    run = timed(command, seconds, core, gigabytes=GIGABYTES)
    answer = run.output.split()[-1] if run.code == 0 else None
    if question.is_rounded and answer in ("0.0", "inf", "nan"):
        answer = None
    if answer not in (None, "UNSAT"):
        answer = str(question.offset + question.factor * Fraction(answer))
    return recorded(run, answer)


def agree(answers, is_rounded):
    if not is_rounded:
        return len(set(answers)) <= 1
    values = sorted(map(Fraction, answers))
    return not values or values[-1] - values[0] <= TOLERANCE * abs(values[-1])


def translate(*arguments):
    """In another process, because a child's peak memory starts at its parent's."""
    from translating import translated

    found = translated(*arguments)
    return found and SimpleNamespace(**found._asdict())  # so that the parent imports nothing


def formulas(arguments, scratch):
    for task in ("count", "maxsat"):
        for folder in getattr(arguments, task):
            for path in sorted(filter(Path.is_file, folder.rglob("*"))):
                yield Formula(folder.name, str(path.relative_to(folder)), task, path)
    for title, source in arguments.suite:
        suite, _, tag = source.partition(":")
        for row in rows_of(Path(suite)):
            tags = row.tags.split(",")
            if not tag or tag in tags:
                yield Formula(title, row.name, row.task, row.words(scratch)[1], "open" in tags)
    for suite, (task, names) in FAMILIES.items() if arguments.families else ():
        for name in names:
            path = generate(f"{name} --seed {arguments.seed}", scratch)[0]
            yield Formula(suite, name, task, path)


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--maxsat", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--suite", nargs=2, action="append", default=[], metavar=("TITLE", "TSV"))
    parser.add_argument("--families", action="store_true")
    parser.add_argument("--without", action="append", default=[], metavar="PEER")
    parser.add_argument("--seconds", type=float, default=10, help="for each run")
    parser.add_argument("--seed", type=int, default=7, help="of the generated formulas")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, each on its own core")
    parser.add_argument("--out", type=Path, default=FOLDER / "results")
    arguments = parser.parse_args()
    for folder in arguments.count + arguments.maxsat:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    if missing := [module for module in MODULES if not find_spec(module)]:
        parser.error(f"{', '.join(missing)} not found; install ranksat[benchmark]")
    return arguments


def compare(formula, question, runs, arguments, core):
    """`runs` are the earlier ones. On an open formula, the peers run only if ranksat solves it."""
    peers = peer.COUNTERS if formula.task == "count" else peer.OPTIMISERS
    peers = [each for each in peers if each not in arguments.without]
    runs["ranksat"] = by_ranksat(formula, arguments.seconds, core)
    solvers = [each for each in peers if each in runs and is_solved(runs[each])]
    fastest = min(solvers, key=lambda each: runs[each]["seconds"], default=None)
    if is_solved(runs["ranksat"]) or not formula.is_open:
        for each in peers:
            if each == fastest or each not in runs:
                runs[each] = by_peer(each, question, arguments.seconds, core)
    print(formula.name, *(f"{each} {run['seconds']:.2f}" for each, run in runs.items()), flush=True)
    answers = [run["answer"] for run in runs.values() if is_solved(run)]
    return {
        "suite": formula.suite,
        "name": formula.name,
        "limit": arguments.seconds,
        "peers": peers,
        "runs": runs,
        "agreed": agree(answers, question.is_rounded),
    }


def questions_for_peers(arguments, scratch):
    questions = {}
    with ProcessPoolExecutor(1) as reader:
        for number, formula in enumerate(formulas(arguments, scratch)):
            target = Path(scratch) / f"{number}.cnf"
            if question := reader.submit(translate, formula.path, formula.task, target).result():
                questions[formula] = question
            else:
                print(f"{formula.path}: skipped, as the peers cannot be given it")
    return questions


def main():
    sys.set_int_max_str_digits(0)
    arguments, cores = parse_arguments(), queue.Queue()
    for core in sorted(os.sched_getaffinity(0))[: arguments.jobs]:
        cores.put(core)
    arguments.out.mkdir(parents=True, exist_ok=True)
    results = Results(arguments.out / "results.json")

    def on_a_free_core(formula, question):
        core, earlier = cores.get(), results.runs_of(formula, arguments.seconds)
        try:
            results.add(compare(formula, question, earlier, arguments, core))
        finally:
            cores.put(core)

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        questions = questions_for_peers(arguments, scratch)
        list(pool.map(on_a_free_core, questions, questions.values()))
    if not results.rows:
        sys.exit("there is no formula to compare on; name a folder, a suite, or --families")
    summarise(results.rows.values(), arguments.out)
    if disputed := [row["name"] for row in results.rows.values() if not row["agreed"]]:
        sys.exit(f"the solvers disagree on {disputed}")
    print(f"All answers agree. The tables and the plot are in {arguments.out}.")


if __name__ == "__main__":
    main()
