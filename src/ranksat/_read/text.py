"""Bytes from a path or an open file, whatever its compression, encoding and line ends."""

import codecs
import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import IO, Any, TypeAlias

from .._runtime.errors import InputError
from .._runtime.options import Path, is_path
from .streams import Readable, damage_errors, decompressed

File: TypeAlias = "Path | IO[str] | IO[bytes] | io.IOBase"

_CHUNK = 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Without a mark, the zero bytes among the first four tell the encoding.
_ZEROS = {"0101": "utf-16-le", "1010": "utf-16-be", "0111": "utf-32-le", "1110": "utf-32-be"}


def is_file(source: object) -> bool:
    """Is it a path or an open file?"""
    return is_path(source) or callable(getattr(source, "read", None))


def files_in(source: Any) -> list[File]:
    """One file, or those of a list. Anything else has none."""
    if isinstance(source, list | tuple):
        return list(source) if all(map(is_file, source)) else []
    return [source] if is_file(source) else []


def display_name(file: File) -> str:
    if isinstance(file, str | os.PathLike):
        return "<stdin>" if file == "-" else os.fsdecode(file)
    name = getattr(file, "name", None)
    if name and isinstance(name, str | bytes | os.PathLike):
        return os.fsdecode(name)
    return f"<{type(file).__name__}>"


def size_on_disk(file: File) -> int:
    """0 if it is not known."""
    if isinstance(file, str | os.PathLike) and file != "-" and os.path.isfile(file):
        return os.path.getsize(file)
    return 0


def chunks(file: File) -> Iterator[bytes]:
    """The file's text in pieces, with every line end as a line feed and no byte-order mark."""
    held = b""
    for chunk in _decoded(file):
        chunk, held = held + chunk, b""
        if chunk.endswith(b"\r"):  # its line feed may come with the next piece
            chunk, held = chunk[:-1], b"\r"
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk


def _decoded(file: File) -> Iterator[bytes]:
    name = display_name(file)
    try:
        with ExitStack() as stack:
            stream = decompressed(_opened(file, stack), name)
            if not stream.head and not is_path(file):
                raise InputError(f"{name}: the file is empty, or is at its end; call seek(0)")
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
    except UnicodeError as error:
        text = f"the {getattr(error, 'encoding', 'Unicode')} text"
        cure = "save it as UTF-8" if is_path(file) else "pass its path, or open it with 'rb'"
        raise InputError(f"{name}: {text} is damaged; {cure}") from None
    except IsADirectoryError:
        raise InputError(f"{name}: this is a folder; name a file in it") from None
    except FileNotFoundError:
        raise InputError(f"{name}: no such file; check the path") from None
    except io.UnsupportedOperation:
        raise InputError(f"{name}: cannot be read: it is not open for reading") from None
    except ValueError as error:
        raise InputError(f"{name}: cannot be read: {error}") from None
    except damage_errors() as error:
        damage = f"the compressed data is damaged ({error}); copy it again"
        reason = getattr(error, "strerror", None) or damage
        raise InputError(f"{name}: cannot be read: {reason}") from None


def _opened(file: Any, stack: ExitStack) -> Readable:
    """A stream of the file's bytes. The stack closes only what is opened here."""
    if file == "-":
        if sys.stdin is None:
            raise InputError("<stdin>: standard input is closed; give a file")
        return sys.stdin.buffer
    if is_path(file):
        return stack.enter_context(open(file, "rb"))
    if _is_unread_utf8(file):  # its bytes may be compressed, or in another encoding
        file = file.buffer
    try:
        nothing = file.read(0)
    except TypeError:
        nothing = None
    if not isinstance(nothing, str | bytes):
        raise InputError(f"this {type(file).__name__} is no open file; pass a path")
    return _Encoded(file) if isinstance(nothing, str) else file


def _is_unread_utf8(file: object) -> bool:
    with suppress(OSError):  # a pipe has no position
        return (
            isinstance(file, io.TextIOWrapper)
            and codecs.lookup(file.encoding).name in ("utf-8", "ascii")
            and file.tell() == 0 == file.buffer.tell()
        )
    return False


class _Encoded:
    """A text file as UTF-8."""

    def __init__(self, file: IO[str]) -> None:
        self._file = file
        self._held = b""

    def read(self, size: int, /) -> bytes:
        data = self._held or self._file.read(size).encode(errors="replace")
        self._held = data[size:]
        return data[:size]


def _encoding(head: bytes) -> str | None:
    """None stands for UTF-8 and the legacy code pages, which differ only inside comments."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    return _ZEROS.get("".join("0" if byte else "1" for byte in head[:4]))
