"""Run ranksat beside six peers, check that all agree, and write tables and a plot.

    python benchmarks/compare.py --count FOLDER --maxsat FOLDER     the files below these
    python benchmarks/compare.py --families                         our generated formulas

Each run is a whole process on one core. The results go to benchmarks/results.
"""

import argparse
import json
import os
import queue
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import peer
from summary import summarise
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
    "generated, counting": ("count", COUNTING),
    "generated, MaxSAT": ("maxsat", [f"{each} --wcnf" for each in OPTIMISING]),
}
TOLERANCE = Fraction(1, 10**6)  # between weighted counts, which some peers hold in doubles


def by_ranksat(engine, task, path, seconds, core):
    """The answer, or None, and who gave it."""
    run = timed([RANKSAT, task, path, "--json", "--engine", engine], seconds, core)
    result = json.loads(run.output) if run.code is not None and run.output else {}
    answer = None
    if result.get("status") in ("solved", "unsatisfiable"):
        answer = result.get("count", result.get("cost", "UNSAT"))
    return run, answer, result.get("engine", engine)


def by_peer(name, question, seconds, core):
    """A weighted count that has left the range of a double is no answer."""
    run = timed([sys.executable, FOLDER / "peer.py", name, question.path], seconds, core)
    answer = run.output.split()[-1] if run.code == 0 else None
    if question.is_rounded and answer in ("0.0", "inf", "nan"):
        answer = None
    if answer not in (None, "UNSAT"):
        answer = str(question.offset + question.factor * Fraction(answer))
    return run, answer, name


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
    """The set, name, task and path of each."""
    for task in ("count", "maxsat"):
        for folder in getattr(arguments, task):
            for path in sorted(filter(Path.is_file, folder.rglob("*"))):
                yield folder.name, str(path.relative_to(folder)), task, path
    for suite, (task, names) in FAMILIES.items() if arguments.families else ():
        for name in names:
            yield suite, name, task, generate(f"{name} --seed {arguments.seed}", scratch)[0]


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--maxsat", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--families", action="store_true")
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


def compare(formula, question, seconds, core):
    suite, name, task, path = formula
    found = {each: by_ranksat(each, task, path, seconds, core) for each in ("rank", "auto")}
    for each in peer.COUNTERS if task == "count" else peer.OPTIMISERS:
        found[each] = by_peer(each, question, seconds, core)
    answers = [answer for _, answer, _ in found.values() if answer is not None]
    runs = {
        each: {"answer": answer, "seconds": run.seconds, "megabytes": run.megabytes, "by": by}
        for each, (run, answer, by) in found.items()
    }
    print(name, *(f"{each} {run['seconds']:.2f}" for each, run in runs.items()), flush=True)
    is_agreed = agree(answers, question.is_rounded)
    return {"suite": suite, "name": name, "limit": seconds, "runs": runs, "agreed": is_agreed}


def main():
    sys.set_int_max_str_digits(0)
    arguments, cores = parse_arguments(), queue.Queue()
    for core in sorted(os.sched_getaffinity(0))[: arguments.jobs]:
        cores.put(core)

    def on_a_free_core(formula, question):
        core = cores.get()
        try:
            return compare(formula, question, arguments.seconds, core)
        finally:
            cores.put(core)

    with tempfile.TemporaryDirectory() as scratch:
        questions = {}
        with ProcessPoolExecutor(1) as reader:
            for number, formula in enumerate(formulas(arguments, scratch)):
                *_, task, path = formula
                target = Path(scratch) / f"{number}.cnf"
                if question := reader.submit(translate, path, task, target).result():
                    questions[formula] = question
                else:
                    print(f"{path}: skipped, as the peers cannot be given it for {task}")
        with ThreadPoolExecutor(arguments.jobs) as pool:
            results = list(pool.map(on_a_free_core, questions, questions.values()))
    if not results:
        sys.exit("there is no formula to compare on; name a folder, or --families")
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "results.json").write_text(json.dumps(results))
    summarise(results, arguments.out)
    if disputed := [row["name"] for row in results if not row["agreed"]]:
        sys.exit(f"the solvers disagree on {disputed}")
    print(f"All answers agree. The tables and the plot are in {arguments.out}.")


if __name__ == "__main__":
    main()
