"""Loops over the user's data, and waits, which a limit must be able to stop."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from itertools import chain, compress
from typing import Any, TypeVar

from .limits import Limits

Item = TypeVar("Item")

_ITEMS_BETWEEN_CHECKS = 16
_SECONDS_BETWEEN_CHECKS = 0.05

NO_LIMITS = Limits(available=2**62)  # for what is no run, such as making a Formula


def watched(items: Iterable[Item], limits: Limits) -> Iterator[Item]:
    """The items, with a check before every few. No Python code runs for those between."""
    return compress(items, chain.from_iterable(_permits(limits)))


def _permits(limits: Limits) -> Iterator[tuple[bool, ...]]:
    batch = (True,) * _ITEMS_BETWEEN_CHECKS
    while True:
        limits.check()
        yield batch


def until_empty(stack: Sized, limits: Limits) -> Iterator[int]:
    """In place of `while stack`."""
    return watched(iter(stack.__len__, 0), limits)


def popped(stack: list[Item], limits: Limits) -> Iterator[Item]:
    """Take items from the end until none is left. The loop may push more."""
    while stack:
        limits.check()
        for _ in range(_ITEMS_BETWEEN_CHECKS):
            if not stack:
                return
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


def balanced(
    multiply: Callable[[Item, Item], Item], factors: Iterable[Item], limits: Limits
) -> Item:
    """A product taken in pairs, so that few of the multiplications are large."""
    level = list(factors)
    while len(level) > 1:
        products = map(multiply, watched(level[::2], limits), level[1::2])
        level = [*products, *level[len(level) // 2 * 2 :]]
    return level[0]
