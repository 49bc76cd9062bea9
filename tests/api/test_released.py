"""What versions 0.1.0 and 0.2.0 promised. Later ones may add to it, and take nothing away."""

import inspect
import io
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from decimal import Decimal
from fractions import Fraction

import formulas
import pytest

import ranksat
from ranksat._report.report import Report
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run

CLAUSES = [[1, 2], [-1, 3]]
SENSORS = int(
    "2012751126505823807415687198842190191106259949636741825919674651169398198290190829412082055"
)

SAVED_FORMULA = (
    "c 1 TLS bool\nc 2 Radio\np cnf 5 4\n1 2 3 4 5 0\n-1 4 0\n-2 -3 5 0\n4 -5 0\n"
    "c p weight 1 0.3 0\nc p weight 3 2 0\nc p weight -3 1/3 0\nc MUST MULTIPLY BY 4\n"
)

NAMES = """Circuit Decomposition Error Formula Graph InputError LimitError Solution
    compile count decompose maxsat read
    Expression Variable all_of any_of at_least at_most exactly load odd_of"""

# The arguments that may be given by position, in order, and those that are given by keyword.
ARGUMENTS = {
    "read": ("path", "strict timeout memory"),
    "count": ("formula", "weights"),
    "maxsat": ("formula", "count_optima soft"),
    "decompose": ("subject", "max_width"),
    "compile": ("formula", "weights"),
    "load": ("path", "timeout memory threads"),
    "Variable": ("name", ""),
    "Variable.implies": ("other", ""),
    **dict.fromkeys(["all_of", "any_of", "odd_of"], ("items", "")),
    **dict.fromkeys(["at_least", "at_most", "exactly"], ("bound items", "")),
    "Formula": ("clauses", "variables weights costs names projection"),
    "Graph": ("edges", "vertices"),
    "Circuit.count": ("assumptions", "weights exact timeout"),
    "Circuit.count_by_size": ("assumptions", "timeout"),
    "Circuit.marginals": ("assumptions", "weights exact timeout by_name"),
    "Circuit.importance": ("measure assumptions", "weights exact timeout by_name"),
    "Circuit.most_likely": ("assumptions", "weights timeout by_name"),
    "Circuit.save": ("path", ""),
    "Circuit.export": ("path", "timeout"),
    "Circuit.sample": ("n", "seed assumptions weights timeout by_name"),
    "Circuit.models": ("assumptions", "by_name"),
    "Decomposition.save": ("path", ""),
    "Decomposition.draw": ("path", ""),
    "Decomposition.parse_tree": ("", ""),
}

ATTRIBUTES = {
    "Formula": "clauses variables weights costs names projection multiplier warnings",
    "Graph": "vertices",
    "Solution": "cost model falsified engine optima",
    "Decomposition": "width lower_bound labels steps largest_table treewidth forecast_seconds",
    "Variable": "name",
    "LimitError": "best",
}

COMMON_FLAGS = """--json --engine rank --assume 1,-2 --exact --timeout 60 --memory 1 --threads 1
    --seed 1 --strict"""
COMMON_KEYS = {"status": str, "engine": str, "steps": int, "seconds": dict}
# For each command with its own flags: the exit code, and its own JSON keys.
COMMANDS = {
    "count": (0, {"count": str}),
    "count --by-size --projection 1,2": (0, {"count": str, "sizes": list}),
    "decompose": (0, {"forecast_seconds": float, "simplified": dict}),
    "importance --measure shapley": (0, {"importance": dict, "names": dict}),
    "models --most-likely": (0, {"models": list}),
    "maxsat --count-optima": (30, {"cost": str, "model": list, "falsified": list, "optima": str}),
    "decompose --max-width 5": (
        0,
        {"width": int, "lower_bound": int, "labels": list, "largest_table": int, "treewidth": int},
    ),
    "marginals": (0, {"marginals": dict, "names": dict}),
    "sample -n 2": (0, {"models": list, "names": dict}),
    "models -n 2": (0, {"models": list, "names": dict}),
}


def instance_of(name):
    if name == "Variable":
        return ranksat.Variable("a")
    return {
        "Circuit": ranksat.compile,
        "Decomposition": ranksat.decompose,
        "Formula": ranksat.Formula,
        "Graph": ranksat.Graph,
        "LimitError": ranksat.LimitError,
        "Solution": ranksat.maxsat,
    }[name]([[1, 2]])


