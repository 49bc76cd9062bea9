"""Loops over the user's data, which a limit must be able to stop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

from .limits import Limits

Item = TypeVar("Item")

_ITEMS_BETWEEN_CHECKS = 16


def watched(items: Iterable[Item], limits: Limits) -> Iterator[Item]:
    for index, item in enumerate(items):
        if not index % _ITEMS_BETWEEN_CHECKS:
            limits.check()
        yield item
