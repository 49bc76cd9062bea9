"""How a saved circuit is told from a formula: by its first bytes."""

import os
from typing import Any

from .._runtime.options import is_path

MAGIC = b"\x89ranksat circuit\n"


def is_circuit_file(source: Any) -> bool:
    try:
        if not (is_path(source) and os.path.isfile(source)):
            return False
        with open(source, "rb") as file:
            return is_marked(file.read(len(MAGIC)))
    except (OSError, ValueError):
        return False


def is_marked(head: bytes) -> bool:
    """Also if the mark is cut off, or one byte of it is damaged."""
    same = sum(one == other for one, other in zip(head, MAGIC, strict=False))
    return same >= len(MAGIC) - 1 or 0 < same == len(head)
