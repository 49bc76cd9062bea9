"""Compression, encodings, line ends and the limits of size."""

import bz2
import gzip
import lzma
from functools import partial

import fuzz
import pytest

import ranksat
from ranksat._model import bounds
from ranksat._read import text

CLEAN = "p cnf 3 2\n1 2 0\n-1 3 0\n"

PLAIN = CLEAN.encode()

GZIP = partial(gzip.compress, mtime=0)  # the time would be in the name of the test


@pytest.mark.parametrize("chunk", [text._CHUNK, 7, 1])
@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.replace("\n", end) for end in ("\n", "\r\n", "\r", "\u2028", " \t\n\n")),
        *(
            CLEAN.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")
        ),
        *(pack(PLAIN) for pack in (GZIP, bz2.compress, lzma.compress)),
        GZIP(PLAIN[:12]) + GZIP(PLAIN[12:]),
        GZIP(lzma.compress(CLEAN.encode("utf-16"))),
        b"c Gr\xf6\xdfe\nc{\ncc\n" + PLAIN + b"\x1a",
        CLEAN.upper(),
        CLEAN.replace(" ", "\u00a0").replace("-", "\u2212"),
        CLEAN + "%\n0\n\n",
        "p cnf 3 2 7\n+1\n02 0 -1\nc a remark\n3 0 c another",
        "c weights are not used\nc ind stands for independent\nc t is the time\n" + CLEAN,
    ],
)
def test_every_spelling_reads_as_the_clean_file(write, monkeypatch, content, chunk):
    monkeypatch.setattr(text, "_CHUNK", chunk)
    formula = ranksat.read(write(content, "änder (1).txt"), strict=True)
    assert (formula.variables, formula.clauses, formula.weights) == (3, [[1, 2], [-1, 3]], None)


def test_what_is_no_readable_file_is_refused(write, tmp_path):
    for path, cause in (
        (tmp_path, "folder"),
        (tmp_path / "absent", "no such file"),
        (write(gzip.compress(PLAIN)[:-9], "a"), "truncated"),
        (write(lzma.compress(PLAIN)[:30] + bytes(60), "b"), "cannot be read"),
        (write(b"PK\x03\x04....", "c"), "zip"),
        (write(CLEAN.encode("utf-16")[:-1], "d"), "damaged"),
    ):
        with pytest.raises(ranksat.InputError, match=cause):
            ranksat.read(path)


@pytest.mark.parametrize("bound", ["LINE_BYTES", "TEXT_BYTES", "LITERALS"])
def test_each_size_limit_is_enforced(write, monkeypatch, bound):
    monkeypatch.setattr(bounds, bound, 50)
    monkeypatch.setattr(text, "_CHUNK", 16)
    with pytest.raises(ranksat.InputError, match="limit of 50"):
        ranksat.read(write(gzip.compress(b"p cnf 1 1\n" + b"1 " * 99 + b"0\n")))


def test_damaged_files_are_read_or_cleanly_refused(tmp_path):
    assert 30 < sum(fuzz.fuzz_parsers(seed, tmp_path) for seed in range(400)) < 370
