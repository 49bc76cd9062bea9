"""What would be lost without each method, form and tree builder?

    python benchmarks/parts.py SUITE.tsv ...        suites.py describes these files

Each file is run once as usual. Then each part is left out in turn, by RANKSAT_WITHOUT, on the files
that it helped to answer. A file is *lost* if it then has no answer within the limit, nor within
twice its usual time. Times are CPU seconds of whole processes, with one thread and the engine
`rank`. Every answer is checked, and a wrong one or a crash makes the exit code 1.

Runs are kept in a file, so that a second start goes on where the first has stopped. That file does
not notice when ranksat changes: remove it then.
"""

import argparse
import json
import re
import signal
import sys
import tempfile
import threading
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from suites import are_alike, rows_of
from timing import FOLDER, timed

from ranksat import _core
from ranksat._decompose.portfolio import Portfolio
from ranksat._model.problem import Problem
from ranksat._simplify.forms import FORMS
from ranksat._solve.methods import METHODS

USERS_OF_TREES = {"planned tables", "branching", "slices"}
WORTH_A_TREE = 0.3  # seconds, below which a better tree would not show
SLOWER = 2
REPORTING = {0, 3, 10, 20, 30}  # the exit codes that come with JSON
CLOCK_PER_CPU = 20  # the limit on the clock only ends a run that hangs


class Run(NamedTuple):
    seconds: float
    value: str | None = None
    methods: tuple[str, ...] = ()
    fault: str = ""


class Part(NamedTuple):
    name: str
    kind: str
    beneficiaries: frozenset[str]  # it may have helped with what these have answered

    def has_helped(self, run):
        is_quick = self.kind == "builder" and run.seconds <= WORTH_A_TREE
        return not (is_quick or self.beneficiaries.isdisjoint(run.methods))


def all_parts():
    """Local search never has the last word, but gives the other searches a cost to beat."""
    searches = {each.name for each in METHODS if each.is_for_maxsat}
    for name in dict.fromkeys(each.name for each in METHODS if each.name != "outside solver"):
        yield Part(name, "method", frozenset(searches if name == "local search" else [name]))
    for name in dict.fromkeys(each.name for each in FORMS):
        yield Part(name, "form", frozenset([name]))
    portfolio = Portfolio(Problem(_core.Clauses(1, [[1]])), 0)
    names = [name for name, _, _ in portfolio._builders(portfolio._costs)]
    for name in dict.fromkeys([*names, "annealing"]):
        yield Part(name, "builder", frozenset(USERS_OF_TREES))


class Runner:
    def __init__(self, cache, seconds, gigabytes):
        self._cache, self._seconds, self._gigabytes = cache, seconds, gigabytes
        self._lock = threading.Lock()
        lines = cache.read_text().splitlines() if cache.exists() else []
        self._known = {key: Run(*run) for key, run in map(json.loads, lines)}
        self.faults = []

    def run(self, row, without="", usual=None):
        key = f"{row.key}|{without}|{self._seconds:g} s|{self._gigabytes:g} GiB"
        if key not in self._known:
            limit = max(self._seconds, SLOWER * usual.seconds if usual else 0)
            run = self._measure(row, without, limit)
            with self._lock, self._cache.open("a") as file:
                self._known[key] = run
                file.write(json.dumps([key, run]) + "\n")
                outcome = ", ".join(run.methods) if run.value else "no answer"
                print(f"{key}: {run.seconds:.2f} s, {run.fault or outcome}", file=sys.stderr)
        run = self._known[key]
        other = (usual or run).value
        if run.value and not (row.accepts(run.value) and are_alike(other, run.value)):
            run = run._replace(value=None, fault=f"WRONG: {run.value:.60}")
        if run.fault:
            self.faults.append(f"{key}: {run.fault}")
        return run

    def _measure(self, row, without, limit):
        options = "--json", "--engine", "rank", "--threads", 1, "--memory", self._gigabytes
        with tempfile.TemporaryDirectory() as scratch:
            command = [sys.executable, "-m", "ranksat", *row.words(scratch), *options]
            variables = {"RANKSAT_WITHOUT": without}
            done = timed(command, CLOCK_PER_CPU * limit, variables=variables, cpu_seconds=limit)
        if done.code in (None, -signal.SIGKILL) or done.cpu_seconds > limit:
            return Run(done.cpu_seconds)
        if done.code not in REPORTING:
            return Run(done.cpu_seconds, fault=f"exit code {done.code}")
        report = json.loads(done.output)
        if report["status"] not in ("solved", "unsatisfiable"):
            return Run(done.cpu_seconds)
        value = report["count"] if row.task == "count" else report.get("cost") or "UNSAT"
        return Run(done.cpu_seconds, value, report["methods"])


