"""The one seam for slow imports: modules that load on first use.

Most runs end in a tenth of a second, so importing what they do not need would be a large part of
the wait. For the standard library, write `from .._runtime.deferred import pickle`. For a module of
ours that few runs need, import it under `if TYPE_CHECKING`, and else make it a `Deferred`.
"""

import sys
from typing import TYPE_CHECKING, Any

__all__ = [
    "Deferred",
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


class Deferred:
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
    bz2 = Deferred("bz2")
    ctypes = Deferred("ctypes")
    futures = Deferred("concurrent.futures")
    gzip = Deferred("gzip")
    hashlib = Deferred("hashlib")
    pkgutil = Deferred("pkgutil")
    html = Deferred("html")
    json = Deferred("json")
    lzma = Deferred("lzma")
    pickle = Deferred("pickle")
    random = Deferred("random")
    subprocess = Deferred("subprocess")
    tempfile = Deferred("tempfile")
    zlib = Deferred("zlib")
