"""Does every public call end within a second of its `timeout`, whichever dimension is large?

    python checks/timeouts.py [WORD ...]

With words, only the cases whose names hold them all are run. Each runs in a process of its own,
under several limits, so that these strike in different stages. A late call is reported with the
place where it went longest without a look at its limits. Run this on a quiet machine.
"""

import argparse
import io
import multiprocessing
import random
import sys
import tempfile
import time
import traceback
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from operator import xor
from pathlib import Path

import ranksat
from ranksat._runtime.limits import Limits

GRACE_SECONDS = 1
HUNG_SECONDS = 60
MANY = 200_000
CLAUSES = [[1, 2], [-1, 3]]


def numbers(count=MANY):
    return range(1, count + 1)


def variables(count=MANY):
    return [ranksat.Variable(f"v{each}") for each in numbers(count)]


def chain(count=MANY):
    return [[-each, -each - 1] for each in numbers(count - 1)]


def tangle(size, count):
    rng = random.Random(0)
    return [[rng.choice((1, -1)) * rng.randint(1, size) for _ in "abc"] for _ in range(count)]


def chances(count=MANY):
    return {each: 1 / (each + 2) for each in numbers(count)}


def long_weights():
    return {each: Fraction(3**2000 + each, 7**2000) for each in numbers(500)}


def text(head, line, count=MANY, tail=""):
    return io.StringIO(
        head + "".join(line.format(each, each + 1) for each in numbers(count)) + tail
    )


def all_of_pairs():
    listed = variables()
    return ranksat.all_of(map(ranksat.Expression.__or__, listed, listed[1:]))


def soft_expressions():
    listed = variables()
    return listed[0], {"soft": dict.fromkeys(map(xor, listed, listed[1:]), 1)}


