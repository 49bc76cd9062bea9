"""Jobs for the tests, in a module that worker processes can import."""

import time

import ranksat
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve import optimising


class Call:
    """Applies a function to each item."""

    def __init__(self, function):
        self._function = function

    def __call__(self, item, limits):
        return self._function(item)


def run_until_stopped(sign, limits):
    """The file `sign` exists for as long as this runs."""
    sign.touch()
    try:
        for _ in range(6_000):  # not for ever, so that a failed test can end
            limits.check()
            time.sleep(0.01)
    finally:
        sign.unlink()


def allowance(_, limits):
    return limits.allowance()


def least_cost(files, limits):
    path, tree = files
    run = Run(Options(engine="rank", threads=1, decomposition=tree), limits)
    return optimising.maxsat(ranksat.read(path)._statement, run).cost
