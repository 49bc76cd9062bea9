"""The list of methods. Each is imported only once a part has resisted the ones before it."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, cast

from .._methods.branching.method import BlindBranching, Branching
from .._methods.method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .._model.solution import Assignment
from .._values.semiring import Value
from .scheduler import FIRST_EFFORT

_LEAST_WORK_PER_SIZE = 150  # no method that has to be imported has a use for a smaller effort


class Maker(Protocol):
    def __call__(self, task: Task[Value], /) -> Method[Value]: ...


class Listed(NamedTuple):
    name: str  # as the manual has it
    make: Maker
    effort: int = 0  # from which it is made
    takes_constraints: bool = False  # otherwise it waits for their encoding
    is_for_maxsat: bool = False
    goes_alone: bool = False  # it has one try, before any other is made
    is_outside: bool = False
    follows_a_tree: bool = False  # so it goes first if one is given
    outlasts_rewriting: bool = False  # it uses structure that a simpler form may lack

    def is_for(self, task: Task[Value]) -> bool:
        if self.is_outside and task.run.options.engine != "auto":
            return False
        can_read = self.takes_constraints or not task.problem.constraints
        return can_read and (task.semiring.needs_one_optimum or not self.is_for_maxsat)


def _for_maxsat(
    name: str, make: Callable[[Task[Assignment]], Method[Assignment]], effort: int
) -> Listed:
    return Listed(name, cast(Maker, make), effort, is_for_maxsat=True)


def _bounds(task: Task[Assignment]) -> Method[Assignment]:
    from .._methods.maxsat.bounds import Bounds

    return Bounds(task)


def _local_search(task: Task[Assignment]) -> Method[Assignment]:
    from .._methods.maxsat.local_search import LocalSearch

    return LocalSearch(task)


def _mini_buckets(task: Task[Assignment]) -> Method[Assignment]:
    from .._methods.maxsat.mini_buckets import MiniBuckets

    return MiniBuckets(task)


def _dolls(task: Task[Assignment]) -> Method[Assignment]:
    from .._methods.maxsat.dolls import Dolls

    return Dolls(task)


def _semidefinite(task: Task[Assignment]) -> Method[Assignment]:
    from .._methods.maxsat.semidefinite import Semidefinite

    return Semidefinite(task)


def _elementwise(task: Task[Value]) -> Method[Value]:
    from .._methods.elementwise.method import Elementwise

    return Elementwise(task)


def _diagrams(task: Task[Value]) -> Method[Value]:
    from .._methods.diagrams.method import Diagrams

    return Diagrams(task)


def _tables(task: Task[Value]) -> Method[Value]:
    from .._methods.tables.method import Tables

    return Tables(task)


def _planned_tables(task: Task[Value]) -> Method[Value]:
    from .._methods.tables.planned import PlannedTables

    return PlannedTables(task)


def _listing(task: Task[Value]) -> Method[Value]:
    from .._methods.branching.listing import Listing

    return Listing(task)


def _slices(task: Task[Value]) -> Method[Value]:
    from .._methods.slices.method import Slices

    return Slices(task)


def _outside(task: Task[Value]) -> Method[Value]:
    from .._methods.outside.method import Outside

    return Outside(task)


_SECOND_ROUND = 2 * FIRST_EFFORT

# In each round, they take their turns in this order.
METHODS = [
    Listed("branching", BlindBranching, goes_alone=True),
    _for_maxsat("bounds", _bounds, FIRST_EFFORT),
    _for_maxsat("local search", _local_search, _SECOND_ROUND),
    Listed(
        "elementwise join",
        _elementwise,
        _SECOND_ROUND,
        follows_a_tree=True,
        outlasts_rewriting=True,
    ),
    _for_maxsat("mini-buckets", _mini_buckets, 2 * _SECOND_ROUND),
    _for_maxsat("semidefinite bound", _semidefinite, 2 * _SECOND_ROUND),
    Listed("diagrams", _diagrams, 2**22, outlasts_rewriting=True),
    Listed("tables", _tables, _SECOND_ROUND, takes_constraints=True, outlasts_rewriting=True),
    Listed(
        "planned tables",
        _planned_tables,
        _SECOND_ROUND,
        takes_constraints=True,
        follows_a_tree=True,
    ),
    Listed("branching", Branching),
    _for_maxsat("Russian dolls", _dolls, 2**24),
    Listed("listing", _listing, 2**25),
    Listed("slices", _slices, 2**25),
    Listed("outside solver", _outside, 2**27, is_outside=True),
]


class Waiting(Method[Value]):
    """Stands for a listed method until that is made, and puts its name to the answer."""

    def __init__(self, listed: Listed, task: Task[Value]) -> None:
        self._listed, self._task = listed, task
        self.outlasts_rewriting = listed.outlasts_rewriting
        self._method = None if listed.effort else listed.make(task)
        self._spent = 0
        self._forecast = Forecast(least=max(listed.effort, _LEAST_WORK_PER_SIZE * task.size))

    @property
    def suits(self) -> bool:
        return self._method is None or self._method.suits

    def forecast(self) -> Forecast:
        return self._method.forecast() if self._method else self._forecast

    def work(self, turn: Turn) -> Outcome[Value]:
        if self._method is None:
            method = self._listed.make(self._task)
            if not method.suits:
                return Status.CANNOT
            self._method, wanted = method, method.forecast()
            if wanted.least > turn.budget:
                return Status.IDLE
            turn = turn._replace(budget=int(wanted.share * turn.budget))
        forecast, (limits, ledger) = self._method.forecast(), turn.limits.metered()
        done = self._spent / (self._spent + forecast.work + 1) if forecast.is_under_way else None
        limits.report(self._task.activity(self._listed.name, done))
        outcome = self._method.work(turn._replace(limits=limits))
        self._spent += ledger.work
        return outcome.through(self._listed.name) if isinstance(outcome, Answer) else outcome

    def close(self) -> None:
        if self._method is not None:
            self._method.close()
