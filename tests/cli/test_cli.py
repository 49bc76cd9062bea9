import gzip
import json
import subprocess
import sys

import formulas
import pytest


@pytest.mark.parametrize(
    ("content", "flags", "lines"),
    [
        (
            "p cnf 2 0\n",
            [],
            ["s SATISFIABLE", "mc", "log10-estimate 0.602059991327962", "arb int 4"],
        ),
        ("p cnf 1 1\n0\n", [], ["s UNSATISFIABLE", "mc", "log10-estimate -inf", "arb int 0"]),
        (
            "p cnf 1 0\nc weights 1 -1\n",
            [],
            ["s SATISFIABLE", "wmc", "log10-estimate -inf", "double prec-sci 0"],
        ),
        (
            "p cnf 1 1\nc weights -0.01 1\n1 0\n",
            ["--exact"],
            ["s SATISFIABLE", "wmc", "neglog10-estimate -2", "arb frac -1/100"],
        ),
    ],
)
def test_counts_follow_the_competition(cli, write, content, flags, lines):
    expected = "c o methods: quick rules\n{}\nc s type {}\nc s {}\nc s exact {}\n".format(*lines)
    assert cli("count", write(content), *flags) == (0, expected, "")


def test_maxsat_follows_the_evaluation(cli, write):
    expected = "c o methods: branching\nc o falsified clauses: 2\no 4\ns OPTIMUM FOUND\nv 10\n"
    assert cli("maxsat", write("h 1 2 0\n4 -1 0\n5 -2 0\n")) == (30, expected, "")
    assert cli("maxsat", write("h 0\n")) == (20, "c o methods: quick rules\ns UNSATISFIABLE\n", "")
    wide = write(formulas.dimacs(formulas.three_cnf(300, 3000)))
    code, out, errors = cli("maxsat", wide, "--timeout", 1, "--engine", "rank")
    assert (code, out.splitlines()[-2], errors) == (10, "s SATISFIABLE", "")


def test_json_and_compressed_standard_input(cli):
    code, out, _ = cli("count", "-", "--json", stdin=gzip.compress(b"p cnf 20000 1\n1 2 0\n"))
    answer = json.loads(out)
    assert (code, answer["status"], answer["engine"]) == (0, "solved", "rank")
    assert (len(answer["count"]), answer["count"][-20:]) == (6021, f"{3 * 2**19998 % 10**20:020}")


def test_queries_take_and_show_names(cli):
    def ask(*words):
        return json.loads(cli(*words, "examples/pumps.cnf", "--json")[1])

    models = ask("models", "--assume", "-MainsFail,-2")
    assert (models["models"], models["names"]["1"]) == ([[-1, -2, 3, 4]], "MainsFail")
    assert ask("sample", "-n", 2, "--assume", "-1", "--assume=-2")["models"] == [[-1, -2, 3, 4]] * 2
    assert ask("marginals", "--exact", "--assume", "-1")["marginals"]["2"] == "1/10"
    assert ask("sample", "--assume", "1,-1")["status"] == "unsatisfiable"
    assert "m 1 0.717062017719 MainsFail\n" in cli("marginals", "examples/pumps.cnf")[1]


def test_a_marginal_too_small_for_a_float_is_printed(cli, write):
    assert "m 1 1e-400\n" in cli("marginals", write("p cnf 1 0\nc weights 1e-400 1\n"))[1]


def test_a_saved_tree_is_used_by_count(cli, tmp_path):
    tree = tmp_path / "tree.rd"
    forecast = json.loads(cli("decompose", "examples/sensors.cnf", "-o", tree, "--json")[1])
    given = json.loads(cli("count", "examples/sensors.cnf", "--decomposition", tree, "--json")[1])
    assert given["steps"] == forecast["steps"]
    assert given["count"] in cli("count", "examples/sensors.cnf")[1]


def test_max_width_finds_a_tree_or_refutes_one(cli, write):
    cycle = write("p tw 5 5\n1 2\n2 3\n3 4\n4 5\n5 1\n")
    for most, status in ((1, "unsatisfiable"), (2, "solved")):
        answer = json.loads(cli("decompose", cycle, "--max-width", most, "--json")[1])
        assert (answer["status"], answer["width"], answer["lower_bound"]) == (status, 2, 2)


@pytest.mark.parametrize(
    "words",
    [
        ["count", "absent.cnf"],
        ["count", "examples"],
        ["count", "examples/sensors.wcnf"],
        ["maxsat", "examples/pumps.cnf"],
        ["count", "examples/pumps.cnf", "--timeout", "-1"],
        ["count", "examples/pumps.cnf", "--assume", "9"],
        ["decompose", "examples/pumps.cnf", "-o", "absent/tree.rd"],
        ["solve"],
    ],
)
def test_bad_usage_is_one_line_and_exit_code_2(cli, words):
    code, out, errors = cli(*words)
    assert (code, out, errors.count("\n")) == (2, "", 1)


def test_the_input_is_never_overwritten(cli, write):
    path = write("p cnf 1 0\n")
    assert cli("decompose", path, "-o", path)[0] == 2
    assert path.read_text() == "p cnf 1 0\n"


def test_decompose_forecasts_what_count_will_do_after_simplifying(cli, write):
    """As it stands it is hopeless, but the unit satisfies every clause."""
    clauses = [[*clause, 61] for clause in formulas.three_cnf(60, 200)] + [[61]]
    answer = json.loads(cli("decompose", write(formulas.dimacs(clauses)), "--json")[1])
    assert answer["simplified"] == {"variables": 0, "clauses": 0, "parts": 0}
    assert answer["forecast_seconds"] is not None


def test_maxsat_prints_each_better_cost_as_it_is_found(write):
    path = write(formulas.dimacs(formulas.three_cnf(3000, 30_000)))
    command = [sys.executable, "-m", "ranksat", "maxsat", path, "--timeout=60", "--engine=rank"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        costs = (int(line[2:]) for line in child.stdout if line.startswith("o "))
        first = next(costs)
        child.terminate()
        later = list(costs)
    assert later and [first, *later] == sorted([first, *later], reverse=True)
