"""A tree for a whole formula or graph, with its figures."""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from .. import _core
from .._model.problem import Problem
from .._model.statement import EdgeList, Statement
from .._model.tree import Reading, Tree
from .._runtime.limits import Limits
from .elimination import treewidth_bound
from .plan import Plan

_FORECAST_WORK = 2 * 10**9  # of planning, after which the steps are "too many to count"


def shape_of(subject: Statement | EdgeList) -> tuple[int, int]:
    """How many leaves are variables, and how many are clauses."""
    clauses = len(subject.clauses) if isinstance(subject, Statement) else 0
    return subject.clauses.variables, clauses


class Tables(NamedTuple):
    """None for a graph, or if the steps are too many to count."""

    steps: int | None = None
    largest: int | None = None  # the entries of the largest table
    node_steps: list[int] | None = None


class MeasuredTree:
    """Each figure is computed when it is first read."""

    def __init__(self, subject: Statement | EdgeList, tree: Tree, lower_bound: int = 0) -> None:
        self.subject, self.tree, self._proved = subject, tree, lower_bound
        self.is_graph = isinstance(subject, EdgeList)
        self.shape = shape_of(subject)
        self.limits: Limits | None = None  # the command line's, which also cover the figures

    @property
    def width(self) -> int:
        """The largest cut-rank: signed for a formula, plain for a graph."""
        return max(self.widths, default=0)

    @property
    def lower_bound(self) -> int:
        """No tree has a smaller width: this much is proved."""
        of_leaves = self.widths[: self.tree.leaves]  # any tree cuts off each leaf
        return max([self._proved, *of_leaves])

    @property
    def labels(self) -> tuple[int, int]:
        """(t+, t-): the largest cut-rank of the positive and of the negative graph."""
        plus, minus = self._ranks
        return max(plus, default=0), max(minus, default=0)

    @cached_property
    def treewidth(self) -> int | None:
        """For comparison, an upper bound on the treewidth of the (incidence) graph."""
        limits = self._limits()
        with limits.enforced():
            reading = Reading.EDGES if self.is_graph else Reading.INCIDENCE
            return treewidth_bound(
                _core.Graph(self.subject.clauses, reading, limits.meter()), limits
            )

    def _limits(self) -> Limits:
        return self.limits or Limits()

    @cached_property
    def _ranks(self) -> tuple[list[int], list[int]]:
        limits = self._limits()

        def ranks(reading: Reading) -> list[int]:
            graph = _core.Graph(self.subject.clauses, reading, limits.meter())
            return graph.cut_ranks(self.tree.joins, limits.meter()) if graph.leaves else []

        with limits.enforced():
            if not self.is_graph:
                return ranks(Reading.POSITIVE), ranks(Reading.NEGATIVE)
            plain = ranks(Reading.EDGES)
            return plain, [0] * len(plain)

    @cached_property
    def widths(self) -> list[int]:
        return list(map(sum, zip(*self._ranks, strict=True)))

    @cached_property
    def tables(self) -> Tables:
        subject, limits = self.subject, self._limits()
        if isinstance(subject, Statement):
            if not sum(self.shape):
                return Tables(0, 0)
            with suppress(MemoryError):
                plan = Plan(Problem(subject.clauses, subject.costs), self.tree, limits)
                plan.advance(_FORECAST_WORK + 10_000 * self.tree.leaves, limits)
                if (tables := plan.tables).is_planned:
                    return Tables(tables.steps, tables.largest, tables.node_steps())
        return Tables()
