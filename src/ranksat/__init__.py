"""An exact model counter and MaxSAT solver, built on rank-decompositions.

    >>> import ranksat
    >>> ranksat.count([[1, 2], [-1, 3]])
    4

The names in `__all__` are public and stay; everything else may change.
"""

from typing import TYPE_CHECKING

from ._answers import Solution
from ._api import compile, count, decompose, maxsat, read
from ._errors import Error, InputError, LimitError
from ._read.formula import Formula, Graph

__version__ = "0.1.0"
__all__ = [
    "Circuit",
    "Decomposition",
    "Error",
    "Formula",
    "Graph",
    "InputError",
    "LimitError",
    "Solution",
    "compile",
    "count",
    "decompose",
    "maxsat",
    "read",
]

if TYPE_CHECKING:
    from ._circuit import Circuit
    from ._decomposition import Decomposition
else:

    def __getattr__(name):
        """Load the two classes that a plain count does not need only when they are asked for."""
        if name in ("Circuit", "Decomposition"):
            return getattr(__import__(f"{__name__}._{name.lower()}", fromlist=[name]), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
