"""Run ranksat beside SCRAM on fault trees, check that both agree, and print a table of the times.

    python benchmarks/fault_trees.py TREE.xml OTHER.xml.xz ...
    python benchmarks/fault_trees.py --list TREES.tsv

A list has the columns `name`, `input` (`file:PATH`, from its folder) and `flags` (`--top`,
`--mission-time`, and more files). Each run is a whole process on one core, so this needs Linux.
Both programs get plain files with only the gates under the top.

SCRAM always finds and lists cut sets. For the probability, it keeps only those of one event. For
their number, it is stopped once it has printed that. It gives the importance of just the events in
its cut sets, so there it needs them all. A program that fails at one task skips the later ones.
"""

import argparse
import csv
import json
import lzma
import math
import os
import re
import shlex
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from statistics import geometric_mean
from typing import NamedTuple
from xml.etree import ElementTree

from timing import RANKSAT, timed

TASKS = ("probability", "cut sets", "importance")
MEASURES = {"birnbaum": "MIF", "criticality": "CIF", "diagnosis": "DIF", "raw": "RAW", "rrw": "RRW"}
TOLERANCE = 2e-5  # SCRAM prints six digits
EVERY_ORDER = 1_000  # events in a cut set; SCRAM's default leaves out those past 20
# What is timed for the importance: one compilation, and all five measures.
MEASURING = f"""
import json, sys, ranksat
circuit = ranksat.compile(sys.argv[2:], mission_time=float(sys.argv[1]), engine="rank")
found = {{each: circuit.importance(each, by_name=True) for each in {list(MEASURES)}}}
print(json.dumps({{f"{{v}} {{m}}": float(found[m][v]) for m in found for v in found[m]}}))
"""


class Tree(NamedTuple):
    name: str
    files: list[Path]
    top: str | None = None
    mission_time: float = 8760


class Result(NamedTuple):
    seconds: float  # the whole limit, if there is no answer
    answer: dict[str, float] | None = None


def listed(path, tag):
    with path.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        if not row["input"].startswith("file:") or row.get("answer", "").startswith("error"):
            continue
        if tag is None or tag in row["tags"].split(","):
            words = [row["input"], *row.get("flags", "").split()]
            files = [path.parent / word[5:] for word in words if word.startswith("file:")]
            flags = dict(zip(words, [*words[1:], None], strict=True))
            hours = float(flags.get("--mission-time", 8760))
            yield Tree(row["name"], files, flags.get("--top"), hours)


def unpacked(tree, folder):
    """Plain files without event trees or other tops, which SCRAM would analyse too."""
    roots = []
    for path in tree.files:
        with (lzma.open if path.suffix == ".xz" else open)(path, "rb") as file:
            roots.append(ElementTree.parse(file).getroot())
    needed = gates_under(tree.top, roots) if tree.top else None
    for root in roots:
        for parent in list(root.iter()):
            parent[:] = [child for child in parent if not is_aside(child, needed)]
    files = [folder / f"{number}.xml" for number in range(len(roots))]
    for root, path in zip(roots, files, strict=True):
        ElementTree.ElementTree(root).write(path)
    return tree._replace(files=files)


def gates_under(top, roots):
    by_path = {
        f"{holder.get('name')}.{gate.get('name')}": (holder.get("name"), gate)
        for root in roots
        for holder in root.iter("define-fault-tree")
        for gate in holder.iter("define-gate")
    }
    public = {gate.get("name"): (scope, gate) for scope, gate in by_path.values()}
    needed, pending = set(), [by_path.get(top) or public[top]]
    while pending:
        scope, gate = pending.pop()
        if gate not in needed:
            needed.add(gate)
            names = [each.get("name") for each in gate.iter() if each.tag in ("gate", "event")]
            found = (by_path.get(f"{scope}.{n}") or by_path.get(n) or public.get(n) for n in names)
            pending += filter(None, found)
    return needed


def is_aside(element, needed):
    if element.tag == "define-gate":
        return needed is not None and element not in needed
    return element.tag in ("define-event-tree", "define-initiating-event")


def by_ranksat(task, tree, arguments, core):
    if task == "importance":
        command = [sys.executable, "-c", MEASURING, tree.mission_time, *tree.files]
    else:
        flags = ["--engine", "rank", "--mission-time", tree.mission_time]
        command = [RANKSAT, "count", *tree.files, *flags, *["--minimal"] * (task == "cut sets")]
    run = timed(command, arguments.seconds, core)
    if run.code != 0:
        return Result(arguments.seconds)
    if task == "importance":
        return Result(run.seconds, json.loads(run.output))
    return Result(run.seconds, {task: float(run.output.split()[-1])})