def test_the_names():
    assert set(NAMES.split()) <= set(ranksat.__all__) <= set(dir(ranksat))
    assert all(callable(getattr(ranksat, name)) for name in NAMES.split())
    assert isinstance(ranksat.__version__, str)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_the_arguments(name):
    owner, _, attribute = name.rpartition(".")
    signature = inspect.signature(getattr(instance_of(owner) if owner else ranksat, attribute))
    positional, keywords = map(str.split, ARGUMENTS[name])
    assert list(signature.parameters)[: len(positional)] == positional
    assert set(keywords) <= set(signature.parameters)
    signature.bind(*positional)  # nothing else is required
    signature.bind(**dict.fromkeys(positional + keywords))


@pytest.mark.parametrize("name", ["count", "maxsat", "decompose", "compile"])
def test_the_shared_keywords(name):
    with ThreadPoolExecutor(1) as executor:
        assert getattr(ranksat, name)(
            CLAUSES,
            engine="rank",
            decomposition=ranksat.decompose(CLAUSES),
            timeout=60,
            memory=1,
            threads=1,
            seed=1,
            assumptions=[1],
            exact=False,
            strict=True,
            scheduler=None,
            executor=executor,
        )


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_the_attributes(name):
    instance = instance_of(name)
    assert isinstance(instance, getattr(ranksat, name))
    assert not [each for each in ATTRIBUTES[name].split() if not hasattr(instance, each)]


def test_the_errors():
    assert issubclass(ranksat.InputError, ranksat.Error)
    assert issubclass(ranksat.InputError, ValueError)
    assert issubclass(ranksat.LimitError, ranksat.Error)


def test_the_types_of_answers():
    assert type(ranksat.count(CLAUSES)) is int
    assert type(ranksat.count(CLAUSES, weights={1: 0.3})) is Decimal
    assert type(ranksat.count(CLAUSES, weights={1: 0.3}, exact=True)) is Fraction
    assert ranksat.maxsat(ranksat.Formula([[1], [-1]], costs=[None, None])) is None
    circuit = ranksat.compile(CLAUSES)
    assert circuit.marginals() == {1: 0.5, 2: 0.75, 3: 0.75}
    assert len(circuit.sample()) == 1
    assert len(list(circuit.models())) == circuit.count() == 4


def test_the_types_of_the_answers_that_came_later():
    a, b, c = map(ranksat.Variable, "abc")
    rule = (a & b) | ~c
    assert (
        isinstance(rule, ranksat.Expression) and type(ranksat.maxsat(a, soft={~a: 2}).cost) is int
    )
    assert ranksat.count(rule, projection=["a", b], assumptions=[~a]) == 2
    circuit = ranksat.compile(rule, weights={"a": 0.1, b: 0.2})
    assert circuit.count(weights={"a": 0.5}) == Decimal("2.5")  # the other weights are dropped
    assert circuit.count_by_size() == [1, 2, 1, 1]
    assert circuit.most_likely(by_name=True) == {"a": False, "b": False, "c": False}
    assert circuit.importance("banzhaf")[1] == Decimal("0.25")
    assert circuit.importance("shapley", exact=True, by_name=True)["a"] == Fraction(1, 3)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_flags_and_the_json_keys(cli, write, command):
    path = write("c 1 Motor\n" + formulas.dimacs(CLAUSES))
    code, out, _ = cli(*command.split(), path, *COMMON_FLAGS.split())
    expected_code, keys = COMMANDS[command]
    answer = json.loads(out)
    assert (code, answer["status"], answer["engine"]) == (expected_code, "solved", "rank")
    assert (COMMON_KEYS | keys).items() <= {key: type(answer[key]) for key in answer}.items()
    assert {"--decomposition", "--scheduler"} <= set(cli(command.split()[0], "--help")[1].split())


def test_the_flags_that_write_and_read_files(cli, write, tmp_path):
    path, tree, picture = write(formulas.dimacs(CLAUSES)), tmp_path / "t", tmp_path / "t.svg"
    assert cli("decompose", path, "-o", tree, "--draw", picture)[0] == 0
    assert picture.read_text().startswith("<svg")
    _, out, _ = cli("count", path, "--decomposition", tree, "--engine", "paper")
    assert out.endswith("c s exact arb int 4\n")


