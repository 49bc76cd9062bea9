import hashlib
import json
import random

import formulas
import fuzz
import pytest
import queries

import ranksat
from ranksat._report import circuit_file, nnf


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
