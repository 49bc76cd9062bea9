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

import oracle

import ranksat
from ranksat import _core
from ranksat._methods.tables.sums import Sum
from ranksat._model.statement import Statement
from ranksat._read.dimacs.trees import read_tree
from ranksat._read.fault_trees.functions import FUNCTIONS
from ranksat._read.files import read_file
from ranksat._report import circuit_file
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests/data"
DIMACS = [
    b"c 1 ROOT\nc t mc\np cnf 4 3\n1 -2 0\n2 3\n-4 0\n4 1 0\n%\n0\n",
    b"c t wmc\np cnf 3 1\nc p weight 1 0.3 0\nc p weight -1 7/10 0\nc p weight 2 -1e+3\n1 2 3 0\n",
    b"p cnf 2 1\nw 1 0.25\nw 2 -1\n1 2 0\nc MUST MULTIPLY BY 2**5\n",
    b"p cnf 2 1\nc weights 1 2 3 4\nc ind 1 2 0\nvp 1 0\n1 -2 0\n",
    b"p wcnf 2 1\n1 2 0\nw -1 0.5 0\n",
    b"p wcnf 3 3 10\n10 1 2 0\n4 -1 0\n5 -2 3 0\n",
    b"h 1 2 0\n9223372036854775807 -1 0\n3 0\n",
    b"p knf 4 4\nx1 -2 3 0\nk 2 1 2 -4 0\ng 2 4 1 2 3 0\n1 2 0\n",
    b"p cnf+ 3 3\n1 2 3 <= 1\n-1 2 0\nw 2*1 3*-2 1*3 >= 3\n",
    b"p wcnf+ 3 3 10\n10 1 2 3 <= 1\n2 1 0\n10 w 2*1 3*3 >= 2\n",
    b"p wcnf 2 2 4.5\n1.5 1 0\n4.5 -1 2 0 c hard\n",
    b'c -1 dry\nc varname 2 "a b"\nc show 1 0\np cnf 2 1\ncr 1 0\nx 1 2 0 c odd\n',
    b"2 1 0\nh 1 2 3 <= 1\n",
    b"p dnf 3 2\nw 1 1/4\n1 2 0\n-1 3 0\n",
    b"p cnf 3 1\nc p show 1 0\nc p optshow 1 2 0\nc p exist 3 0\nw -2 0.5\n1 2 3 0\n",
]
OPB = [
    b"* #variable= 3 #constraint= 2\nmin: +2 x1 -3 x2 x3 ;\n+2 x1 +3 ~x2 >= 3 ;\n1 x1 1 x3 != 1;\n",
    b"* w 1 0.25\n* w -1 0.75\n* xor x1 x2 1\n* ind 1 2 3 0\n+1 x1 -1 x2 +5 x3 = 0 ;\n",
    b"* w pump 0.5\n* ind pump x[1] 0\ncat + -2.0 x[1] >= -1\n+1 pump +1 ~cat >= 1\n",
    b"max: +1.5 a -2 b c +3 ;\n+1 a +1 b <= 1 ; * a remark\n",
    b"soft: 6 ;\n[2] +1 x1 +1 x2 >= 2 ;\n[5] -1 x1 > -1 ;\n",
]
GRAPHS = [b"p tw 4 3\n1 2\n2 3\n3 4\n", b"x low 3\np edge 3 2\nn 7 1\ne a b\ne b 7\n"]
TREES = [b"p rd 3 1\n1 2\n3 5\n4 6\n"]
UVL = [
    (ROOT / "examples/bicycle.uvl").read_bytes(),
    b"namespace N\ninclude\n\tBoolean.*\nfeatures\n\t\"A b\" {abstract, note 'x {y}'}\n\t\t[1..2]\n"
    b"\t\t\tB {constraints [B => C, !D]}\n\t\t\tC /* or\n */\n\t\t\tBoolean D\n\t\tor\n\t\t\tE\n"
    b'constraints\n\t!(B &\n C) <=> "A b" | E // why\n',
]
FEATUREIDE = [
    b"""<?xml version="1.0" encoding="UTF-8"?>\n<featureModel>\n<struct>\n<and name="A">
    <alt mandatory="true" name="B">\n<feature name="C"/>\n<feature name="D"/>\n</alt>
    <or name="E">\n<description>e</description>\n<feature name="F &amp; G"/>\n</or>
    </and>\n</struct>\n<constraints>
    <rule><eq>\n<var>C</var>\n<not><var>E</var></not>\n</eq></rule>
    <rule><atmost1>\n<var>D</var>\n<conj><var>B</var><var>E</var></conj>\n</atmost1></rule>
    <rule><imp>\n<var>E</var>\n<disj><var>C</var><var>D</var></disj>\n</imp></rule>
    </constraints>\n</featureModel>"""
]
OPEN_PSA = [
    (ROOT / "examples/station.xml").read_bytes(),
    b"""<opsa-mef>\n<define-fault-tree name="T">\n<define-gate name="top"><xor>
    <event name="a"/>\n<not><gate name="C.g"/></not>\n<house-event name="h"/>\n</xor></define-gate>
    <define-component name="C" role="private">\n<define-gate name="g"><cardinality min="1" max="1">
    <event name="a"/>\n<event name="b"/>\n</cardinality></define-gate>\n</define-component>
    </define-fault-tree>\n<model-data>
    <define-house-event name="h"><constant value="true"/></define-house-event>
    <define-parameter name="p" unit="hours-1"><div>\n<float value="1e-3"/>\n<int value="2"/>
    </div></define-parameter>\n<define-basic-event name="a"><Weibull>\n<float value="9e3"/>
    <float value="2"/>\n<int value="0"/>\n<system-mission-time/>\n</Weibull></define-basic-event>
    <define-basic-event name="b"><periodic-test>\n<parameter name="p"/>\n<float value="0.1"/>
    <int value="720"/>\n<int value="10"/>\n<system-mission-time/>
    </periodic-test></define-basic-event>\n</model-data>\n</opsa-mef>""",
]
SAMPLES = [*DIMACS, *OPB, *GRAPHS, *TREES, *UVL, *FEATUREIDE, *OPEN_PSA]
WORDS = [word for sample in SAMPLES for word in sample.split()] + [
    *(b"%d" % (sign * 2**power) for sign in (1, -1) for power in (20, 31, 32, 63, 64, 400)),
    *(b"\r", b"\n", b"\n", b"\t", b"\0", b"\xff\xfe", b"\xef\xbb\xbf", b"\xc2\xa0", b"\x1a"),
    *(b"-0", b"+", b"1/0", b"1e99999", b"nan", b"x1", b".", b"9" * 5000, b"1_0", b"\xd9\xa3"),
]
TAGS = [tag.encode() for tag in (*FUNCTIONS, "iff", "imply", "nor", "ite", "switch", "bool")]
WRAPPERS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    lambda b: b.decode("latin-1").encode("utf-16"),
]


