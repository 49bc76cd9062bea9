"""Bytes from a file, whatever its compression, encoding and line ends."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Protocol

from .._runtime.errors import InputError
from .._runtime.options import Path

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_CHUNK = 2**20
_MAGIC_BYTES = 6
_COMPRESSORS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma", b"]\x00\x00": "lzma"}
_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Without a mark, the zero bytes among the first four tell the encoding.
_ZEROS = {"0101": "utf-16-le", "1010": "utf-16-be", "0111": "utf-32-le", "1110": "utf-32-be"}


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class _Rewound(io.RawIOBase):
    """A stream whose first bytes have been looked at. It need not be seekable."""

    def __init__(self, stream: _Readable) -> None:
        self._stream = stream
        self.head = stream.read(_MAGIC_BYTES)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: WriteableBuffer) -> int:
        view = memoryview(buffer)
        data, self.head = self.head[: len(view)], self.head[len(view) :]
        data += self._stream.read(len(view) - len(data))
        view[: len(data)] = data
        return len(data)


def display_name(path: Path) -> str:
    return "<stdin>" if path == "-" else os.fsdecode(path)


def chunks(path: Path) -> Iterator[bytes]:
    """The file's text in pieces, with every line end as a line feed and no byte-order mark."""
    held = b""
    for chunk in _decoded(path):
        chunk, held = held + chunk, b""
        if chunk.endswith(b"\r"):  # its line feed may come with the next piece
            chunk, held = chunk[:-1], b"\r"
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk


def _decoded(path: Path) -> Iterator[bytes]:
    name = display_name(path)
    try:
        with ExitStack() as stack:
            if path == "-" and sys.stdin is None:
                raise InputError(f"{name}: standard input is closed; give a file")
            raw = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            stream = _unpacked(_Rewound(raw), name)
            encoding = _encoding(stream.head)
            decoder = encoding and codecs.getincrementaldecoder(encoding)()
            while chunk := stream.read(_CHUNK):
                yield decoder.decode(chunk).encode() if decoder else chunk
            if decoder:
                decoder.decode(b"", final=True)
    except (InputError, MemoryError):
        raise
    except EOFError:
        raise InputError(f"{name}: the compressed data is truncated; copy it again") from None
    except UnicodeError:
        raise InputError(f"{name}: the {encoding} text is damaged; save it as UTF-8") from None
    except IsADirectoryError:
        raise InputError(f"{name}: this is a folder; name a file in it") from None
    except FileNotFoundError:
        raise InputError(f"{name}: no such file; check the path") from None
    except _read_errors() as error:
        if reason := getattr(error, "strerror", None):
            raise InputError(f"{name}: cannot be read: {reason}") from None
        raise InputError(f"{name}: cannot be read ({error}); copy it again") from None


def _read_errors() -> tuple[type[Exception], ...]:
    import lzma
    import zlib

    return OSError, ValueError, lzma.LZMAError, zlib.error


def _unpacked(stream: _Rewound, name: str) -> _Rewound:
    for _ in range(4):  # a download is sometimes compressed a second time
        for magic, archive in _ARCHIVES.items():
            if stream.head.startswith(magic):
                raise InputError(f"{name}: this is a {archive} file; unpack it first")
        found = [module for magic, module in _COMPRESSORS.items() if stream.head.startswith(magic)]
        if not found:
            break
        stream = _Rewound(__import__(found[0]).open(stream))
    return stream


def _encoding(head: bytes) -> str | None:
    """None stands for UTF-8 and the legacy code pages, which differ only inside comments."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    return _ZEROS.get("".join("0" if byte else "1" for byte in head[:4]))
