"""Measure ranksat against its own targets.

python benchmarks/figures.py [SECTION ...] [--feature-model FILE] [--formula FILE ...]
"""

import argparse
import json
import random
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from suites import are_alike
from timing import RANKSAT, generate, timed

import ranksat
from ranksat import _core
from ranksat._methods.elementwise.contraction import Contractor, ExactSum
from ranksat._methods.elementwise.layouts import WIDEST, Candidate
from ranksat._methods.elementwise.networks import plain_network
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits

ALONE = ("--engine", "rank", "--threads", 1)


def solved(task, path, *flags):
    run = timed([RANKSAT, task, path, "--json", *flags])
    return run, json.loads(run.output)


def clock(function, repeats=5):
    """The median, in milliseconds."""
    times = []
    for index in range(repeats):
        start = time.perf_counter()
        function(index)
        times.append(1e3 * (time.perf_counter() - start))
    return median(times)


def linear(folder, _):
    for flag, task in (("", "count"), (" --wcnf", "maxsat")):
        for size in (4_000, 40_000):
            path, tree = generate(f"groups {size} 20{flag}", folder)
            run, answer = solved(task, path, "--decomposition", tree, *ALONE)
            print(
                path.name, answer["steps"], f"steps, {run.seconds:.2f} s, {run.megabytes:.0f} MiB"
            )


def grid(side):
    """The clauses of its independent sets."""
    cells = range(1, side * side + 1)
    pairs = [(cell, cell + 1) for cell in cells if cell % side]
    pairs += [(cell, cell + side) for cell in cells[:-side]]
    return [[-one, -other] for one, other in pairs]


def join(_folder, _):
    for side in (12, 15, 18):
        problem = Problem(_core.Clauses(side * side, grid(side)), None)
        candidate = Candidate(plain_network(problem), 0)
        candidate.try_an_order(0, Limits())
        time_join(candidate)


def time_join(candidate):
    bits = max(map(len, candidate.bags))
    contractor = Contractor(candidate.layout(WIDEST, 1))
    counting = ExactSum(contractor, [1] * (2 * candidate.network.own_variables))
    ours = clock(lambda _: counting.run(0, Limits()), 15) / contractor.plan.entries
    print(f"tables of 2^{bits}: {1e6 * ours:.2f} ns an entry")


def start_up(folder, _):
    path = Path(folder) / "tiny.cnf"
    path.write_text("p cnf 3 2\n1 2 0\n-1 3 0\n")
    commands = [sys.executable, "-c", "pass"], [RANKSAT, "count", path]
    times = [[timed(command).seconds for command in commands] for _ in range(40)]
    bare, ours = map(median, zip(*times, strict=True))
    print(f"python {1e3 * bare:.0f} ms, ranksat {1e3 * ours:.0f} ms: {ours / bare:.1f}x")