def edges():
    return [(abs(one), abs(other)) for one, other, _ in tangle(MANY // 4, MANY)]


def uvl(group, rule=""):
    features = text(f"features\n\tRoot\n\t\t{group}\n", "\t\t\tf{}\n").getvalue()
    return text(features + "constraints\n", rule, MANY - 1) if rule else io.StringIO(features)


def featureide():
    head, tail = '<featureModel><struct><and name="Root">', "</and></struct></featureModel>"
    return text(head, '<feature name="f{}"/>\n', tail=tail)


def fault_tree():
    head = '<opsa-mef><define-fault-tree name="plant"><define-gate name="top"><or>'
    gate = text(head, '<event name="e{}"/>\n', MANY // 2, "</or></define-gate>").getvalue()
    event = '<define-basic-event name="e{0}"><float value="0.{0}"/></define-basic-event>\n'
    return text(gate, event, MANY // 2, "</define-fault-tree></opsa-mef>")


HEADER = f"p cnf {MANY + 1} 0\n"
WEIGHTED_FILES = {
    "weight lines": lambda: text(HEADER, "c p weight {} 0.{} 0\n"),
    "exponents of weights": lambda: text(HEADER, "c p weight {} {}e-99999 0\n", 3000),
    "basic events": fault_tree,
}
FILES = {
    **WEIGHTED_FILES,
    "clauses": lambda: text(f"p cnf {MANY + 1} {MANY}\n", "{} -{} 0\n"),
    "uvl group": lambda: uvl("alternative"),
    "uvl rules": lambda: uvl("optional", "\tf{0} <=> !f{1} & Root\n"),
    "featureide features": featureide,
    "name lines": lambda: text(HEADER, "c {} name{}\n"),
    "xor lines": lambda: text(f"p cnf {MANY + 1} {MANY}\n", "x {} {} 0\n"),
    "length of a k line": lambda: text(f"p knf {MANY} 1\nk 1000", " {}", tail=" 0\n"),
    "terms of a dnf": lambda: text(f"p dnf {MANY + 1} {MANY}\n", "{} {} 0\n"),
    "opb constraints": lambda: text("", "+2 a{0} +3 a{1} +1 b{0} >= 3 ;\n"),
    "opb terms": lambda: text("", "+{1} x{0} ", tail=">= 123456 ;\n"),
    "opb objective": lambda: text("min: ", "+{1}.5 x{0} ", tail=";\n"),
    "digits of coefficients": lambda: text("", "+{1}" + "7" * 90_000 + " x{0} ", 60, ">= 1 ;\n"),
}
# Each gives a formula, and keywords.
FORMULAS = {
    **{name: lambda make=make: (make(), {}) for name, make in FILES.items()},
    "variables": lambda: (ranksat.Formula(CLAUSES, variables=10 * MANY), {}),
    "listed clauses": lambda: (tangle(MANY // 2, MANY), {}),
    "length of a clause": lambda: ([list(numbers(5 * MANY))], {}),
    "width": lambda: (tangle(300, 900), {}),
    "size of an expression": lambda: (all_of_pairs(), {}),
    "depth of an expression": lambda: (reduce(lambda one, new: ~one & new, variables()), {}),
    "length of a parity": lambda: (reduce(xor, variables()), {}),
    "length of a sum": lambda: (ranksat.at_most(MANY // 2, variables()), {}),
    "assumptions": lambda: (chain(), {"assumptions": [-each for each in numbers(MANY // 2)]}),
}
UNWEIGHTED = {name: make for name, make in FORMULAS.items() if name not in WEIGHTED_FILES}
COUNTED = {
    "weights": lambda: (chain(), {"weights": chances()}),
    "exact weights": lambda: (chain(), {"weights": chances(), "exact": True}),
    "digits of weights": lambda: (chain(500), {"weights": long_weights(), "exact": True}),
    "projection": lambda: (chain(), {"projection": numbers()[::2]}),
}
OPTIMISED = {
    "decimal costs": lambda: (text("", "0.{1} {0} -{1} 0\n"), {}),
    "soft literals": lambda: (chain(), {"soft": dict.fromkeys(numbers(), 0.25)}),
    "soft expressions": soft_expressions,
    "optima": lambda: (chain(), {"count_optima": True}),
}
# Each gives a formula, and keywords for a query.
CIRCUITS = {
    "variables": lambda: (ranksat.Formula(CLAUSES, variables=MANY // 4), {}),
    "gates": lambda: (chain(MANY // 10), {}),
    "assumptions": lambda: (CLAUSES, {"assumptions": [1] * 10 * MANY}),
    "weights": lambda: (ranksat.Formula(CLAUSES, variables=MANY), {"weights": chances()}),
    "digits of weights": lambda: (chain(500), {"weights": long_weights()}),
    "exact digits": lambda: (chain(500), {"weights": long_weights(), "exact": True}),
    "exact weights": lambda: (chain(5000), {"weights": chances(5000), "exact": True}),
    "exact variables": lambda: (ranksat.Formula(CLAUSES, variables=5000), {"exact": True}),
}
# For each query: its arguments, and the keywords that it takes.
QUERIES = {
    "count": ((), "assumptions weights exact"),
    "count_by_size": ((), "assumptions"),
    "marginals": ((), "assumptions weights exact"),
    "importance banzhaf": (("banzhaf",), "assumptions exact"),
    "importance birnbaum": (("birnbaum",), "assumptions weights exact"),
    "importance rrw": (("rrw",), "assumptions weights exact"),
    "importance shapley": (("shapley",), "assumptions exact"),
    "sample": ((10**7,), "assumptions weights"),
    "most_likely": ((), "assumptions weights"),
}


def function_call(function, make, _):
    formula, keywords = make()

    def call(timeout):
        if isinstance(formula, io.StringIO):
            formula.seek(0)
        function(formula, **keywords, timeout=timeout)

    return call


def query_call(query, make, folder):
    """None if the query does not take what is large here."""
    formula, keywords = make()
    arguments, known = QUERIES.get(query, ((), "weights"))
    if not set(keywords) <= set(known.split()):
        return None
    circuit, path = ranksat.compile(formula), Path(folder) / "circuit"
    if query in QUERIES:
        return partial(getattr(circuit, query.split()[0]), *arguments, **keywords)
    if query == "reweighted":
        return partial(circuit.reweighted, keywords.get("weights", {}))
    if query == "export":
        return partial(circuit.export, path)
    circuit.reweighted(keywords.get("weights", {})).save(path)
    return partial(ranksat.load, path)


def minimal_call(query, _):
    """Each clause doubles the number of minimal models."""
    pairs = [[2 * each - 1, 2 * each] for each in numbers(MANY // 20)]
    return getattr(ranksat.minimal(pairs), query)


def cases():
    tasks = {
        ranksat.read: {name: FORMULAS[name] for name in FILES},
        ranksat.count: FORMULAS | COUNTED,
        ranksat.compile: FORMULAS | COUNTED,
        ranksat.maxsat: UNWEIGHTED | OPTIMISED,
        ranksat.minimal: FORMULAS,
        ranksat.decompose: FORMULAS | {"edges": lambda: (ranksat.Graph(edges()), {})},
    }
    for function, inputs in tasks.items():
        for name, make in inputs.items():
            yield f"{function.__name__}: {name}", partial(function_call, function, make)
    for query in (*QUERIES, "reweighted", "export", "load"):
        for name, make in CIRCUITS.items():
            yield f"Circuit.{query}: {name}", partial(query_call, query, make)
    for query in ("count", "count_by_size"):
        yield f"MinimalModels.{query}: models", partial(minimal_call, query)


class Gaps:
    """The longest time between two looks at the limits, and where the second was."""

    def __init__(self):
        self.last, self.longest, self.place = time.monotonic(), 0.0, ""
        check_time = Limits.check_time

        def look(limits):
            self.note()
            check_time(limits)

        Limits.check_time = look

    def note(self):
        gap, self.last = time.monotonic() - self.last, time.monotonic()
        if gap > self.longest:
            frames = traceback.extract_stack()[-8:-2]
            self.longest, self.place = gap, " > ".join(frame.name for frame in frames)


def run(name, prepare, timeouts):
    """Exits with 1 if the call was late."""
    with tempfile.TemporaryDirectory() as folder:
        call = prepare(folder)
        gaps, lateness = Gaps(), 0.0
        for timeout in timeouts if call else ():
            start = gaps.last = time.monotonic()
            with suppress(ranksat.LimitError):
                call(timeout=timeout)
            gaps.note()
            lateness = max(lateness, (seconds := time.monotonic() - start) - timeout)
            if seconds < timeout:
                break
    if max(lateness, gaps.longest) > GRACE_SECONDS:
        print(
            f"{name}: {lateness:.1f} s late; no look for {gaps.longest:.1f} s, until {gaps.place}"
        )
        sys.exit(1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--timeouts", type=float, nargs="+", default=[0.1, 1, 4])
    arguments = parser.parse_args()
    chosen = [case for case in cases() if all(word in case[0] for word in arguments.words)]
    late = 0
    for name, prepare in chosen:
        context = multiprocessing.get_context("fork")
        process = context.Process(target=run, args=(name, prepare, arguments.timeouts))
        process.start()
        process.join(HUNG_SECONDS)
        if process.is_alive():
            print(f"{name}: no end after {HUNG_SECONDS} s", flush=True)
            process.kill()
            process.join()
        late += bool(process.exitcode)
    print(f"{late} of {len(chosen)} cases were late")
    sys.exit(bool(late))


if __name__ == "__main__":
    main()
