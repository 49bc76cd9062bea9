"""The policy, with fake methods that only count their work."""

import math
import threading

import pytest

from ranksat._methods.method import Answer, Forecast, Method, Status, Turn
from ranksat._runtime.limits import Limits
from ranksat._solve.scheduler import FIRST_EFFORT, Scheduler

SECOND = 10**9


class Fake(Method):
    """Answers with itself after `needs` work, or ends its first turn with `status`."""

    def __init__(self, needs=math.inf, knows=False, status=Status.ADVANCED, **forecast):
        self.needs, self.knows, self.status, self.more = needs, knows, status, forecast
        self.turns, self.is_closed = [], False

    @property
    def spent(self):
        return sum(turn.budget for turn in self.turns)

    def forecast(self):
        return Forecast(self.needs - self.spent if self.knows else math.inf, **self.more)

    def work(self, turn):
        self.turns.append(turn)
        turn.limits.spend(turn.budget)
        if self.spent >= self.needs:
            return Answer(self)
        return self.status if len(self.turns) == 1 else Status.ADVANCED

    def close(self):
        self.is_closed = True


def winner(*methods, threads=1):
    limits = Limits()
    limits.must_repeat = False
    return Scheduler(methods).finish(threads, limits).value


def test_no_method_takes_much_longer_than_the_one_that_answers():
    slow, quick = Fake(), Fake(SECOND)
    assert winner(slow, quick) is quick
    assert slow.spent <= quick.spent <= 2 * SECOND


def test_a_method_that_knows_its_end_finishes_early_and_with_all_threads():
    other, sure = Fake(), Fake(SECOND, knows=True)
    assert winner(other, sure, threads=4) is sure
    assert other.spent < SECOND / 3
    assert sure.turns[-1].threads == 4


def test_it_gets_all_threads_from_inside_another_form_too():
    sure = Fake(SECOND, knows=True)
    assert winner(Fake(), Scheduler([Fake(share=4), sure]), threads=2) is sure
    assert sure.turns[-1].threads == 2


def test_it_does_so_even_if_it_learns_its_end_beside_another():
    sure = Fake(2**24, least=2**28, share=0.01, threads=2)
    forecast = sure.forecast
    sure.forecast = lambda: forecast()._replace(work=sure.needs if sure.turns else math.inf)
    form = Scheduler([sure, Fake()])
    assert winner(Fake(share=0.01), form, threads=2) is sure
    assert sure.turns[-1].threads == 2


def test_a_method_that_is_under_way_gets_most_of_the_time():
    other, leader = Fake(), Fake(SECOND, knows=True, is_under_way=True)
    assert winner(other, leader) is leader
    assert other.spent < SECOND / 6


def test_a_wrong_forecast_does_not_starve_the_others():
    liar, honest = Fake(), Fake(SECOND)
    liar.forecast = lambda: Forecast(1, is_under_way=True)
    assert winner(liar, honest) is honest
    assert liar.spent < 40 * SECOND


def test_a_method_waits_for_its_least_effort_and_gets_its_share():
    late = Fake(least=8 * FIRST_EFFORT, share=0.5)
    winner(late, Fake(SECOND))
    assert late.turns[0].budget == 4 * FIRST_EFFORT


def test_a_method_that_cannot_or_runs_out_of_memory_is_closed_and_the_others_go_on():
    def overflow(_):
        raise MemoryError

    unable, greedy, last = Fake(status=Status.CANNOT), Fake(), Fake(SECOND)
    greedy.work = overflow
    assert winner(unable, greedy, last) is last
    assert (len(unable.turns), unable.is_closed, greedy.is_closed) == (1, True, True)


def test_an_easier_form_stops_the_others():
    old, new = Fake(SECOND), Fake(9 * SECOND, status=Status.SUPERSEDES)
    new.outlasts_rewriting = True
    assert winner(old, new) is new
    assert (len(old.turns), old.is_closed) == (1, True)


def test_it_ends_when_no_method_is_left_or_all_are_idle():
    idle = Fake()
    idle.work = lambda _: Status.IDLE
    for method in (Fake(status=Status.CANNOT), idle):
        with pytest.raises(MemoryError):
            winner(method)


def test_long_turns_run_side_by_side():
    meeting = threading.Barrier(2, timeout=60)

    class Meeting(Fake):
        def work(self, turn):
            meeting.wait()
            return super().work(turn)

    methods = Meeting(2 * SECOND, least=SECOND), Meeting(2 * SECOND, least=SECOND)
    assert winner(*methods, threads=2) in methods


def test_a_scheduler_is_itself_a_method_that_keeps_to_a_budget():
    inner = Fake(SECOND)
    scheduler = Scheduler([inner])
    assert scheduler.work(Turn(SECOND // 10, 1, Limits())) is Status.ADVANCED
    assert inner.spent <= SECOND // 4
    assert winner(Fake(), scheduler) is inner


@pytest.mark.parametrize("is_nested", [False, True])
def test_a_steady_guess_earns_most_of_a_long_run(is_nested):
    others, favourite = [Fake(share=8), Fake(), Fake(guess=10**4 * SECOND)], Fake(60 * SECOND)
    favourite.forecast = lambda: Forecast(guess=favourite.needs - favourite.spent)
    assert winner(*others, Scheduler([favourite]) if is_nested else favourite) is favourite
    assert sum(each.spent for each in others) < favourite.spent / 2


def test_a_wrong_guess_starves_nobody():
    hopeful, quick = Fake(guess=1), Fake(SECOND)
    assert winner(hopeful, quick) is quick
    assert hopeful.spent < 40 * SECOND


def test_an_easier_form_goes_on_before_those_that_outlast_it():
    new, old = Fake(2 * FIRST_EFFORT, status=Status.SUPERSEDES), Fake(1)
    new.outlasts_rewriting = old.outlasts_rewriting = True
    assert winner(new, old) is new


def test_a_search_that_threads_can_share_gets_them_all():
    other, search = Fake(), Fake(SECOND, threads=2, guess=10**3 * SECOND)
    assert winner(other, search, threads=2) is search
    assert search.turns[-1].threads == 2
