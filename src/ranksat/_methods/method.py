"""What a method is given, and what it offers the scheduler.

All work is counted in units of about a nanosecond.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property
from typing import TYPE_CHECKING, Generic, NamedTuple, Protocol, TypeAlias

from .. import _core
from .._model.problem import Problem
from .._model.tree import Tree
from .._runtime.limits import Limits
from .._runtime.run import Run
from .._values.semiring import Semiring, Value

if TYPE_CHECKING:
    from .._decompose.search import Search
    from .._workers.batch import Crew

UNLIMITED = 2**62


class Forecast(NamedTuple):
    work: float = math.inf  # that is left before the answer; infinite if the method cannot tell
    is_under_way: bool = False  # each turn brings that end closer
    least: float = 0  # the smallest effort at which a turn is of any use
    share: float = 1  # of the effort, which a turn deserves on such a problem
    threads: int = 1  # how many it can keep busy
    guess: float = math.inf  # of the work that is left, if it has held so far but may be far off


class Turn(NamedTuple):
    budget: int
    threads: int
    limits: Limits
    is_side_by_side: bool = False  # other methods have the remaining threads


class Answer(NamedTuple, Generic[Value]):
    value: Value | None  # None if there is no model
    by: tuple[str, ...] = ()  # the names of the forms and methods that found it

    def through(self, name: str) -> "Answer[Value]":
        return Answer(self.value, (name, *self.by))


class Status(Enum):
    """How a turn ended, if not with an answer."""

    ADVANCED = auto()
    IDLE = auto()  # there was nothing to do with this budget
    CANNOT = auto()  # this method will never answer
    SUPERSEDES = auto()  # it now holds an easier form of the problem, so the others can stop


Outcome: TypeAlias = Answer[Value] | Status


class Method(ABC, Generic[Value]):
    """One way to solve a task, in turns. It keeps its progress from one turn to the next."""

    outlasts_rewriting = False  # it uses structure that a simpler form of the problem may lack

    @property
    def suits(self) -> bool:
        """Can it solve its task at all?"""
        return True

    @abstractmethod
    def forecast(self) -> Forecast: ...

    @abstractmethod
    def work(self, turn: Turn) -> Outcome[Value]:
        """Spend about the budget. If memory runs out, the scheduler drops the method."""

    def close(self) -> None:
        """Stop whatever still runs: no turn will follow."""

    def finish(self, threads: int, limits: Limits) -> Answer[Value]:
        """Take turns until there is an answer."""
        while True:
            outcome = self.work(Turn(UNLIMITED, threads, limits))
            if isinstance(outcome, Answer):
                return outcome
            if outcome is Status.CANNOT:  # every way has run out of memory
                raise MemoryError


class SolverFor(Protocol):
    def __call__(
        self, problem: Problem, semiring: Semiring[Value], tree: Tree | None, run: Run, /
    ) -> Method[Value] | None: ...


class Task(Generic[Value]):
    """One part of a problem, with what its methods share."""

    def __init__(
        self,
        problem: Problem,
        semiring: Semiring[Value],
        run: Run,
        solver_for: SolverFor,
        workers: "Crew | None" = None,
        given: Tree | None = None,
    ) -> None:
        self.problem, self.semiring, self.run = problem, semiring, run
        self.size = problem.size
        self.solver_for = solver_for  # of a problem that a method derives from this one
        self.workers = workers
        self.given = given  # the tree to use, if none is to be searched for

    @cached_property
    def search(self) -> "Search":
        """For trees. The easiest parts are solved without one."""
        from .._decompose.search import Search

        seed, has_long_numbers = self.run.options.seed, self.semiring.has_long_numbers
        return Search(self.problem, seed, self.given, has_long_numbers)

    def activity(self, name: str, done: float | None = None) -> str:
        """What a progress line says of a method or a form, which may know its share done."""
        activity = f"{name}, on {self.problem.variables:,} variables"
        return activity if done is None else f"{activity}: about {min(done, 0.99):.0%} done"

    def tracked(self, variables: int) -> list[bool]:
        """For each variable, whether a circuit must tell its two literals apart."""
        tracked = self.semiring.tracked(variables)
        for variable in self.problem.hidden:
            tracked[variable - 1] = False
        return tracked

    def answer_of(
        self, circuit: _core.Circuit, prices: Sequence[int], limits: Limits
    ) -> Answer[Value]:
        """The value of a circuit that a method has recorded."""
        self.run.steps += len(circuit)
        circuit.spare_bytes = limits.allowance()
        return Answer(self.semiring.of_circuit(circuit, prices, limits))
