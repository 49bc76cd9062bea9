"""Loops over the user's data, and waits, which a limit must be able to stop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from .limits import Limits

Item = TypeVar("Item")

_ITEMS_BETWEEN_CHECKS = 16
_SECONDS_BETWEEN_CHECKS = 0.05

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


@contextmanager
def holding(lock: Any, limits: Limits) -> Iterator[None]:
    """The wait for another thread counts towards the time limit."""
    while not lock.acquire(timeout=_SECONDS_BETWEEN_CHECKS):
        limits.check_time()
    try:
        yield
    finally:
        lock.release()
