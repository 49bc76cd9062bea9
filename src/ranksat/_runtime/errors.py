"""The exceptions that the library raises, and its warning."""

from typing import Any


class Error(Exception):
    """The base of all of ranksat's errors."""


class InputError(Error, ValueError):
    """The input or an option is wrong. The message says where, why, and what to do."""


class LimitError(Error):
    """Time or memory ran out.

    `best` is what was known by then, if anything: from `maxsat` a solution that is not proved
    least, from `decompose` a tree with both of its bounds.
    """

    best: Any = None


class InputWarning(UserWarning):
    """A doubt about the input, which was read nonetheless. With `strict`, it is an InputError."""