def test_the_flags_that_write_circuits_and_bars(cli, write, tmp_path):
    path, circuit, bars = write(formulas.dimacs(CLAUSES)), tmp_path / "c", tmp_path / "bars.svg"
    assert cli("compile", path, "-o", circuit)[0] == 0
    assert "\ni 2 5e-1\n" in cli("importance", circuit, "--measure", "banzhaf", "--draw", bars)[1]
    assert bars.read_text().startswith("<svg")
    assert cli("compile", circuit, "-o", tmp_path / "c.nnf")[0] == 0
    assert (tmp_path / "c.nnf").read_text().split()[1:3] == ["1", "0"]


def test_the_json_keys_of_an_outside_solver(cli, write):
    pytest.importorskip("pyganak")
    path = write("c p show 1 2 0\n" + formulas.dimacs(formulas.three_cnf(30, 60)))
    answer = json.loads(cli("count", path, "--json", "--engine", "auto")[1])
    assert answer["engine"] == "rank" or isinstance(answer["guarantee"], str)


def test_the_json_keys_of_slices(capsys):
    run = Run(Options())
    run.slices, run.repeated_work = 4, 1.5
    Report("count", True, nullcontext).finish(run)
    answer = json.loads(capsys.readouterr().out)
    assert (answer["slices"], answer["repeated_work"]) == (4, 1.5)


@pytest.mark.parametrize(
    ("words", "text", "code", "status"),
    [
        ("count", "p cnf 1 2\n1 0\n-1 0\n", 0, "unsatisfiable"),
        ("maxsat", "h 1 0\nh -1 0\n", 20, "unsatisfiable"),
        ("decompose --max-width 0", "p cnf 2 1\n1 2 0\n", 0, "unsatisfiable"),
        ("count --timeout 0.5", formulas.dimacs(formulas.hopeless()), 3, "unknown"),
        ("maxsat --timeout 2", formulas.dimacs(formulas.three_cnf(300, 3000)), 10, "feasible"),
        ("count", "p cnf 1 1\nx y\n", 2, None),
        ("maxsat --no-such-flag", "h 1 0\n", 2, None),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_exit_codes(cli, write, words, text, code, status):
    found, out, _ = cli(*words.split(), write(text), "--json", "--engine", "rank")
    answer = json.loads(out) if out else {}
    assert (found, answer.get("status")) == (code, status)
    if status in ("unknown", "feasible"):
        assert isinstance(answer["message"], str)


def test_the_exit_codes_of_an_unknown_optimum_and_a_closed_pipe(write):
    program = [sys.executable, "-m", "ranksat"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*program, "maxsat", "-", "--timeout", "0.2"], **pipes) as child:
        assert b"s UNKNOWN" in child.stdout.read()
        assert child.wait() == 0
    with subprocess.Popen([*program, "models", write("p cnf 60 0\n")], **pipes) as child:
        child.stdout.close()
        assert child.wait() == 141


def test_a_decomposition_file_that_the_release_saved(root):
    formula, tree = root / "examples/sensors.cnf", root / "tests/data/sensors-0.1.0.rd"
    assert ranksat.count(formula, decomposition=tree) == SENSORS
    assert ranksat.decompose(formula, decomposition=tree).width == 16


@pytest.mark.parametrize(("name", "ending"), [("projected", "c p show 1 2 3 4 0\n"), ("block", "")])
def test_a_circuit_that_the_release_saved(root, name, ending):
    saved = ranksat.load(root / f"tests/data/{name}-0.2.0.circuit")
    fresh = ranksat.compile(io.StringIO(SAVED_FORMULA + ending))
    assert bool(saved._compiled.recordings.main.recorded.blocks) == (name == "block")
    assert saved.count(["-TLS"], exact=True) == fresh.count([-1], exact=True) > 0
    assert saved.marginals(exact=True, by_name=True) == fresh.marginals(exact=True, by_name=True)
    assert saved.sample()[0] in sorted(saved.models()) == sorted(fresh.models())


def test_an_expression_and_a_circuit_that_the_release_pickled(root):
    a, b, c = map(ranksat.Variable, "abc")
    rule, circuit = pickle.loads((root / "tests/data/objects-0.2.0.pickle").read_bytes())
    assert rule == ranksat.at_most(2, {a: 2, b: 1, c: 1}) & (a ^ ~b)
    assert circuit.count() == ranksat.count(rule) == 2
