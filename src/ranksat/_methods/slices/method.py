"""Slices: fix a few variables, solve each case as a problem of its own, and add the answers.

That helps in three ways: the tables of a case may fit in memory, or in the processor's cache, and
the cases can run side by side.
"""

import math
from collections import deque
from collections.abc import Sequence
from contextlib import closing
from itertools import product
from typing import Generic, NamedTuple

from ..._decompose.plan import Plan
from ..._model.problem import Problem
from ..._model.tree import Tree
from ..._runtime.errors import InputError
from ..._runtime.limits import Ledger, Limits
from ..._runtime.options import Options
from ..._runtime.run import Run
from ..._runtime.threads import run_all
from ..._values.semiring import Semiring, Value
from ..._workers.batch import Batch
from ..method import Answer, Forecast, Method, Outcome, SolverFor, Status, Task, Turn
from . import slicing

_SETUP_PER_SIZE = 3_000  # the work of making one slice, for each unit of the problem's size
_SLICES_PER_WORKER = 16  # they differ in length, so with fewer some workers stand idle
_SEARCHES_PER_WORKER = 4  # slices without a tree: each simplifies and learns from the start
_LEAST_GAIN = 1.2
_CACHE_DEPTH = 8  # the variables to fix for the cache's sake alone; more were no faster
_CACHE_GAIN = 2  # how much faster a step is in a table that fits the processor's cache
_WORTH_THREADS = 2**27  # the effort from which slices on our own threads repay their setup
_WORTH_WORKERS = 2**25
_HORIZON = 32  # a plan that needs more efforts than this is not sliced yet


class _Solved(NamedTuple, Generic[Value]):
    value: Value | None
    steps: int = 0
    slices: int = 0  # that it was itself cut into
    by: tuple[str, ...] = ()


class _Job(NamedTuple, Generic[Value]):
    """All that it takes to solve a slice, on a thread or on another machine."""

    problem: Problem
    semiring: Semiring[Value]
    tree: Tree | None  # None lets each slice simplify, and search for its own
    solver_for: SolverFor
    seed: int

    def solver(self, fixed: Sequence[int], run: Run) -> Method[Value] | None:
        """None if the slice has no model."""
        run.limits.spend(_SETUP_PER_SIZE * self.problem.size)
        if self.tree is None:
            return self.solver_for(self.problem.with_units(fixed), self.semiring, None, run)
        found = slicing.sliced(self.problem, self.tree, fixed, run.limits)
        return None if found is None else self.solver_for(found[0], self.semiring, found[1], run)

    def run_for(self, limits: Limits) -> Run:
        return Run(Options(engine="rank", threads=1, seed=self.seed), limits)

    def solve(self, fixed: Sequence[int], limits: Limits) -> _Solved[Value]:
        """What a worker calls."""
        run = self.run_for(limits)
        solver = self.solver(fixed, run)
        if solver is None:
            return _Solved(None)
        with closing(solver):
            answer = solver.finish(1, limits)
        return _Solved(answer.value, run.steps, run.slices, answer.by)


class _Choice(NamedTuple):
    variables: list[int]
    tree: Tree | None
    work: float = math.inf  # the forecast for all slices, on the clock
    repeated_work: float | None = None


