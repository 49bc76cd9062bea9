import json
import os
import sys
from contextlib import nullcontext
from xml.etree import ElementTree

import pytest

import ranksat
from ranksat._report.numbers import as_text
from ranksat._report.report import Report
from ranksat._runtime.limits import Limits
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run


def test_long_integers_are_printed_exactly():
    numbers = [10**5000, 10**5000 - 1, -(7**9000), 2**2000, 2**4000, 2**4001 + 1]
    texts = [as_text(number, Limits()) for number in numbers]
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        assert texts == list(map(str, numbers))
    finally:
        sys.set_int_max_str_digits(limit)


def test_names_stay_text_in_a_drawing(tmp_path):
    names = {1: "<script/>&", 2: 'a"\x00b'}
    ranksat.decompose(ranksat.Formula([[1, -2]], names=names)).draw(tmp_path / "tree.svg")
    texts = [each.text for each in ElementTree.parse(tmp_path / "tree.svg").findall(".//{*}text")]
    assert {"<script/>&", 'a"\ufffdb'} <= set(texts)


@pytest.mark.parametrize(
    "subject",
    [[], [[]], [[each, each + 1] for each in range(1, 5000)], ranksat.Graph([(1, 2), (2, 2)])],
)
def test_a_drawing_is_small_and_well_formed_at_any_size(tmp_path, subject):
    ranksat.decompose(subject).draw(tmp_path / "tree.svg")
    assert 3 < len(list(ElementTree.parse(tmp_path / "tree.svg").iter())) < 1000


def test_a_failed_save_leaves_the_old_file_and_no_other(write, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    path = write("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(ranksat.InputError, match="No space"):
        ranksat.decompose([[1, 2]]).save(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.parametrize("command", ["count", "maxsat", "sample"])
def test_the_methods_are_named_before_the_status(capsys, command):
    run = Run(Options())
    run.methods = ["tables", "tallies"]
    Report(command, False, nullcontext).finish(run)
    assert capsys.readouterr().out == "c o methods: tables, tallies\ns UNKNOWN\n"
    Report(command, True, nullcontext).finish(run)
    assert json.loads(capsys.readouterr().out)["methods"] == run.methods
