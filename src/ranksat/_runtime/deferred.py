"""The one seam for slow imports: modules of the standard library that load on first use.

Most runs end in a tenth of a second and need none of these, so importing them at start-up would
be a large part of the wait. Write `from .._runtime.deferred import pickle`, and use it as usual.
"""

import sys
from typing import TYPE_CHECKING, Any

__all__ = ["ctypes", "futures", "html", "json", "pickle", "random", "subprocess", "tempfile"]


class _Deferred:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        __import__(self._name)
        return getattr(sys.modules[self._name], attribute)


if TYPE_CHECKING:
    import ctypes
    import html
    import json
    import pickle
    import random
    import subprocess
    import tempfile
    from concurrent import futures
else:
    ctypes = _Deferred("ctypes")
    futures = _Deferred("concurrent.futures")
    html = _Deferred("html")
    json = _Deferred("json")
    pickle = _Deferred("pickle")
    random = _Deferred("random")
    subprocess = _Deferred("subprocess")
    tempfile = _Deferred("tempfile")