def by_scram(task, tree, arguments, core):
    command = [
        *("prlimit", f"--as={int(arguments.memory * 2**30)}", "scram", "--bdd", "--ccf", "true"),
        *("--limit-order", 1 if task == "probability" else EVERY_ORDER),
        *("--probability", task != "cut sets", "--importance", task == "importance"),
        *("--mission-time", tree.mission_time, "--no-indent", *tree.files),
    ]
    end = "tail" if task == "importance" else "head"  # the cut sets stand in between
    pipe = f"{shlex.join(map(str, command))} | {end} -c {2**20}"
    run = timed(["sh", "-c", pipe], arguments.seconds, core)
    attribute = "probability" if task == "probability" else "products"
    if task == "importance":
        is_whole = "</report>" in run.output
        return (
            Result(run.seconds, measures_in(run.output)) if is_whole else Result(arguments.seconds)
        )
    top = f'<sum-of-products name="[^"]*{re.escape((tree.top or "").rpartition(".")[2])}"'
    if found := re.search(rf'{top}[^>]* {attribute}="([^"]*)"', run.output):
        return Result(run.seconds, {task: float(found[1])})
    return Result(arguments.seconds)


def measures_in(report):
    """SCRAM subtracts doubles, so only the events that matter have all their digits."""
    values = {}
    for found in re.findall(r"<basic-event [^>]*MIF=[^>]*/>", report):
        event = ElementTree.fromstring(found).attrib
        if 1e-8 < abs(float(event["CIF"])) < 1 - 1e-8:
            values |= {
                f"{event['name']} {ours}": float(event[its]) for ours, its in MEASURES.items()
            }
    return values


def disagreements(task, ours, theirs):
    tolerance = 0 if task == "cut sets" else TOLERANCE
    return [
        f"{key} is {ours.get(key)}, but SCRAM has {value}"
        for key, value in (theirs.items() if ours and theirs else ())
        if not math.isclose(ours.get(key, math.nan), value, rel_tol=tolerance)
    ]


def results_of(program, tree, arguments, core):
    """One for each task. Short runs are noisy, so the best of three counts."""
    results = []
    for task in TASKS:
        if results and results[-1].answer is None:
            results.append(results[-1])
            continue
        runs = [program(task, tree, arguments, core)]
        if runs[0].seconds < 1:
            runs += [program(task, tree, arguments, core) for _ in range(2)]
        results.append(min(runs, key=lambda each: each.seconds))
    return results


def compared(tree, arguments, free_cores):
    """For each task, ranksat's result and SCRAM's."""
    core = free_cores.get()
    try:
        with tempfile.TemporaryDirectory() as folder:
            given = unpacked(tree, Path(folder)), arguments, core
            ours, theirs = results_of(by_ranksat, *given), results_of(by_scram, *given)
        return list(zip(ours, theirs, strict=True))
    finally:
        free_cores.put(core)


def print_row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_summary(rows):
    print()
    print_row("Task", "Solved by ranksat", "By SCRAM", "Speed-up", "Where both solved")
    print_row(*["---"] * 5)
    for task, pairs in zip(TASKS, zip(*rows, strict=True), strict=True):
        solved = [sum(pair[side].answer is not None for pair in pairs) for side in (0, 1)]
        both = [pair for pair in pairs if None not in (pair[0].answer, pair[1].answer)]
        print_row(task.capitalize(), *solved, speed_up(pairs), speed_up(both))


def speed_up(pairs):
    ratios = [theirs.seconds / ours.seconds for ours, theirs in pairs]
    return f"{geometric_mean(ratios):.2f}" if ratios else "–"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, help="each is a whole model")
    parser.add_argument("--list", type=Path, help="a table of trees")
    parser.add_argument("--tag", help="only the rows of the table with this tag")
    parser.add_argument("--match", default="", help="only the trees whose name has this pattern")
    parser.add_argument("--jobs", type=int, default=1, help="trees at a time, each on one core")
    parser.add_argument("--seconds", type=float, default=60, help="the limit for each run")
    parser.add_argument("--memory", type=float, default=4, help="SCRAM's limit, in GiB")
    arguments = parser.parse_args()
    trees = [Tree(path.name, [path]) for path in arguments.files]
    trees += listed(arguments.list, arguments.tag) if arguments.list else ()
    trees = [tree for tree in trees if re.search(arguments.match, tree.name)]
    free_cores, rows, faults = SimpleQueue(), [], []
    for core in os.sched_getaffinity(0):
        free_cores.put(core)
    print_row("Tree", *(cell for task in TASKS for cell in (task.capitalize(), "SCRAM")))
    print_row(*["---"] * (1 + 2 * len(TASKS)))
    with ThreadPoolExecutor(arguments.jobs) as pool:
        found = pool.map(partial(compared, arguments=arguments, free_cores=free_cores), trees)
        for tree, row in zip(trees, found, strict=True):
            rows.append(row)
            times = ["–" if r.answer is None else f"{r.seconds:.2f}" for pair in row for r in pair]
            print_row(tree.name, *times)
            for task, (ours, theirs) in zip(TASKS, row, strict=True):
                differing = disagreements(task, ours.answer, theirs.answer)
                faults += [f"{tree.name}: {each}" for each in differing]
    print_summary(rows)
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
