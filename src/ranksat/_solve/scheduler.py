"""The one policy that shares out time and threads among the methods of a part.

Methods take turns in rounds, and the *effort* of a turn doubles from round to round. So an easy
part is answered in milliseconds, and no method takes much longer than it can save.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from .._methods.method import UNLIMITED, Answer, Forecast, Method, Outcome, Status, Turn
from .._runtime.limits import Cancelled, Limits
from .._runtime.threads import run_all
from .._values.semiring import Value

FIRST_EFFORT = 1_000_000  # a millisecond: less would be lost in the cost of Python's calls
# A method that can finish within this many efforts does so at once, with all threads. Looking for
# a better way has then cost about half as much as this way does.
_FINISH_WITHIN = 8
# While a method is under way, and this many efforts from its end, the others get a small share.
_IN_SIGHT, _SMALL_SHARE = 100, 1 / 8
_SIDE_BY_SIDE = 2**25  # the effort from which a second thread pays


class _Answered(Exception):
    """Carries the answer out of a round, and so stops the other threads."""


class Scheduler(Method[Value]):
    """Itself a method, so that one form of a problem can compete with another."""

    def __init__(self, methods: Sequence[Method[Value]], effort: int = FIRST_EFFORT) -> None:
        self._methods = list(methods)
        self._effort = effort
        self._waiting = list(methods)  # for their turn in this round
        self._tried_to_finish: list[Method[Value]] = []  # in this round

    def forecast(self) -> Forecast:
        forecasts = [method.forecast() for method in self._methods]
        best = min(forecasts, key=lambda each: each.work, default=Forecast())
        return Forecast(best.work, best.is_under_way, threads=best.threads)

    def work(self, turn: Turn) -> Outcome[Value]:
        with turn.limits.metered() as (limits, ledger):
            while self._methods and ledger.work < turn.budget:
                limits.check_time()
                try:
                    self._step(turn.threads, limits)
                except _Answered as answered:
                    return Answer(answered.args[0])
        return Status.ADVANCED if self._methods else Status.CANNOT

    def close(self) -> None:
        self._drop(list(self._methods))

    def _step(self, threads: int, limits: Limits) -> None:
        """Let one method finish, or give the next turn, or with threads all turns of the round."""
        forecasts = {method: method.forecast() for method in self._methods}
        leader = min(forecasts, key=lambda method: forecasts[method].work)
        lead, effort = forecasts[leader], self._effort
        if lead.work <= _FINISH_WITHIN * effort and leader not in self._tried_to_finish:
            self._tried_to_finish.append(leader)
            self._give(leader, Turn(max(effort, int(lead.work) + 1), threads, limits))
            return
        is_in_sight = lead.is_under_way and lead.work <= _IN_SIGHT * effort

        def turn_of(method: Method[Value]) -> Turn:
            share = _SMALL_SHARE if is_in_sight and method is not leader else 1
            return Turn(int(effort * share * forecasts[method].share), threads, limits)

        due = [
            each for each in self._waiting if each in forecasts and forecasts[each].least <= effort
        ]
        is_parallel = threads > 1 and effort >= _SIDE_BY_SIDE and not limits.must_repeat
        if not due:
            self._next_round()
        elif is_parallel and not (is_in_sight and lead.threads > 1):
            self._waiting = []
            self._side_by_side({method: turn_of(method) for method in due}, forecasts, limits)
        else:
            self._waiting.remove(due[0])
            self._give(due[0], turn_of(due[0]))

    def _next_round(self) -> None:
        self._effort *= 2
        if self._effort >= UNLIMITED:  # all methods are waiting for each other
            self.close()
        self._waiting, self._tried_to_finish = list(self._methods), []

    def _side_by_side(
        self,
        turns: dict[Method[Value], Turn],
        forecasts: dict[Method[Value], Forecast],
        limits: Limits,
    ) -> None:
        threads = next(iter(turns.values())).threads
        spare = max(threads - len(turns), 0)

        def take(method: Method[Value], own: Limits) -> None:
            wanted = min(forecasts[method].threads, 1 + spare)
            while_needed = own.until(lambda: method not in self._methods)
            with suppress(Cancelled):
                self._give(method, Turn(turns[method].budget, wanted, while_needed))
            own.check_time()

        run_all(take, list(turns), threads, limits)

    def _give(self, method: Method[Value], turn: Turn) -> None:
        if method not in self._methods:
            return
        try:
            outcome = method.work(turn)
        except MemoryError:
            outcome = Status.CANNOT
        if isinstance(outcome, Answer):
            raise _Answered(outcome.value)
        if outcome is Status.CANNOT:
            self._drop([method])
        elif outcome is Status.SUPERSEDES:
            self._drop([other for other in self._methods if not other.outlasts_rewriting])

    def _drop(self, methods: Sequence[Method[Value]]) -> None:
        for method in methods:
            with suppress(ValueError):  # another thread was first
                self._methods.remove(method)
                method.close()
