"""Solving the slices of one part, on a thread or on another machine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic, NamedTuple

from .._decompose.plan import Plan
from .._decompose.tree import Tree
from .._limits import Limits
from .._simplify.problem import Problem
from .branching import Brancher
from .semirings import Semiring, Value
from .slices import evaluate_plan, sliced


class TooCostly(Exception):
    """A slice's tables are far larger than the forecast that started the job."""


class Job(NamedTuple, Generic[Value]):
    """All that a worker needs besides the literals of a slice."""

    problem: Problem
    semiring: Semiring[Value]
    tree: Tree
    is_tabular: bool  # tables are known to be the way; otherwise it is branching
    memory: float | None
    budget: int = 2**62  # for the tables of one slice


class Worker(Generic[Value]):
    """Solves slices one after another. What branching learns in one serves the next."""

    def __init__(self, job: Job[Value]) -> None:
        self._job = job
        self._brancher: Brancher[Value] | None = None

    def solve(self, fixed: Sequence[int], limits: Limits) -> tuple[Value | None, int]:
        """The slice's value, and the steps that it took."""
        job = self._job
        if not job.is_tabular:
            brancher, self._brancher = self._brancher, None  # an exception leaves it unfit
            brancher = brancher or Brancher(job.problem, job.semiring, job.tree, limits)
            before = brancher.gates
            brancher.start(fixed, limits)
            brancher.advance(2**62, limits)
            value, self._brancher = brancher.value(limits), brancher
            return value, brancher.gates - before
        found = sliced(job.problem, job.tree, fixed, limits)
        if found is None:
            return None, 0
        plan = Plan(*found, limits)
        plan.advance(job.budget, limits)
        if not plan.tables.is_planned or plan.remaining > job.budget:
            raise TooCostly
        return evaluate_plan(plan, found[0], job.semiring, limits), plan.tables.steps
