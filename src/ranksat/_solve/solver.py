"""From a problem to its value: simplify, and give each part a scheduler with all its methods."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from .._methods.method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .._model.problem import Problem
from .._model.reduction import Reduction
from .._model.tree import Tree
from .._runtime.ablation import is_left_out
from .._runtime.errors import LimitError
from .._runtime.run import Run
from .._simplify.rules import Unsatisfiable, simplify
from .._values.semiring import Semiring, Value
from .methods import METHODS, Waiting
from .parts import Parts
from .scheduler import FIRST_EFFORT, Scheduler

if TYPE_CHECKING:
    from .._workers.batch import Crew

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
            return self.noted(Answer(None))
        with closing(method), run.limits.stage("evaluate"):
            return self.noted(method.finish(run.options.cores, run.limits))

    def noted(self, answer: Answer[Value]) -> Value | None:
        """Its value. The run is told who found it."""
        self._run.methods = list(dict.fromkeys(answer.by)) or ["quick rules"]
        return answer.value

    def method_for(
        self, problem: Problem, semiring: Semiring[Value], tree: Tree | None
    ) -> Method[Value] | None:
        """None if the quick rules find that there is no model."""
        limits = self._run.limits
        if tree is not None and problem.leaves:
            return self._for_part(problem, semiring, 0, tree)
        limits.report("simplifying")
        try:
            with limits.stage("simplify"):
                reduction = simplify(problem, limits)
        except Unsatisfiable:
            return None
        return self._parts(reduction, semiring, 0)

    def _parts(
        self, reduction: Reduction, semiring: Semiring[Value], first_form: int
    ) -> Method[Value]:
        self._run.limits.check_time()
        return Parts(reduction, semiring, partial(self._for_part, first_form=first_form))

    def _for_part(
        self, problem: Problem, semiring: Semiring[Value], first_form: int, tree: Tree | None = None
    ) -> Method[Value]:
        self._run.limits.check_time()
        self.latest = task = Task(problem, semiring, self._run, solver_for, self._workers, tree)
        return _OneByOne(self._stages(task, first_form))

    def _stages(self, task: Task[Value], first_form: int) -> Iterator[Method[Value]]:
        """What is tried alone, and then a scheduler for all the other methods and the forms."""
        listed = [each for each in METHODS if each.is_for(task) and not is_left_out(each.name)]
        alone = (Waiting(each, task) for each in listed if each.goes_alone)
        yield from (method for method in alone if method.suits)
        methods: list[Method[Value]] = []
        if task.given is None:
            methods += self._rewritings(task, first_form)
        else:
            listed.sort(key=lambda each: not each.follows_a_tree)
        methods += (Waiting(each, task) for each in listed if not each.goes_alone)
        effort = FIRST_EFFORT if task.given is None else _HEAD_START
        yield Scheduler([method for method in methods if method.suits], effort)

    def _rewritings(self, task: Task[Value], first_form: int) -> Iterator[Method[Value]]:
        from .._simplify.forms import FORMS
        from .rewriting import Rewriting

        for after, form in enumerate(FORMS[first_form:], first_form + 1):
            if form.is_for_constraints == bool(task.problem.constraints) and not is_left_out(
                form.name
            ):
                yield Rewriting(
                    task, form, partial(self._parts, semiring=task.semiring, first_form=after)
                )


class _OneByOne(Method[Value]):
    """Each method is made only once the one before has given up."""

    def __init__(self, methods: Iterator[Method[Value]]) -> None:
        self._later, self._method = methods, next(methods)

    def forecast(self) -> Forecast:
        return self._method.forecast()

    def work(self, turn: Turn) -> Outcome[Value]:
        while True:
            try:
                outcome = self._method.work(turn)
            except MemoryError:
                outcome = Status.CANNOT
            if outcome is not Status.CANNOT or (method := next(self._later, None)) is None:
                return outcome
            self._method = method

    def close(self) -> None:
        self._method.close()


def solver_for(
    problem: Problem, semiring: Semiring[Value], tree: Tree | None, run: Run
) -> Method[Value] | None:
    """How a method has a derived problem solved, here or on a worker."""
    return Solver(run).method_for(problem, semiring, tree)


@contextmanager
def solving(run: Run) -> Iterator[Solver]:
    """Connect to any workers, and explain a limit."""
    with ExitStack() as stack:
        workers = None
        if run.options.executor is not None or run.options.scheduler is not None:
            from .._workers.connect import connect

            workers = stack.enter_context(connect(run.options))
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
        from .advice import advice

        raise LimitError(f"{limit}; {advice(solver.latest.search, run)}") from None
