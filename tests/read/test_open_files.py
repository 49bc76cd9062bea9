import bz2
import gzip
import io
import lzma
import os
import tempfile

import pytest

import ranksat
from ranksat._read import streams

PLAIN = b"p cnf 3 2\n1 2 0\n-1 3 0\n"
FIRST, SECOND = b"h 1 2 0\n3 -1 0\n", b"5 -2 0\n"


@pytest.mark.parametrize("mode", ["r", "rb"])
@pytest.mark.parametrize(
    "content",
    [PLAIN, gzip.compress(PLAIN, mtime=0), b"c \xf6\n" + PLAIN, PLAIN.decode().encode("utf-16")],
)
def test_an_open_file_reads_as_its_path_and_stays_open(write, content, mode):
    with open(write(content), mode, encoding=None if "b" in mode else "utf-8") as file:
        assert ranksat.count(file) == 4
        for again in (ranksat.count, ranksat.maxsat, ranksat.read, ranksat.decompose):
            with pytest.raises(ranksat.InputError, match="at its end"):
                again(file)
        file.seek(0)
        assert ranksat.read(file).clauses == [[1, 2], [-1, 3]]


class Trickle(io.BytesIO):
    def read(self, size):
        return super().read(min(size, 1))


def test_every_kind_of_open_file_serves(write):
    named = "c 1 Größe\n" + PLAIN.decode()
    with (
        gzip.open(write(gzip.compress(named.encode()), "a"), "rt", encoding="utf-8") as unzipped,
        open(write(named.encode("cp437"), "b"), encoding="cp437") as legacy,
        tempfile.SpooledTemporaryFile(mode="w+", encoding="utf-8") as spooled,
    ):
        spooled.write(named)
        spooled.seek(0)
        slow = Trickle(lzma.compress(named.encode()))
        for file in (unzipped, legacy, spooled, slow, io.StringIO(named)):
            assert ranksat.count(file, assumptions=["Größe"]) == 2


def test_graphs_and_trees_come_from_open_files_too():
    assert ranksat.decompose(io.StringIO("p tw 2 1\n1 2\n")).width == 1
    assert ranksat.count([[1, -2]], decomposition=io.StringIO("p rd 2 1\n1 3\n4 2\n")) == 3


def test_an_open_file_that_cannot_be_read_whole_is_refused(tmp_path):
    closed = io.BytesIO(PLAIN)
    closed.close()
    source, sink = os.pipe()
    os.set_blocking(source, False)
    os.write(sink, FIRST)
    with open(tmp_path / "new", "w") as output, open(source, "rb", 0) as pipe, open(sink, "wb"):
        for file, cause in (
            (io.StringIO(""), "empty"),
            (closed, "closed"),
            (output, "not open for reading"),
            (pipe, "non-blocking"),
        ):
            with pytest.raises(ranksat.InputError, match=cause):
                ranksat.maxsat(file)


@pytest.mark.parametrize("chunk", [streams._COMPRESSED_CHUNK, 3])
@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_all_compressed_streams_are_read_or_the_file_is_refused(write, monkeypatch, pack, chunk):
    monkeypatch.setattr(streams, "_COMPRESSED_CHUNK", chunk)
    first, second = pack(FIRST), pack(SECOND)
    for padding in (b"", bytes(4), bytes(40)):
        assert ranksat.maxsat(write(first + padding + second + padding)).cost == 3
    for at in range(len(second)):
        flipped = second[:at] + bytes([second[at] ^ 0x55]) + second[at + 1 :]
        for rest in (flipped, second[: at + 1], b"?" + second):
            try:
                assert ranksat.read(write(first + rest)).costs == [None, 3, 5]
            except ranksat.InputError as error:
                assert "damaged" in str(error) or "truncated" in str(error)
