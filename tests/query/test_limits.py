"""A query's limits hold, whatever it is doing."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import ranksat

CLAUSES = [[1, 2], [-1, 3]]


def test_sampling_is_stopped_by_time_and_by_memory():
    with pytest.raises(ranksat.LimitError, match="time"):
        ranksat.compile(CLAUSES).sample(10**9, timeout=0.05)
    with pytest.raises(ranksat.LimitError, match="memory"):
        ranksat.compile(ranksat.Formula(CLAUSES, variables=3000), memory=0.02).sample(10**9)


def test_a_query_does_not_wait_for_another_thread_past_its_limit():
    circuit = ranksat.compile(CLAUSES)
    with ThreadPoolExecutor(1) as pool:
        with circuit._compiled.query():
            for each in (circuit, circuit.reweighted({1: 0.5})):
                waiting = pool.submit(each.count, timeout=0.05)
                assert isinstance(waiting.exception(), ranksat.LimitError)
        assert pool.submit(circuit.count, timeout=60).result() == 4


def test_minimal_models_do_not_wait_past_their_limit_either():
    minimal = ranksat.minimal(CLAUSES)
    with ThreadPoolExecutor(1) as pool, minimal._query(None):
        assert isinstance(pool.submit(minimal.count, timeout=0.05).exception(), ranksat.LimitError)
    assert minimal.count(timeout=60) == 2


def test_models_are_listed_while_other_threads_ask():
    circuit = ranksat.compile(ranksat.Formula(CLAUSES, variables=8))
    assumed = [[sign * each] for each in range(1, 9) for sign in (1, -1)] * 4
    with ThreadPoolExecutor(4) as pool:
        listed = pool.map(lambda one: set(map(tuple, circuit.models(one))), assumed)
        assert list(map(len, listed)) == list(map(circuit.count, assumed))


def test_a_limit_stops_the_reading_of_what_never_ends():
    def for_ever():
        while True:
            yield 1

    circuit = ranksat.compile(CLAUSES)
    for call in (
        lambda: ranksat.count([for_ever()], timeout=0.05),
        lambda: ranksat.count(CLAUSES, projection=for_ever(), timeout=0.05),
        lambda: circuit.count(for_ever(), timeout=0.05),
    ):
        with pytest.raises(ranksat.LimitError):
            call()
