"""An exact model counter and MaxSAT solver, built on rank-decompositions.

    >>> import ranksat
    >>> ranksat.count([[1, 2], [-1, 3]])
    4

The names in `__all__` are public and stay; everything else may change.
"""

__version__ = "0.3.0"
__all__ = [
    "Circuit",
    "Decomposition",
    "Error",
    "Expression",
    "Formula",
    "Graph",
    "InputError",
    "InputWarning",
    "LimitError",
    "MinimalModels",
    "Solution",
    "Variable",
    "all_of",
    "any_of",
    "at_least",
    "at_most",
    "compile",
    "count",
    "decompose",
    "exactly",
    "load",
    "maxsat",
    "minimal",
    "odd_of",
    "read",
]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._api import *
else:

    def __dir__():
        return [*globals(), *__all__]

    def __getattr__(name):
        """Import on first use: the command line and child processes need only a part."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _api

        return globals().setdefault(name, getattr(_api, name))
