"""The one policy that shares out time and threads among the methods of a part.

Methods take turns in rounds, and the *effort* of a turn doubles from round to round. So an easy
part is answered in milliseconds, and no method takes much longer than it can save. A method that
overspends is in *debt*, and sits out until the others have caught up. In a long run, the
method with the best steady guess of its end is the *favourite*, and has most of the time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from .._methods.method import UNLIMITED, Answer, Forecast, Method, Outcome, Status, Turn
from .._runtime.limits import Cancelled, Limits
from .._runtime.threads import run_all
from .._values.semiring import Value

FIRST_EFFORT = 1_000_000  # a millisecond: less would be lost in the cost of Python's calls
# A method finishes at once, with all threads, if that takes this many times the work so far.
# Looking further for a better way would then cost more than it is likely to save.
_FINISH_WITHIN = 2
# While a method is under way, and this many efforts from its end, the others get a small share.
_IN_SIGHT, _SMALL_SHARE = 100, 1 / 8
_FAVOUR_WITHIN = 4  # times the work so far: that bounds what a favourite can cost a quicker method
_OVERDRAFT, _LEADERS_OVERDRAFT = 1.5, 4  # times its budget that a turn may take without debt
_SIDE_BY_SIDE = 2**25  # the effort from which a second thread pays


class _Answered(Exception):
    """Carries the answer out of a round, and so stops the other threads."""


class Scheduler(Method[Value]):
    """Itself a method, so that one form of a problem can compete with another."""

    def __init__(self, methods: Sequence[Method[Value]], effort: int = FIRST_EFFORT) -> None:
        self._methods, self._effort = list(methods), effort
        self._waiting = list(methods)  # for their turn in this round
        self._tried_to_finish: list[Method[Value]] = []  # in this round
        self._debt = dict.fromkeys(methods, 0.0)
        self._spent = effort  # in ordinary turns
        self._side_by_side = max(_SIDE_BY_SIDE, 2 * effort)  # a head start goes in order

    def forecast(self) -> Forecast:
        forecasts = self._forecasts().values()
        best = min(forecasts, key=lambda each: each.work, default=Forecast())
        guess = min((each.guess for each in forecasts), default=math.inf)
        searching = (each.threads for each in forecasts if each.guess < math.inf)
        threads = best.threads if best.work < guess else max(searching, default=1)
        return Forecast(best.work, best.is_under_way, threads=threads, guess=guess)

    def work(self, turn: Turn) -> Outcome[Value]:
        limits, ledger = turn.limits.metered()
        while self._methods and ledger.work < turn.budget:
            limits.check_time()
            granted = turn.budget - ledger.work if turn.budget < UNLIMITED else 0
            # Beside others, a long finish waits until the scheduler above grants it all threads.
            earned = 0 if turn.is_side_by_side else _FINISH_WITHIN * self._spent
            try:
                self._step(max(granted, earned), turn._replace(limits=limits))
            except _Answered as answered:
                answer: Answer[Value] = answered.args[0]
                return answer
            if turn.is_side_by_side and self._could_finish_with_more_threads(turn):
                break
        return Status.ADVANCED if self._methods else Status.CANNOT

    def close(self) -> None:
        self._drop(list(self._methods))

    def _forecasts(self) -> dict[Method[Value], Forecast]:
        """A method that has run into debt on its way has been too hopeful to be believed."""
        forecasts = {method: method.forecast() for method in self._methods}
        for method, forecast in forecasts.items():
            if forecast.is_under_way and self._debt[method]:
                forecasts[method] = forecast._replace(work=math.inf)
        return forecasts

    def _can_finish(self, method: Method[Value], forecast: Forecast, affordable: int) -> bool:
        next_turn = forecast.share * self._effort  # which it might have to share with others
        is_due = forecast.work <= max(affordable, next_turn) and not forecast.is_under_way
        return is_due and method not in self._tried_to_finish

    def _could_finish_with_more_threads(self, turn: Turn) -> bool:
        return any(
            forecast.threads > turn.threads and self._can_finish(method, forecast, turn.budget)
            for method, forecast in self._forecasts().items()
        )

    def _step(self, affordable: int, turn: Turn) -> None:
        """Let one method finish, or give the next turn, or with threads all turns of the round."""
        threads, limits = turn.threads, turn.limits
        forecasts = self._forecasts()
        leader = min(forecasts, key=lambda method: forecasts[method].work)
        lead = forecasts[leader]
        if self._can_finish(leader, lead, affordable):
            self._tried_to_finish.append(leader)
            self._give(leader, turn._replace(budget=int(lead.work) + 1), overdraft=0)
            return
        is_in_sight = lead.is_under_way and lead.work <= _IN_SIGHT * self._effort
        is_parallel = threads > 1 and self._effort >= self._side_by_side and not limits.must_repeat
        shares = {one: own.share for one, own in forecasts.items() if own.least <= self._effort}
        due = [one for one in self._waiting if one in shares]

        def keeps_all_busy(method: Method[Value]) -> bool:
            own = forecasts[method]
            return own.threads > 1 and (own.guess < math.inf or (is_in_sight and method is leader))

        favourite = min(forecasts, key=lambda method: forecasts[method].guess)
        if forecasts[favourite].guess < min(lead.work, _FAVOUR_WITHIN * self._spent):
            leader, lead = favourite, forecasts[favourite]
            is_in_sight = not is_parallel or lead.threads > 1  # else the others have their threads
            shares[favourite] = sum(shares.values())
            due.sort(key=lambda method: is_parallel and method is not favourite)
        together = due[:1]
        if is_parallel and due and not keeps_all_busy(due[0]):
            together = [one for one in due if not keeps_all_busy(one)]
        ready: list[Method[Value]] = []  # to finish, for which the others make way

        def take_turn(method: Method[Value], own: Limits) -> None:
            if ready:
                return
            self._waiting.remove(method)
            is_leading = is_in_sight and method is leader
            share = shares[method] * (_SMALL_SHARE if is_in_sight and not is_leading else 1)
            budget, overdraft = (
                int(share * self._effort),
                _LEADERS_OVERDRAFT if is_leading else _OVERDRAFT,
            )
            if self._debt.get(method, 0) > overdraft * budget:
                self._debt[method] -= overdraft * budget
                return
            spare = max(threads - len(together) + 1, 1)
            is_side_by_side = turn.is_side_by_side or len(together) > 1
            self._give(method, Turn(budget, spare, own, is_side_by_side), overdraft)
            is_alive = is_parallel and method in self._methods
            if is_alive and self._can_finish(method, method.forecast(), affordable):
                ready.append(method)

        run_all(take_turn, together, threads, limits)
        if not due:
            self._effort *= 2
            self._waiting, self._tried_to_finish = list(self._methods), []
        if self._effort >= UNLIMITED:  # all methods are waiting for each other
            self.close()

    def _give(self, method: Method[Value], turn: Turn, overdraft: float) -> None:
        if method not in self._methods:
            return
        limits, ledger = turn.limits.until(lambda: method not in self._methods).metered()
        try:
            outcome = method.work(turn._replace(limits=limits))
        except MemoryError:
            outcome = Status.CANNOT
        except Cancelled:
            turn.limits.check_time()  # unless the whole round is off, it was only superseded
            return
        if isinstance(outcome, Answer):
            raise _Answered(outcome)
        if overdraft:
            self._spent += ledger.work
            excess = ledger.work - overdraft * turn.budget
            self._debt[method] = max(self._debt.get(method, 0) + excess, 0)
        if outcome is Status.CANNOT:
            self._drop([method])
        elif outcome is Status.SUPERSEDES:
            self._debt[method], self._spent = 0, self._effort // 2  # the new form has had no turn
            self._drop([other for other in self._methods if not other.outlasts_rewriting])
            self._waiting.insert(0, method)  # it goes on before those that outlast it

    def _drop(self, methods: Sequence[Method[Value]]) -> None:
        for method in methods:
            with suppress(ValueError):  # another thread was first
                self._methods.remove(method)
                method.close()
                self._debt.pop(method)  # the last hold on its memory
