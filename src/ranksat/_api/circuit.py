"""A compiled formula as users hold it."""

from __future__ import annotations

from .._query.compiled import Compiled


class Circuit:
    def __init__(self, compiled: Compiled) -> None:
        self._compiled = compiled
        self.count, self.marginals = compiled.count, compiled.marginals
        self.sample, self.models = compiled.sample, compiled.models
