"""The options that the API's keywords and the command line's flags share."""

import os
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from .errors import InputError
from .machine import usable_cores

Path: TypeAlias = "str | os.PathLike[str]"

ENGINES = ("auto", "rank", "paper")
MOST_THREADS = 1024


class CommaList(str):
    """The text of a flag such as `--assume 3,-7,Motor`. Only the names tell where it splits."""


class Options(NamedTuple):
    # Quoted or postponed annotations here would cost every run the start-up of Python's compiler.
    engine: str = "auto"
    decomposition: Any = None  # a path, or the GivenTree inside a Decomposition
    timeout: float | None = None  # seconds
    memory: float | None = None  # GiB
    threads: int | None = None
    seed: int = 0
    assumptions: Iterable[Any] = ()  # literals, or a mapping from variable to bool
    exact: bool = False
    strict: bool = False
    executor: Any = None
    scheduler: str | None = None
    projection: Iterable[int | str] | None = None  # replaces the formula's own
    top: str | None = None  # the gate of a fault tree
    mission_time: float | None = None  # hours

    def checked(self) -> "Options":
        """Return these options with plain Python numbers, or raise InputError."""
        if self.engine not in ENGINES:
            raise InputError(f"engine is {self.engine!r}; choose one of {', '.join(ENGINES)}")
        if self.executor is not None and self.scheduler is not None:
            raise InputError("give an executor or a scheduler, not both")
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise InputError("executor must be a concurrent.futures.Executor")
        if not isinstance(self.top, str | None):
            raise InputError(f"top is {self.top!r:.40}; give the name of a gate")
        threads = self.threads
        return self._replace(
            timeout=_positive("timeout", self.timeout),
            memory=_positive("memory", self.memory),
            mission_time=_hours(self.mission_time),
            threads=None if threads is None else whole_number("threads", threads, 1, MOST_THREADS),
            seed=whole_number("seed", self.seed, 0, 2**63 - 1),
        )

    def refuse_those_of_fault_trees(self, source: str) -> None:
        if self.top is not None or self.mission_time is not None:
            raise InputError(f"{source}: a top gate or a mission time needs an Open-PSA file")

    @property
    def may_assume(self) -> bool:
        """False only for the default. Anything else has yet to be checked."""
        return not isinstance(self.assumptions, tuple) or bool(self.assumptions)

    @property
    def cores(self) -> int:
        return self.threads or usable_cores()


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def as_integer(value: object) -> int | None:
    """The value of a Python or NumPy integer. Booleans and floats are not integers."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        return None
    try:
        return int(value.__index__())
    except TypeError:
        return None


def whole_number(name: str, value: object, least: int, most: int) -> int:
    number = as_integer(value)
    if number is None or not least <= number <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}")
    return number


def _hours(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not hasattr(value, "__float__") or not 0 <= value <= 1e300:
        raise InputError(f"the mission time is {value!r:.40}; give a number of hours from 0 up")
    return float(value)


def _positive(name: str, value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not hasattr(value, "__float__") or not value > 0:
        raise InputError(f"{name} is {value!r}; give a number above zero")
    return None if value > 1e15 else float(value)
