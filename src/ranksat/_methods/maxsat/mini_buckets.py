"""MaxSAT that is too wide for full tables: smaller ones give lower bounds, which prune a search."""

import math

from ... import _core
from ..._model.solution import Assignment
from ..._runtime.limits import Limits
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .ties import closely_tied

_MOST_VARIABLES = 400  # the search remembers nothing, so it cannot walk along a long line
_FIRST_BITS, _MORE_BITS = 12, 2  # of the largest table: at first, and at each new start
_MOST_ENTRIES = 2**26  # larger tables cost more to fill than they spare
_MOST_COST = 2**62 - 2  # of all clauses together
_ENTRY_BYTES, _WORK_PER_ENTRY = 8, 5
_WORK_PER_SIZE = 1_000  # of the orders and their first tables
_WIDEST = 60  # bits of the full tables, past which the search is unlikely to end
_TIGHT = 0.6  # of the best cost so far: from this lower bound on, it is likely to
_LARGE_SHARE, _SMALL_SHARE, _FAINT_SHARE = 3.0, 0.7, 0.1


class MiniBuckets(Method[Assignment]):
    """Once a turn pays for larger tables, the search starts again with those."""

    def __init__(self, task: Task[Assignment]) -> None:
        self._task = task
        self._order: list[int] = []
        self._bits = _FIRST_BITS
        self._core: _core.MiniBuckets | None = None
        self._is_in_reach = False
        self._share = 1.0

    @property
    def suits(self) -> bool:
        problem = self._task.problem
        return (
            0 < problem.variables <= _MOST_VARIABLES
            and max(problem.clauses.length_counts(), default=0) <= _FIRST_BITS
            and sum(filter(None, problem.costs or ())) <= _MOST_COST
        )

    def forecast(self) -> Forecast:
        return Forecast(least=_WORK_PER_SIZE * self._task.problem.size, share=self._share)

    def work(self, turn: Turn) -> Outcome[Assignment]:
        semiring, limits = self._task.semiring, turn.limits
        core = self._core = self._grown(self._core or self._begin(limits), turn.budget, limits)
        limit = semiring.best.cost if semiring.best else _MOST_COST + 1
        found = core.run(limit, turn.budget, limits.meter())
        if found is not None:
            semiring.offer(Assignment.of(found, self._task.problem, limits))
        if core.is_exhausted:
            return Answer(semiring.best)
        is_tight = semiring.best is not None and core.least >= _TIGHT * semiring.best.cost
        share = _LARGE_SHARE if is_tight else _SMALL_SHARE
        self._share = share if self._is_in_reach else _FAINT_SHARE
        return Status.ADVANCED

    def _begin(self, limits: Limits) -> _core.MiniBuckets:
        """Takes the order that gives the higher bound."""
        problem, seed = self._task.problem, self._task.run.options.seed
        limits.spend(_WORK_PER_SIZE * problem.size // 2)
        orders = [closely_tied(problem.clauses)[::-1]]
        if bags := _core.eliminate_within(problem.clauses, 0, seed, math.inf, limits.meter()):
            orders.append([*(bag[0] for bag in bags[:-1]), *bags[-1]])
            self._is_in_reach = max(map(len, bags)) <= _WIDEST
        tried = [(self._planned(order, self._bits, limits), order) for order in orders]
        for core, _ in tried:
            core.run(_MOST_COST + 1, 0, limits.meter())
        core, self._order = max(tried, key=lambda pair: pair[0].least)
        return core

    def _grown(self, core: _core.MiniBuckets, budget: int, limits: Limits) -> _core.MiniBuckets:
        """The largest tables that leave half of the budget for the search."""
        most = min(budget / 2 / _WORK_PER_ENTRY, limits.allowance() / 4 / _ENTRY_BYTES)
        while core.entries << _MORE_BITS <= min(most, _MOST_ENTRIES):
            larger = self._planned(self._order, self._bits + _MORE_BITS, limits)
            if larger.entries == core.entries:  # they are the full tables already
                break
            core, self._bits = larger, self._bits + _MORE_BITS
        return core

    def _planned(self, order: list[int], bits: int, limits: Limits) -> _core.MiniBuckets:
        tidy = self._task.problem.rewrite([], [], limits)[0]
        costs = [-1 if cost is None else cost for cost in tidy.costs or ()]
        return _core.MiniBuckets(tidy.clauses, costs, order, bits, limits.meter())
