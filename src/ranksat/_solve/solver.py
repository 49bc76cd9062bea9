"""From a problem to its value: simplify, and give each part a scheduler with all its methods."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any

from .._methods.branching.method import BlindBranching, Branching
from .._methods.method import Method, Task
from .._model.problem import Problem
from .._model.reduction import Reduction
from .._model.tree import Tree
from .._runtime.deferred import Deferred
from .._runtime.errors import LimitError
from .._runtime.run import Run
from .._simplify import forms
from .._simplify.forms import Form
from .._simplify.rules import Unsatisfiable, simplify
from .._values.semiring import Semiring, Value
from .late import Late
from .parts import Parts
from .rewriting import Rewriting
from .scheduler import FIRST_EFFORT, Scheduler

if TYPE_CHECKING:
    from .._methods import partial_sums
    from .._workers import connect
    from .._workers.batch import Crew
    from . import advice, tallying, unhiding
else:
    advice = Deferred("ranksat._solve.advice")
    tallying = Deferred("ranksat._simplify.forms.tallies")
    unhiding = Deferred("ranksat._simplify.forms.unhiding")
    connect = Deferred("ranksat._workers.connect")
    partial_sums = Deferred("ranksat._methods.tables.partial_sums")

_SECOND_ROUND = 2 * FIRST_EFFORT
POINTWISE = Late("elementwise.method", "Elementwise", _SECOND_ROUND, outlasts_rewriting=True)
TABLES = Late("tables.method", "Tables", _SECOND_ROUND)

# In each round, they take their turns in this order.
METHODS: list[Any] = [
    BlindBranching,
    Late("maxsat.bounds", "Bounds", FIRST_EFFORT, is_for_maxsat=True),
    Late("maxsat.local_search", "LocalSearch", _SECOND_ROUND, is_for_maxsat=True),
    POINTWISE,
    Late("maxsat.mini_buckets", "MiniBuckets", 2 * _SECOND_ROUND, is_for_maxsat=True),
    Late("diagrams.method", "Diagrams", 2**24, outlasts_rewriting=True),
    TABLES,
    Branching,
    Late("maxsat.dolls", "Dolls", 2**24, is_for_maxsat=True),
    Late("branching.listing", "Listing", 2**25),
    Late("slices.method", "Slices", 2**25),
    Late("outside.method", "Outside", 2**27),
]


def _unhiding_price(problem: Problem) -> float:
    return max(forms.showing_price(problem), 2**23)  # most parts are solved before its file loads


def _tallying_price(problem: Problem) -> float:
    """Only if the soft clauses of two literals may be many for each variable."""
    soft, least = len(problem.clauses) * (1 - problem.hard_share), 8 * problem.variables
    is_dense = soft > least and problem.clauses.length_counts().get(2, 0) > least
    return max(3_000 * len(problem.clauses), 2**24) if is_dense else math.inf


FORMS = (
    Form(lambda *given: tallying.with_tallies(*given), _tallying_price, supersedes=False),
    Form(lambda *given: unhiding.unhide(*given), _unhiding_price, supersedes=False),
    *forms.FORMS,
)

_HEAD_START = 2**29  # the first effort on a given tree, which is expected to be good


class Solver:
    def __init__(self, run: Run, workers: Crew | None = None) -> None:
        self._run, self._workers = run, workers
        self.latest: Task[Any] | None = None  # the part that was begun last

    def solve(
        self, problem: Problem, semiring: Semiring[Value], tree: Tree | None = None
    ) -> Value | None:
        """None means that there is no model. With a tree, the problem is taken as it stands."""
        run = self._run
        method = self.method_for(problem, semiring, tree)
        if method is None:
            return None
        with closing(method), run.limits.stage("evaluate"):
            return method.finish(run.options.cores, run.limits)

    def method_for(
        self, problem: Problem, semiring: Semiring[Value], tree: Tree | None
    ) -> Method[Value] | None:
        """None if the quick rules find that there is no model."""
        limits = self._run.limits
        if tree is not None and problem.leaves:
            return self._scheduler(problem, semiring, (), tree)
        limits.report("simplifying")
        try:
            with limits.stage("simplify"):
                reduction = simplify(problem, limits)
        except Unsatisfiable:
            return None
        parts = self._parts(reduction, semiring, FORMS)
        if problem.stated is None:
            return parts
        task = Task(problem, semiring, self._run, solver_for)
        if not partial_sums.PartialSums.suits(task):
            return parts
        return Scheduler([partial_sums.PartialSums(task), parts])

    def _parts(
        self, reduction: Reduction, semiring: Semiring[Value], forms: Sequence[Form]
    ) -> Method[Value]:
        return Parts(reduction, semiring, partial(self._scheduler, forms=forms))

    def _scheduler(
        self,
        problem: Problem,
        semiring: Semiring[Value],
        forms: Sequence[Form],
        tree: Tree | None = None,
    ) -> Method[Value]:
        self._run.limits.report(f"solving a part with {problem.variables} variables")
        self.latest = task = Task(problem, semiring, self._run, solver_for, self._workers, tree)
        methods: list[Method[Value]] = []
        for at, form in enumerate(forms):
            parts_of = partial(self._parts, semiring=semiring, forms=forms[at + 1 :])
            methods.append(Rewriting(task, form, parts_of))
        kinds = METHODS
        if tree is not None:  # those that use it go first
            kinds = sorted(METHODS, key=lambda kind: kind not in (POINTWISE, TABLES))
        methods += (kind(task) for kind in kinds if kind.suits(task))
        return Scheduler(methods, FIRST_EFFORT if tree is None else _HEAD_START)


def solver_for(
    problem: Problem, semiring: Semiring[Value], tree: Tree | None, run: Run
) -> Method[Value] | None:
    """How a method has a derived problem solved, here or on a worker."""
    return Solver(run).method_for(problem, semiring, tree)


@contextmanager
def solving(run: Run) -> Iterator[Solver]:
    """Connect to any workers, and explain a limit."""
    is_alone = run.options.executor is None and run.options.scheduler is None
    with nullcontext() if is_alone else connect.connect(run.options) as workers:
        solver = Solver(run, workers)
        with explaining(solver, run):
            yield solver


@contextmanager
def explaining(solver: Solver, run: Run) -> Iterator[None]:
    """Add advice to the message of a limit."""
    try:
        with run.limits.enforced():
            yield
    except LimitError as limit:
        if solver.latest is None:
            raise
        raise LimitError(f"{limit}; {advice.advice(solver.latest.search, run)}") from None
