"""Doubts about the input, as Python's warnings."""

import os
import warnings
from collections.abc import Iterable

from .._model.statement import Statement
from .._runtime.errors import InputWarning

_FOLDER = os.path.dirname(__file__) + os.sep


def warn_of(doubts: Iterable[str], source: object = None) -> None:
    """Point at the caller's line. Those that `source` has already were told when it was made."""
    told = set(source.warnings if isinstance(source, Statement) else ())
    if not (new := [doubt for doubt in doubts if doubt not in told]):
        return
    import inspect

    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(_FOLDER):
        frame, level = frame.f_back, level + 1
    for doubt in new:
        warnings.warn(doubt, InputWarning, stacklevel=level)
