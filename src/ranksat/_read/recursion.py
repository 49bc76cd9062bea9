"""Recursion of any depth. A function yields each call of its own kind, and is sent the result."""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

from .._runtime.limits import Limits

Result = TypeVar("Result")
Call: TypeAlias = Generator[Any, Result, Result]

_STEPS_BETWEEN_CHECKS = 4096


def result_of(call: Call[Result], limits: Limits) -> Result:
    calls = [call]
    result: Any = None
    while True:
        for _ in range(_STEPS_BETWEEN_CHECKS):
            try:
                calls.append(calls[-1].send(result))
                result = None
            except StopIteration as returned:
                calls.pop()
                result = returned.value
                if not calls:
                    return result  # type: ignore[no-any-return]
        limits.check()
