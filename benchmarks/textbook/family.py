"""What a family of problems is, and the decorator that declares one."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

from .problem import Problem
from .semiring import Semiring

Plain = Callable[[Semiring], Any]
# States a problem of this size in the empty one that it is given, and returns its plain program.
Pose = Callable[[Problem, int, Random], Plain]

COUNTS = ("stated", "shuffled", "expressions")
USUAL = (*COUNTS, "weighted", "maxsat")
EVERY = ("stated", "clauses", *USUAL[1:])

# What a true variable may cost. Where choosing nothing is allowed, only gains make a problem.
PRICES = range(1, 100)
GAINS = range(-99, 0)


@dataclass(frozen=True)
class Family:
    name: str
    pose: Pose
    sizes: tuple[int, ...]
    tiny: int  # the size for the tests
    spellings: tuple[str, ...]
    costs: range

    def generate(self, size: int) -> tuple[Problem, Plain]:
        problem = Problem()
        return problem, self.pose(problem, size, Random(f"{self.name} {size}"))


def family(
    *sizes: int, tiny: int, spellings: tuple[str, ...] = USUAL, costs: range = PRICES
) -> Callable[[Pose], Family]:
    return lambda pose: Family(pose.__name__.replace("_", "-"), pose, sizes, tiny, spellings, costs)