def damaged(data, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        at = rng.randint(0, len(data))
        end = at + rng.choice((0, 0, 1, 2, 8))
        lines = rng.choice(SAMPLES).splitlines(keepends=True)
        patch = rng.choice((b"", rng.choice(WORDS), rng.choice(lines), rng.randbytes(1), b" "))
        data = data[:at] + patch + data[end:]
    return data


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


class Interruption(Exception):
    pass


def fuzz_core(seed, _=None):
    """Returns how many calls were accepted."""
    rng, accepted = random.Random(seed), 0
    variables = rng.choice((0, 1, 3, 8, 14, 70))
    lists = oracle.random_clauses(rng, variables, rng.randint(0, 12))
    lists += [[rng.choice((1, -1)) * each for each in range(1, variables + 1)]] * rng.randint(0, 1)

    def interrupt():
        raise Interruption

    def meter():
        return _core.Meter(interrupt)

    def wild(value):
        return (
            rng.choice((0, -1, 1, 64, 2**31 - 1, -(2**31), 2**32 - 1))
            if rng.random() < 0.02
            else value
        )

    def numbers(most, count=None, signed=False):
        count = rng.randint(0, 4) if count is None or rng.random() < 0.03 else count
        draws = (rng.randint(signed, max(most, signed)) for _ in range(count))
        return [wild(each * rng.choice((1, -1 if signed else 1))) for each in draws]

    def call(function, *arguments):
        nonlocal accepted
        with suppress(ValueError, TypeError, IndexError, MemoryError, Interruption):
            outcome = function(*arguments)
            accepted += 1
            return outcome
        return None

    def budget():
        return rng.choice((0, 3_000, 10**6))

    def joins(leaves):
        tree = oracle.random_joins(rng, leaves)
        return list(map(wild, tree)) if rng.random() < 0.1 else tree

    def answer(question, *arguments):
        """A circuit's is direct. A shape's is a recurrence, which is run in turns."""
        found = call(question, *arguments, meter())
        if not hasattr(found, "advance"):
            return found
        for _ in range(4):
            call(lambda: (found.remaining(), found.next_work, found.steps))
            spare = rng.choice((0, 500, *[2**24] * 18))
            call(found.advance, budget(), spare, rng.choice((0, *[1, 2, 3] * 9)), meter())
            if rng.random() < 0.05:
                call(found.result, meter())
        outcome = call(found.result, meter())
        call(lambda: (found.remaining(), found.next_work))
        return outcome

    def picks():
        return call(_core.Picks, variables, numbers(9), rng.random() < 0.5)

    def equals():
        return [numbers(variables, signed=True) for _ in range(2 * variables)]

    def random_sum():
        chosen = rng.sample(range(1, variables + 1), rng.randint(min(variables, 1), variables))
        is_parity = rng.random() < 0.3
        largest = rng.choice((1, 1, 9, 2**20, 2**57, 2**63 - 1)[: 1 if is_parity else None])
        terms = [(rng.randint(1, largest), rng.choice((1, -1)) * each) for each in chosen]
        total = min(sum(own for own, _ in terms), 2**63 - 1)
        ends = [1, 1] if is_parity else sorted(rng.randint(0, total) for _ in "ab")
        ends[0] *= is_parity or rng.random() < 0.7
        if rng.random() < 0.1:
            terms = [tuple(map(wild, each)) for each in terms + terms[: rng.randint(0, 1)]]
            is_parity = rng.random() < 0.5
        counts = sorted(set(numbers(len(terms)))) if rng.random() < 0.2 else []
        inside = (min(sum(own for own, _ in terms[:count]), 2**63 - 1) for count in counts)
        checks = [(count, 0, wild(own // 2)) for count, own in zip(counts, inside, strict=True)]
        return Sum(terms, *map(wild, ends), is_parity, checks)

    def query_shape(own, tree, plan):
        sums = [random_sum() for _ in range(rng.choice((0, 0, 1, 3)))]
        axis = random_sum() if rng.random() < 0.3 else None
        hidden = numbers(variables) if rng.random() < (0.05 if plan or axis else 0.5) else []
        if shape := call(_core.Shape, own, tree, plan, sums, axis, hidden, meter()):
            query(shape)

    def query(source):
        count = 2 * variables
        naturals = [rng.getrandbits(rng.choice((1, 63, 64, 200))) for _ in range(count)]
        wides = [(rng.getrandbits(64) * rng.randint(0, 1), wild(0)) for _ in range(count)]
        rounded = [(each, wild(1)) for each in wides]
        pairs = list(zip(naturals, reversed(naturals), strict=True))
        costs = [each % 2 ** rng.choice((3, 3, 64)) for each in naturals]
        answer(source.sum_naturals, naturals[: rng.randint(0, count)])
        answer(source.sum_rounded, rounded)
        answer(source.sum_signed_naturals, pairs)
        answer(source.sum_signed_rounded, list(zip(rounded, rounded, strict=True)))
        answer(source.sum_optima, [(each, 1) for each in costs])
        answer(source.cheapest, costs + numbers(9))
        answer(source.cheapest, numbers(9, count))
        if not isinstance(source, _core.Circuit):
            call(_core.rounded_table_derivatives, source, rounded, wild(2**30), meter())
            call(_core.exact_table_derivatives, source, pairs, wild(2**30), meter())
            call(_core.pick_from_tables, source, wides, equals(), picks(), wild(2**30), meter())
        if (circuit := answer(source.record)) is None:
            return
        call(circuit.add, *numbers(len(circuit), 3))
        call(_core.Circuit([True] * variables).absorb, circuit, numbers(count, count), meter())
        call(circuit.precise_derivatives, naturals, meter())
        call(circuit.most_roundings, meter())
        call(circuit.free_variables, meter())
        kinds = _core.NaturalValuation, _core.WideValuation, _core.SignedValuation
        for kind, weights in zip(kinds, (naturals, wides, pairs), strict=True):
            if valuation := call(kind, circuit, weights, meter()):
                call(valuation.total_without, numbers(count), meter())
                call(valuation.derivatives, meter())
                call(getattr(valuation, "pick", max), picks(), meter())
                call(getattr(valuation, "marginals", bool), meter())

    clauses = call(
        _core.Clauses,
        variables,
        [list(map(wild, each)) if rng.random() < 0.05 else each for each in lists],
    )
    if clauses is None:
        return accepted
    size = len(clauses)
    scanner = _core.Scanner()
    scanner.weighted = rng.random() < 0.5
    call(scanner.allow, wild(variables))
    call(scanner.scan, damaged(b"1 -2 0\n3 0 h 1 0\n", rng), wild(0))
    call(clauses.__getitem__, wild(0))
    call(clauses.followed_by, [numbers(variables, signed=True)])
    if chosen := call(clauses.select, numbers(size), meter()):
        call(chosen.compact, meter())
    call(clauses.where, rng.randbytes(rng.choice((size, size, 1))), meter())
    call(clauses.followed_by_relaxed, clauses, numbers(size))
    equal = [numbers(variables, 2, True) for _ in range(2)]
    call(clauses.rewrite, numbers(variables, signed=True), equal, meter())
    call(clauses.components, meter())
    call(clauses.least, numbers(9, variables))
    call(clauses.falsified, numbers(variables, signed=True), meter())
    call(clauses.unsubsumed, wild(size), budget(), meter())
    call(_core.primal_edges, clauses, budget(), meter())
    call(_core.sweep, clauses, wild(0), rng.choice((0.0, 2.0, float("nan"))), meter())
    if solver := call(_core.Solver, clauses, meter()):
        for _ in range(4):
            call(solver.solve, numbers(variables, signed=True), budget(), meter())
            call(solver.exclusions, numbers(variables, signed=True), budget(), meter())
            call(solver.model), call(solver.core)
            call(rng.choice((solver.probe, solver.find_backbone)), budget(), meter())
            call(solver.strengthened, clauses, budget(), meter())
            call(solver.add_variable)
            call(solver.add_clause, numbers(variables + 1, signed=True), meter())
    edges = _core.Clauses(variables, [each[:2] for each in lists if each[1:]])
    if graph := call(_core.Graph, rng.choice((clauses, edges)), rng.randrange(8), meter()):
        call(graph.neighbours, wild(0))
        call(graph.cut_ranks, joins(graph.leaves), meter())
        call(graph.merge, wild(9), rng.choice((0.0, 0.8, 5.0)), seed, budget(), meter())
        call(
            graph.anneal, joins(graph.leaves), rng.choice((2.0, 99.0)), 0.3, seed, budget(), meter()
        )
    soft = [rng.random() < 0.5 for _ in range(rng.choice((0, size)))]
    tree = joins(variables + size)
    if plan := call(_core.Plan, clauses, soft, tree, meter()):
        for _ in range(2):
            call(plan.share, rng.randrange(4), meter())
            call(plan.plan, budget(), meter())
            call(lambda: (plan.frontier, plan.next_work, plan.node_steps()))
        query_shape(clauses, tree if rng.random() < 0.9 else joins(variables + size), plan)
    priorities = [rng.random() for _ in range(variables)]
    tracked = [rng.random() < 0.8 for _ in range(variables)]
    calculators = _core.Calculators(tracked)
    hidden = [not each for each in tracked]
    if branching := call(
        _core.Branching, clauses.rewrite([], [], _core.Meter(bool))[0], hidden, meter()
    ):
        for make in (calculators.sum_naturals, calculators.cheapest):
            if calculator := call(make, numbers(9, 2 * variables), meter()):
                call(branching.start, calculator, priorities, meter())
                call(branching.run, budget(), budget(), meter())
                call(branching.remaining), call(calculator.result, budget(), meter())

    tidy = clauses.rewrite([], [], _core.Meter(bool))[0]
    call(_core.resolve_away, tidy, numbers(3, variables), rng.randrange(9), budget(), meter())
    call(_core.shortened, clauses, budget(), meter())
    call(_core.irredundant, clauses, budget(), meter())
    given, asked = (numbers(variables, signed=True) for _ in range(2))
    call(_core.defined_variables, clauses, given, asked, rng.random() < 0.5, budget(), meter())
    call(_core.eliminate_within, clauses, rng.choice((0.0, 4.0, -1.0)), seed, 2.0**20, meter())
    if listing := call(_core.Listing, clauses, numbers(variables), meter()):
        call(listing.start, calculators.sum_naturals([], _core.Meter(bool)))
        call(listing.run, budget(), meter())
    costs = [rng.randint(-1, 5) for _ in range(len(tidy))]
    if search := call(_core.LocalSearch, tidy, costs, seed, meter()):
        call(search.run, budget(), meter())
    order = list(map(wild, rng.sample(range(variables), variables)))
    call(_core.sweep_scopes, clauses, meter())
    call(clauses.most_open, order[: rng.choice((None, 2))])
    vertices = variables + rng.randint(0, 2)
    line, parent = rng.sample(range(vertices), vertices), [-1] * vertices
    for at, vertex in enumerate(line):
        parent[vertex] = wild(rng.choice((-1, *line[at + 1 : at + 4] * 3)))
    own = tidy if rng.random() < 0.9 else clauses
    tree = call(_core.tree_of_forest, own, list(map(wild, line)), parent, meter())
    query_shape(own, tree if tree and rng.random() < 0.5 else joins(variables + len(own)), None)
    if dolls := call(_core.Dolls, tidy, numbers(9, len(tidy)), order, meter()):
        call(dolls.run, budget(), meter())
    costs = [rng.choice((-1, 0, 5, 2**61)) for _ in range(len(tidy))]
    if buckets := call(_core.MiniBuckets, tidy, costs, order, rng.randrange(5), meter()):
        for _ in range(2):
            call(buckets.run, rng.choice((-1, 9, 2**62)), budget(), meter())
    plan = call(_core.Contraction, tidy, order, rng.randrange(3), rng.randrange(4), meter())
    if plan and plan.entries < 10**6:
        weights = [rng.randint(-1, 5) for _ in range(2 * variables + len(tidy))]
        where = rng.randrange(3), rng.randrange(3), _core.Workspace(), meter()
        call(plan.residue_derivatives, 2**50 - 27, weights, *where)
        call(plan.rounded_derivatives, [(float(each), wild(0)) for each in weights], *where)
        call(plan.precise_derivatives, [(1.0 * each, 0.5, wild(0)) for each in weights], *where)
        call(plan.cheapest, weights, *where)
        odds = [(float(abs(each)), wild(0)) for each in weights[: 2 * variables]]
        call(plan.pick, odds, equals(), picks(), where[1], meter())
    diagrams = _core.Diagrams(variables)
    for level in numbers(variables, 6):
        call(diagrams.variable, level)
        call(
            diagrams.conjoin,
            *[rng.randrange(2 * len(diagrams) + 1) for _ in "ab"],
            budget(),
            meter(),
        )
        call(diagrams.nodes, wild(2 * len(diagrams) - 1), rng.randrange(9))
        call(diagrams.hide, wild(2 * len(diagrams) - 1), level, budget(), meter())
    return accepted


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
