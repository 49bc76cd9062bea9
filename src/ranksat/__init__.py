"""An exact model counter and MaxSAT solver, built on rank-decompositions.

    >>> import ranksat
    >>> ranksat.count([[1, 2], [-1, 3]])
    4

The names in `__all__` are public and stay; everything else may change.
"""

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

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._answers import Solution
    from ._api import compile, count, decompose, maxsat, read
    from ._circuit import Circuit
    from ._decomposition import Decomposition
    from ._errors import Error, InputError, LimitError
    from ._read.formula import Formula, Graph
else:
    _HOMES = {
        "_answers": ["Solution"],
        "_api": ["compile", "count", "decompose", "maxsat", "read"],
        "_circuit": ["Circuit"],
        "_decomposition": ["Decomposition"],
        "_errors": ["Error", "InputError", "LimitError"],
        "_read.formula": ["Formula", "Graph"],
    }

    def __dir__():
        return [*globals(), *__all__]

    def __getattr__(name):
        """Import on first use. Most runs are so short that start-up counts."""
        for module, names in _HOMES.items():
            if name in names:
                return getattr(__import__(f"{__name__}.{module}", fromlist=names), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
