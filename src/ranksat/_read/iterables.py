"""What counts as a list of things."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from .._runtime.errors import InputError


def iterate(values: object, what: str) -> Iterator[Any]:
    if type(values) is list:  # the usual case, and far quicker to tell
        return iter(values)
    if isinstance(values, Iterable) and not isinstance(values, (str, bytes, bytearray, Mapping)):
        with suppress(TypeError):  # as from a NumPy array of no dimensions
            return iter(values)
    kind = type(values).__name__
    raise InputError(f"{what} must be a list or another iterable, not of type {kind}")
