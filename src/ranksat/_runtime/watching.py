"""Loops over the user's data, which a limit must be able to stop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

from .limits import Limits

Item = TypeVar("Item")

_ITEMS_BETWEEN_CHECKS = 16

NO_LIMITS = Limits(available=2**62)  # for what is no run, such as making a Formula


def watched(items: Iterable[Item], limits: Limits) -> Iterator[Item]:
    for index, item in enumerate(items):
        if not index % _ITEMS_BETWEEN_CHECKS:
            limits.check()
        yield item


def popped(stack: list[Item], limits: Limits) -> Iterator[Item]:
    """Take items from the end until none is left. The loop may push more."""
    while stack:
        limits.check()
        for _ in range(_ITEMS_BETWEEN_CHECKS):
            if stack:
                yield stack.pop()