def random_file(path, variables, clauses, length):
    """Large files repeat a block of clauses."""
    rng, block = random.Random(0), min(clauses, 200_000)
    lines = (
        " ".join(str(rng.choice((1, -1)) * rng.randint(1, variables)) for _ in range(length))
        for _ in range(block)
    )
    text = " 0\n".join(lines) + " 0\n"
    with open(path, "w") as file:
        file.write(f"p cnf {variables} {clauses}\n")
        file.writelines([text] * (clauses // block))
    return path


def reading(folder, _):
    for literals in (10**7, 10**8):
        path = random_file(Path(folder) / "large.cnf", 10**6, literals // 5, 5)
        run = timed([sys.executable, "-c", "import ranksat, sys; ranksat.read(sys.argv[1])", path])
        print(f"{literals} literals: {run.seconds:.2f} s, {run.megabytes:.0f} MiB")


def stopping(folder, _):
    large = random_file(Path(folder) / "large.cnf", 50_000, 200_000, 5)
    wide, delays = random_file(Path(folder) / "wide.cnf", 300, 700, 3), []
    dense = generate("domination 10000 0 --wcnf", folder)[0]
    tables, tree = generate("frustrated 400 24 --wcnf", folder)
    for words, moments in (
        (["count", large], (0.1, 0.5, 2, 4)),
        (["count", wide], (0.5, 2, 5)),
        (["maxsat", dense], (0.3, 0.6)),
        (["maxsat", tables, "--decomposition", tree, "--engine", "rank"], (1, 6)),
        (["decompose", wide, "--exact"], (1, 3)),
    ):
        for moment, number in zip(moments, [signal.SIGTERM, signal.SIGINT] * 2, strict=False):
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            child = subprocess.Popen([RANKSAT, *words], text=True, **pipes)
            time.sleep(moment + 0.1)
            start = time.perf_counter()
            child.send_signal(number)
            assert "\ns " in "\n" + child.communicate()[0], (words, moment)
            delays.append(time.perf_counter() - start)
    print(f"{len(delays)} signals: median {median(delays):.2f} s, longest {max(delays):.2f} s")


def memory(folder, _):
    path, tree = generate("band 2000 28", folder)
    answers = set()
    for limit in (16, 0.5):
        run, answer = solved("count", path, "--memory", limit, "--decomposition", tree, *ALONE)
        answers.add(answer["count"])
        print(f"--memory {limit}: {run.seconds:.1f} s, {run.megabytes / 1024:.2f} GiB")
    assert len(answers) == 1


def workers(folder, arguments):
    from distributed import LocalCluster

    squares, clauses = Path(folder) / "grid-24", grid(24)
    lines = [f"p cnf {24 * 24} {len(clauses)}", *(f"{one} {other} 0" for one, other in clauses)]
    squares.write_text("\n".join(lines))
    names = "band 120 38", "band 2000 28", "frustrated 2000 30 --wcnf"
    paths = arguments.formula or [squares, *(generate(name, folder)[0] for name in names)]
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": 0}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        ways = {
            "one thread": [1],
            "two threads": [2],
            "two Dask workers": [1, "--scheduler", cluster.scheduler_address],
        }
        for path in paths:
            time_ways(path, ways, arguments.repeats)


def time_ways(path, ways, repeats):
    """The ways take turns, and each reports its median."""
    task, times, answers = "maxsat" if path.name.endswith("wcnf") else "count", {}, []
    for what, flags in [*ways.items()] * repeats:
        run, answer = solved(task, path, "--engine", "rank", "--threads", *flags)
        times.setdefault(what, []).append(run.seconds)
        answers.append(answer.get("count") or answer["cost"])
    assert all(are_alike(answers[0], each) for each in answers)
    print(
        path.name,
        *(f"{what} {median(own):.2f} s" for what, own in times.items()),
        sep="; ",
        flush=True,
    )


def queries(folder, arguments):
    feature_model = arguments.feature_model
    for path in filter(None, (feature_model, generate("domination 10000 0", folder)[0])):
        formula = ranksat.read(path)
        time_queries(path.name, formula, Path(folder) / "saved.circuit")
        if path is feature_model:
            time_d4(formula)


def time_queries(name, formula, saved):
    start, circuit = time.perf_counter(), ranksat.compile(formula, threads=1)
    print(f"{name}: compile {1e3 * (time.perf_counter() - start):.0f} ms, {circuit}")
    variables = random.Random(0).sample(range(1, formula.variables), 21)
    first = clock(lambda _: circuit.marginals(), 1)
    circuit.count()
    circuit.save(saved)
    for what, milliseconds in {
        "loading it": clock(lambda _: ranksat.load(saved)),
        "all marginals, the first time": first,
        "a count under an assumption": clock(lambda at: circuit.count([variables[at]]), 21),
        "one more sample": clock(lambda _: circuit.sample(100)) / 100,
    }.items():
        print(f"  {what}: {milliseconds:.2f} ms")


def time_d4(formula):
    import py_d4

    start = time.perf_counter()
    compiled = py_d4.Solver(list(formula.clauses), formula.variables).compile()
    print(f"  d4: compile {1e3 * (time.perf_counter() - start):.0f} ms")
    variables = random.Random(0).sample(range(1, formula.variables), 21)
    milliseconds = clock(lambda at: compiled.count([variables[at]]), 21)
    print(f"  d4: a count under an assumption: {milliseconds:.2f} ms")


SECTIONS = {
    each.__name__: each
    for each in (linear, join, start_up, reading, stopping, memory, workers, queries)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sections", nargs="*", default=SECTIONS, help=", ".join(SECTIONS))
    parser.add_argument("--feature-model", type=Path)
    parser.add_argument("--formula", type=Path, nargs="+", help="for the section workers")
    parser.add_argument("--repeats", type=int, default=1, help="likewise")
    arguments = parser.parse_args()
    for section in arguments.sections:
        print(f"# {section}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            SECTIONS[section](scratch, arguments)
