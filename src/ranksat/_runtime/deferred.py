"""The one seam for slow imports: modules of the standard library that load on first use.

Most runs end in a tenth of a second and need none of these, so importing them at start-up would
be a large part of the wait. Write `from .._runtime.deferred import pickle`, and use it as usual.
"""

import sys
from typing import TYPE_CHECKING, Any

__all__ = [
    "bz2",
    "ctypes",
    "futures",
    "gzip",
    "hashlib",
    "html",
    "json",
    "lzma",
    "pickle",
    "pkgutil",
    "random",
    "subprocess",
    "tempfile",
    "zlib",
]


class _Deferred:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        __import__(self._name)
        return getattr(sys.modules[self._name], attribute)


if TYPE_CHECKING:
    import bz2
    import ctypes
    import gzip
    import hashlib
    import html
    import json
    import lzma
    import pickle
    import pkgutil
    import random
    import subprocess
    import tempfile
    import zlib
    from concurrent import futures
else:
    bz2 = _Deferred("bz2")
    ctypes = _Deferred("ctypes")
    futures = _Deferred("concurrent.futures")
    gzip = _Deferred("gzip")
    hashlib = _Deferred("hashlib")
    pkgutil = _Deferred("pkgutil")
    html = _Deferred("html")
    json = _Deferred("json")
    lzma = _Deferred("lzma")
    pickle = _Deferred("pickle")
    random = _Deferred("random")
    subprocess = _Deferred("subprocess")
    tempfile = _Deferred("tempfile")
    zlib = _Deferred("zlib")
