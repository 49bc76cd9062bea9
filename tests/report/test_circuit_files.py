import hashlib
import json
import random
from fractions import Fraction

import formulas
import fuzz
import oracle
import pytest
import queries

import ranksat
from ranksat._report import circuit_file, nnf

CONSTRAINTS = "tests/data/constraints.circuit"


@pytest.fixture
def saved(tmp_path, root):
    ranksat.compile(root / "examples/pumps.cnf").save(tmp_path / "pumps")
    return tmp_path / "pumps"


@pytest.mark.parametrize("name", ["pumps-gates.circuit", "pumps-block.circuit"])
def test_a_version_1_file_opens(root, name):
    loaded, fresh = (
        ranksat.load(root / "tests/data" / name),
        ranksat.compile(root / "examples/pumps.cnf"),
    )
    assert loaded.count(exact=True) == fresh.count(exact=True)
    assert loaded.marginals(exact=True, by_name=True) == fresh.marginals(exact=True, by_name=True)
    assert sorted(loaded.models()) == sorted(fresh.models())


def test_a_version_2_file_opens(root):
    """Gauss has left variables out of its gates, so its models come from its constraints too."""

    def holds(model):
        true = [literal > 0 for literal in model]
        load = 3 * true[0] + 2 * true[1] + 4 * (not true[2]) + 5 * true[3]
        parities = true[0] ^ true[1] ^ true[4] ^ true[5], true[2] ^ true[4] ^ true[6]
        return load <= 8 and parities == (True, False)

    loaded = ranksat.load(root / CONSTRAINTS)
    assert loaded._compiled.recordings.main.missing(frozenset([5, 6, 7]))
    models = list(filter(holds, oracle.models(7, [[1, 4]])))
    assert (loaded.count(), sorted(loaded.models())) == (len(models), sorted(models))
    assert loaded.marginals(exact=True) == {
        each: Fraction(sum(each in model for model in models), len(models)) for each in range(1, 8)
    }


def test_only_constraints_need_version_2(root, saved):
    assert saved.read_bytes()[len(circuit_file.MAGIC)] == 1
    ranksat.load(root / CONSTRAINTS).save(saved)
    assert saved.read_bytes()[len(circuit_file.MAGIC)] == 2


def with_constraints(content, constraints):
    """The same file, with other constraints and a right checksum."""
    start = len(circuit_file.MAGIC) + 12
    end = start + 8 + int.from_bytes(content[start : start + 8], "little")
    header = json.loads(content[start + 8 : end]) | {"constraints": constraints}
    text = json.dumps(header).encode()
    body = len(text).to_bytes(8, "little") + text + content[end:-32]
    changed = content[: start - 8] + (start + len(body) + 32).to_bytes(8, "little") + body
    return changed + hashlib.sha256(changed).digest()


@pytest.mark.parametrize(
    "constraint",
    [
        7,
        {},
        *({"literals": each} for each in ([], [0, 1], [1, -1], [1, 8], [1, "2"], [1.0], None)),
        {"literals": [1, 2], "numbers": [0, 1, 1, 1]},
        *(
            {"literals": [1, 2], "numbers": each.split()}
            for each in (
                *("", "0 1", "0 1 1", "0 1 1 1 1", "0 1 1 z"),
                *("0 1 0 1", "0 1 -1 3", "2 1 1 1", "-1 1 1 1", "0 3 1 1"),
            )
        ),
    ],
    ids=str,
)
def test_a_malformed_constraint_is_refused(root, write, constraint):
    content = (root / CONSTRAINTS).read_bytes()
    lawful = {"literals": [1, 2], "numbers": ["0", "1", "1", "1"]}
    assert ranksat.load(write(with_constraints(content, [lawful]))).count()
    with pytest.raises(ranksat.InputError, match="breaks the format"):
        ranksat.load(write(with_constraints(content, [lawful, constraint])))


def test_every_cut_and_every_changed_bit_is_a_clear_error(saved):
    content = saved.read_bytes()
    cut = [content[:length] for length in range(1, len(content))]
    changed = [
        bytes([*content[:at], byte ^ 1 << at % 8, *content[at + 1 :]])
        for at, byte in enumerate(content)
    ]
    for damaged in cut + changed:
        saved.write_bytes(damaged)
        with pytest.raises(ranksat.InputError, match=r"cut off|damaged"):
            ranksat.load(saved)


def test_a_later_version_asks_for_an_upgrade(saved):
    content = bytearray(saved.read_bytes()[:-32])
    content[len(circuit_file.MAGIC)] = 3
    saved.write_bytes(content + hashlib.sha256(content).digest())
    with pytest.raises(ranksat.InputError, match=r"version 3, .*upgrade"):
        ranksat.load(saved)


def test_wrong_contents_under_a_right_checksum_are_read_or_cleanly_refused(tmp_path):
    assert 0 < sum(fuzz.fuzz_circuits(seed, tmp_path) for seed in range(500, 800)) < 300


def test_the_commands_take_a_saved_circuit(cli, tmp_path):
    path = tmp_path / "bicycle"
    assert cli("compile", "examples/bicycle.cnf", "-o", path)[0] == 0
    for words in (
        ["count", "--by-size"],
        ["marginals"],
        ["importance"],
        ["models", "--most-likely"],
    ):
        answers = [
            json.loads(cli(*words, source, "--assume", "Motor,-Belt", "--json")[1])
            for source in (path, "examples/bicycle.cnf")
        ]
        for key in ("status", "count", "sizes", "marginals", "importance", "names"):
            assert answers[0].get(key) == answers[1].get(key)
    assert "saved circuit" in cli("maxsat", path)[2]


@pytest.mark.parametrize("seed", range(40))
def test_ddnnife_gives_our_counts_from_our_export(tmp_path, seed):
    ddnnife = pytest.importorskip("ddnnife")
    rng = random.Random(seed)
    expression, variables, models = queries.random_formula(rng)
    with queries.forcing(queries.WAYS[seed % len(queries.WAYS)]):
        ranksat.compile(expression).export(tmp_path / "formula.nnf")
    theirs = ddnnife.Ddnnf.from_file(str(tmp_path / "formula.nnf"), variables)
    assert theirs.rc() == len(models)
    assumed = [rng.choice((1, -1)) * rng.randint(1, variables)]
    assert theirs.as_mut().count(assumed) == sum(assumed[0] in model for model in models)


def test_an_export_that_would_be_too_large_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(nnf, "_MOST_GATES", 10)
    with pytest.raises(ranksat.InputError, match="reasonable size"):
        ranksat.compile(formulas.three_cnf(12, 20)).export(tmp_path / "formula.nnf")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "count"), [("tables", 28), ("negated", 16)])
def test_saved_circuits_of_version_2_answer_as_they_did(root, name, count):
    circuit = ranksat.load(root / f"tests/data/{name}.circuit")
    models = list(circuit.models())
    assert circuit.count() == len(set(map(tuple, models))) == count
    assert circuit.marginals(exact=True)[1] == Fraction(sum(1 in each for each in models), count)
    assert circuit.sample()[0] in models
