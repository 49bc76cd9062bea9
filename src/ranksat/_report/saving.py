"""Writing files, so that each appears whole or not at all."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from .._decompose.measured import MeasuredTree
from .._runtime.errors import InputError
from .._runtime.options import Path


def require_writable(path: Path) -> None:
    """Raise InputError if this file cannot be written, so that a run can fail before its work."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"expected a path, not {path!r:.40}")
    name = os.fsdecode(path)
    folder = os.path.dirname(os.path.realpath(path))
    if not name or name == "-" or name.endswith(os.sep) or os.path.isdir(path):
        raise InputError(f"{name}: this is not the name of a file; give one")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"{name}: cannot be written; check that its folder exists and allows it")


def require_distinct(sources: Iterable[Path], outputs: Iterable[Path | None]) -> None:
    """Each output must be writable, and overwrite neither an input nor another output."""
    taken = {os.path.realpath(source) for source in sources}
    for path in outputs:
        if path is None:
            continue
        require_writable(path)
        if os.path.realpath(path) in taken:
            raise InputError(f"{path}: this would overwrite another file of this run; rename it")
        taken.add(os.path.realpath(path))


def save_tree(measured: MeasuredTree, path: Path) -> None:
    """Write a decomposition file: a header, and the two children of each join."""
    variables, clauses = measured.shape
    lines = [f"p rd {variables} {clauses}\n"]
    lines += (f"{left + 1} {right + 1}\n" for left, right in measured.tree.pairs())
    write_whole(path, "".join(lines))


def write_whole(path: Path, content: str | bytes) -> None:
    require_writable(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            with open(path, "wb") as file:
                file.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except OSError as error:
        raise InputError(f"{os.fsdecode(path)}: cannot be written: {error.strerror}") from None


def _replace(target: str, data: bytes) -> None:
    """Write a temporary file beside the target, and rename it. The target keeps its permissions."""
    temporary = os.path.join(os.path.dirname(target), f".ranksat-{os.urandom(8).hex()}")
    try:
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.remove(temporary)
