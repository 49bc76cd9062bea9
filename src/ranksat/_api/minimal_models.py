"""The minimal models of a formula, as users hold them."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from .._query.minimal.family import Family
from .._runtime.limits import Limits
from .._runtime.options import Options
from .._runtime.watching import holding


class MinimalModels:
    """What `ranksat.minimal` returns. In a fault tree, these are the minimal cut sets."""

    def __init__(self, family: Family, names: Mapping[int, str], memory: float | None) -> None:
        self._family, self._names, self._memory = family, names, memory
        self._lock = threading.Lock()

    def count(self, *, timeout: float | None = None) -> int:
        """How many there are, whatever the weights."""
        with self._query(timeout) as limits:
            return self._family.count(limits)

    def count_by_size(self, *, timeout: float | None = None) -> list[int]:
        """Entry k is the number of those with k true variables."""
        with self._query(timeout) as limits:
            return self._family.count_by_size(limits)

    def models(self, *, by_name: bool = False) -> Iterator[list[Any]]:
        """Each once, lazily, the smallest first. A model is the list of its true variables."""
        names = self._names if by_name else {}
        limits = Limits(available=2**62)  # the caller may keep what it likes
        return ([names.get(each, each) for each in model] for model in self._family.sets(limits))

    def __repr__(self) -> str:
        return "<MinimalModels>"

    @contextmanager
    def _query(self, timeout: float | None) -> Iterator[Limits]:
        limits = Limits(Options(timeout=timeout).checked().timeout, self._memory)
        with holding(self._lock, limits), limits.enforced():
            yield limits
