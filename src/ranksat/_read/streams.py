"""Streams of bytes, and their decompression."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol, cast

from .._runtime.errors import InputError

if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor

_MAGIC_BYTES = 6  # the longest mark by which a format is known
_COMPRESSED_CHUNK = 2**16
_MOST_LAYERS = 4  # a download is sometimes compressed a second time
_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Rewound:
    """A stream whose first bytes have been looked at. It need not be seekable."""

    def __init__(self, stream: Readable) -> None:
        self._stream = stream
        self.head = self._take(_MAGIC_BYTES)

    def read(self, size: int, /) -> bytes:
        data, self.head = self.head[:size], self.head[size:]
        return data + self._take(size - len(data))

    def _take(self, size: int) -> bytes:
        """Fewer bytes than asked for only at the end."""
        pieces = []
        while size:
            piece: bytes | None = self._stream.read(size)
            if piece is None:  # which must not pass for the end of the file
                raise BlockingIOError(0, "it is in non-blocking mode")
            if not piece:
                break
            pieces.append(piece)
            size -= len(piece)
        return b"".join(pieces)


class _Concatenated:
    """Every stream of an xz or bzip2 file.

    The standard library's readers stop in silence at padding or damage between two streams.
    """

    def __init__(
        self,
        compressed: Readable,
        new_decompressor: Callable[[], BZ2Decompressor | LZMADecompressor],
    ) -> None:
        self._compressed = compressed
        self._new_decompressor = new_decompressor
        self._decompressor = new_decompressor()
        self._has_ended = False

    def read(self, size: int, /) -> bytes:
        while not self._has_ended:
            data = b""
            if self._decompressor.eof:
                data = self._after_padding(self._decompressor.unused_data)
                self._decompressor = self._new_decompressor()
                self._has_ended = not data
            elif self._decompressor.needs_input:
                data = self._compressed.read(_COMPRESSED_CHUNK)
                if not data:
                    raise EOFError
            if text := self._decompressor.decompress(data, size):
                return text
        return b""

    def _after_padding(self, data: bytes) -> bytes:
        """The start of the next stream, or nothing at the end of the file."""
        while not (data := data.lstrip(b"\0")):
            data = self._compressed.read(_COMPRESSED_CHUNK)
            if not data:
                break
        return data


def damage_errors() -> tuple[type[Exception], ...]:
    """What reading raises if the file, or the compressed data, is at fault."""
    import lzma
    import zlib

    return OSError, lzma.LZMAError, zlib.error


def decompressed(raw: Readable, name: str) -> Rewound:
    """The stream without its layers of compression, which are known by their first bytes."""
    stream = Rewound(raw)
    for _ in range(_MOST_LAYERS):
        for magic, archive in _ARCHIVES.items():
            if stream.head.startswith(magic):
                raise InputError(f"{name}: this is a {archive} file; unpack it first")
        if stream.head.startswith(b"\x1f\x8b"):
            import gzip

            stream = Rewound(gzip.GzipFile(fileobj=cast(Any, stream)))
        elif stream.head.startswith(b"BZh"):
            import bz2

            stream = Rewound(_Concatenated(stream, bz2.BZ2Decompressor))
        elif stream.head.startswith((b"\xfd7zXZ\x00", b"]\x00\x00")):
            import lzma

            stream = Rewound(_Concatenated(stream, lzma.LZMADecompressor))
        else:
            break
    return stream