class Slices(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._cores = task.workers.count if task.workers else task.run.options.cores
        self._choice: _Choice | None = None
        self._waiting: deque[Sequence[int]] = deque()
        self._paused: deque[tuple[Method[Value], Run]] = deque()
        self._batch: Batch[_Solved[Value]] | None = None
        self._sent: list[Sequence[int]] = []  # in that batch
        self._done: list[_Solved[Value]] = []
        self._spent = 0.0
        self._plan: Plan | None = None  # as the last forecast saw it

    def forecast(self) -> Forecast:
        task = self._task
        threads = 1 if task.workers else self._cores
        if self._choice is None:
            self._plan = task.search.most_certain()
            if task.search.overflow:
                return Forecast()
            return Forecast(least=_WORTH_WORKERS if task.workers else _WORTH_THREADS)
        if not self._done:  # the first forecast holds until its work is spent
            work = self._choice.work if self._spent < self._choice.work else math.inf
        else:
            left = 2 ** len(self._choice.variables) - len(self._done)
            work = self._spent * left / len(self._done)
        return Forecast(work, is_under_way=self._choice.tree is not None, threads=threads)

    def work(self, turn: Turn) -> Outcome[Value]:
        if self._choice is None:
            return self._choose(turn)
        task, choice = self._task, self._choice
        semiring = task.semiring.for_slices()
        job = _Job(task.problem, semiring, choice.tree, task.solver_for, task.run.options.seed)
        if task.workers and not turn.limits.must_repeat:
            self._wait_for_workers(job, turn)
        elif not self._work_here(job, turn):
            return Status.CANNOT
        if len(self._done) < 2 ** len(choice.variables):
            return Status.ADVANCED
        total = None
        for solved in self._done:
            total = task.semiring.add_optional(total, solved.value, turn.limits)
            task.run.steps += solved.steps
            task.run.slices += max(solved.slices, 1)
        task.run.repeated_work = choice.repeated_work
        return Answer(total, tuple(dict.fromkeys(name for each in self._done for name in each.by)))

    def close(self) -> None:
        if self._batch is not None:
            self._batch.cancel()
        for solver, _ in self._paused:
            solver.close()

    def _choose(self, turn: Turn) -> Status:
        task, plan, limits = self._task, self._plan, turn.limits
        problem, search = task.problem, task.search
        self._plan = None
        with limits.stage("decompose"):
            if search.overflow and search.remaining == math.inf:
                variable = slicing.variable_across(problem, *search.overflow, limits)
                if variable is None:
                    return Status.CANNOT
                self._choice = _Choice([variable], search.overflow.tree)
            elif limits.must_repeat:
                return Status.IDLE if search.plans or not search.guide else Status.CANNOT
            elif plan is not None and plan.remaining <= _HORIZON * turn.budget:
                self._choice = self._for_tables(plan, turn)
            elif search.guide and search.remaining == math.inf and self._has_idle_workers():
                depth = self._depth_for(_SEARCHES_PER_WORKER)
                self._choice = _Choice(slicing.first_branches(problem, search.guide)[:depth], None)
        if self._choice is None:
            return Status.IDLE
        self._waiting += product(*((each, -each) for each in self._choice.variables))
        return Status.ADVANCED

    def _has_idle_workers(self) -> bool:
        """Branching keeps our own threads busy. Bounds on a cost gain nothing from slices."""
        return self._task.workers is not None and not self._task.semiring.needs_one_optimum

    def _depth_for(self, per_worker: int) -> int:
        return (per_worker * self._cores - 1).bit_length()

    def _for_tables(self, plan: Plan, turn: Turn) -> _Choice | None:
        """None if slices would repeat so much work that nothing is gained."""
        problem, tables, cores = self._task.problem, plan.tables, self._cores
        is_large = tables.next_work > 2**23 or tables.largest > 2**18
        if cores == 1 and (tables.is_planned or not is_large):
            return None
        affordable = 8 * turn.budget // (_SETUP_PER_SIZE * problem.size) if is_large else 0
        for_the_cache = min(affordable.bit_length() - 1, _CACHE_DEPTH)
        depth = max(self._depth_for(_SLICES_PER_WORKER), for_the_cache)
        steps = tables.node_steps() if tables.is_planned else ()
        chosen = slicing.choose_variables(problem, plan.tree, depth, turn.limits, steps)

        def gain(count: int) -> float:
            idling = 1 + (cores - 1) / 2**count
            caching = _CACHE_GAIN ** min(count / 5, 0.6 + count / 12.5) if is_large else 1
            return float(min(cores, 2**count) * caching / chosen[count - 1][1] / idling)

        count = max(range(1, len(chosen) + 1), key=gain, default=0)
        # Slices start afresh, so they also repeat what the plan has done.
        work = (plan.remaining + plan.spent) / gain(count) if count else math.inf
        if _LEAST_GAIN * work > plan.remaining:
            return None
        variables = [variable for variable, _ in chosen[:count]]
        return _Choice(variables, plan.tree, work, chosen[count - 1][1])

    def _wait_for_workers(self, job: _Job[Value], turn: Turn) -> None:
        assert self._task.workers is not None
        if self._batch is None or self._batch.is_cancelled:  # by a method that needed the workers
            self._sent = list(self._waiting)
            self._batch = self._task.workers.start(
                job.solve, self._sent, turn.limits, is_final=False
            )
        try:
            self._batch.wait(turn.limits, turn.budget / 1e9)
        except InputError:
            if not self._batch.is_cancelled:
                raise
        turn.limits.spend(turn.budget)
        self._spent += turn.budget
        for index, outcome in self._batch.outcomes.items():
            if self._sent[index] in self._waiting:
                self._waiting.remove(self._sent[index])
                self._done.append(outcome)

    def _work_here(self, job: _Job[Value], turn: Turn) -> bool:
        """Returns whether all slices still have a method that may solve them."""
        threads = 1 if turn.limits.must_repeat else turn.threads

        def lane(_: int, shared: Limits) -> bool:
            limits, ledger = shared.share(threads).metered()
            is_possible = self._drain(job, turn.budget, limits, ledger)
            self._spent += ledger.work / threads
            return is_possible

        return all(run_all(lane, range(threads), threads, turn.limits))

    def _drain(self, job: _Job[Value], budget: int, limits: Limits, ledger: Ledger) -> bool:
        while ledger.work < budget and (taken := self._take(job, limits)):
            solver, run = taken
            outcome = solver.work(Turn(budget - ledger.work, 1, limits))
            if outcome is Status.CANNOT:
                return False
            if not isinstance(outcome, Answer):
                self._paused.append(taken)
                break
            solver.close()
            self._done.append(_Solved(outcome.value, run.steps, run.slices, outcome.by))
        return True

    def _take(self, job: _Job[Value], limits: Limits) -> tuple[Method[Value], Run] | None:
        """A slice that no other thread is working on, if one is left."""
        while True:
            try:
                if self._paused:
                    return self._paused.popleft()
                fixed = self._waiting.popleft()
            except IndexError:
                if self._paused or self._waiting:
                    continue
                return None
            run = job.run_for(limits)
            solver = job.solver(fixed, run)
            if solver is not None:
                return solver, run
            self._done.append(_Solved(None))