def by_group(remarks, sizes):
    """One cell of the table. `sizes` has the number of files in each group that were solved."""
    groups = defaultdict(list)
    for row, remark in remarks:
        groups[row.group].append(f"{row.name.rpartition('/')[2]} ({remark})")
    return "<br>".join(
        f"**{group}**, {len(own)} of {sizes[group]}: {', '.join(own)}"
        for group, own in groups.items()
    )


def table(solved, reruns, parts):
    sizes = Counter(row.group for row in solved)
    yield "| Part | Kind | Helped with | Rerun | Lost without it | Over twice as slow |"
    yield "|---|---|--:|--:|---|---|"
    for part in parts:
        lost, slower, own = [], [], reruns[part]
        for row, run in own.items():
            usual = solved[row].seconds
            if run.value is None:
                lost.append((row, f"{usual:.1f} s"))
            elif run.seconds > SLOWER * usual:
                slower.append((row, f"{run.seconds / usual:.1f}×"))
        counts = f"{sum(map(part.has_helped, solved.values()))} | {len(own)}"
        cells = by_group(lost, sizes), by_group(slower, sizes)
        yield f"| {part.name} | {part.kind} | {counts} | {' | '.join(cells)} |"


def parse_arguments(parts):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("suites", type=Path, nargs="+", metavar="SUITE")
    parser.add_argument("--match", type=re.compile, default="", help="a pattern in SUITE/NAME")
    parser.add_argument("--skip-tag", action="append", default=[], metavar="TAG")
    names = [part.name for part in parts]
    parser.add_argument("--part", action="append", choices=names, metavar="NAME", help="only this")
    parser.add_argument("--seconds", type=float, default=10, help="of CPU time, for each run")
    parser.add_argument("--least", type=float, default=0.15, help="quicker files are not rerun")
    parser.add_argument("--memory", type=float, default=2, help="GiB, for each run")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--cache", type=Path, default=FOLDER / "results/parts.jsonl")
    arguments = parser.parse_args()
    try:
        rows = [row for suite in arguments.suites for row in rows_of(suite)]
    except (OSError, ValueError) as error:
        parser.error(str(error))
    rows = [row for row in rows if set(row.tags.split(",")).isdisjoint(arguments.skip_tag)]
    arguments.rows = [row for row in rows if arguments.match.search(row.key)]
    if not arguments.rows:
        parser.error("no file is chosen")
    return arguments


def main():
    sys.set_int_max_str_digits(0)
    parts = list(all_parts())
    arguments = parse_arguments(parts)
    parts = [part for part in parts if part.name in (arguments.part or [part.name])]
    arguments.cache.parent.mkdir(parents=True, exist_ok=True)
    runner, rows = Runner(arguments.cache, arguments.seconds, arguments.memory), arguments.rows
    with ThreadPoolExecutor(arguments.jobs) as pool:
        usual = zip(rows, pool.map(runner.run, rows), strict=True)
        solved = {row: run for row, run in usual if run.value is not None}
        jobs = [
            (part, row)
            for part in parts
            for row, run in solved.items()
            if run.seconds >= arguments.least and part.has_helped(run)
        ]
        runs = pool.map(lambda job: runner.run(job[1], job[0].name, solved[job[1]]), jobs)
        reruns = defaultdict(dict)
        for (part, row), run in zip(jobs, runs, strict=True):
            reruns[part][row] = run
    print(f"{len(solved)} of {len(rows)} files are solved in {arguments.seconds:g} CPU seconds.\n")
    print(*table(solved, reruns, parts), sep="\n")
    if runner.faults:
        sys.exit("\n".join(runner.faults))


if __name__ == "__main__":
    main()
