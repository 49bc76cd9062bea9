"""A tree as users hold it: cost it, draw it, save it, or pass it to a later call."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _core
from ._decompose.elimination import treewidth_bound
from ._decompose.plan import Plan
from ._decompose.tree import Reading, Tree
from ._decompose.whole import cheapest_tree
from ._decompose.width import WidthSearch
from ._errors import InputError, LimitError
from ._evaluate.run import Run
from ._limits import Limits
from ._options import Path, whole_number
from ._read.files import read_formula_or_graph
from ._read.formula import Formula, Graph, from_object, is_path, unpacked
from ._report.saving import write_whole
from ._simplify.problem import Problem
from ._tasks import given_tree

if TYPE_CHECKING:
    from .paper.parse_tree import ParseTree, SignedParseTree

_FORECAST_WORK = 2 * 10**9
_WIDTH_WORK_PER_EDGE = 400_000  # of annealing, when the width is the objective
_MOST_WIDTH_WORK = 4 * 10**8


class Decomposition:
    """A rank-decomposition of a formula or a graph. Its figures are computed when first read."""

    def __init__(self, subject: Formula | Graph, tree: Tree, lower_bound: int = 0) -> None:
        self._subject, self._tree, self._proved = subject, tree, lower_bound
        self._is_graph = isinstance(subject, Graph)
        self._shape = subject._packed.variables, 0 if self._is_graph else len(subject._packed)
        self._run_limits: Limits | None = None  # the command line's, which also cover the figures

    @property
    def width(self) -> int:
        """The largest cut-rank: signed for a formula, plain for a graph."""
        return max(self._widths, default=0)

    @property
    def lower_bound(self) -> int:
        """No tree has a smaller width: this much is proved."""
        return max(
            [self._proved, *self._widths[: self._tree.leaves]]
        )  # any tree cuts off each leaf

    @property
    def labels(self) -> tuple[int, int]:
        """(t+, t-): the largest cut-rank of the positive and of the negative graph."""
        plus, minus = self._ranks
        return max(plus, default=0), max(minus, default=0)

    @property
    def steps(self) -> int | None:
        """The join steps of the tables. None for a graph, or if they are too many to count."""
        return self._forecast[0]

    @property
    def largest_table(self) -> int | None:
        """The entries of the largest table, whenever `steps` is known."""
        return self._forecast[1]

    @cached_property
    def treewidth(self) -> int | None:
        """For comparison, an upper bound on the treewidth of the (incidence) graph."""
        limits = self._limits()
        with limits.enforced():
            reading = Reading.EDGES if self._is_graph else Reading.INCIDENCE
            return treewidth_bound(
                _core.Graph(self._subject._packed, reading, limits.meter()), limits
            )

    def save(self, path: Path) -> None:
        """Write the tree as a decomposition file, whole or not at all."""
        lines = (f"{left + 1} {right + 1}\n" for left, right in self._tree.pairs())
        write_whole(path, "p rd {} {}\n".format(*self._shape) + "".join(lines))

    def draw(self, path: Path) -> None:
        """Write an SVG of the tree, and of the matrix in the tree's order."""
        from ._report.drawing import draw

        picture = draw(self._subject, self._tree, self._widths, self._forecast[2], self._limits())
        write_whole(path, picture)

    def parse_tree(self) -> SignedParseTree | ParseTree:
        """The paper's labeling parse tree: signed for a formula, plain for a graph."""
        from .paper import graphs, parse_tree

        lists, joins = list(unpacked(self._subject._packed)), list(self._tree.pairs())
        if self._is_graph:
            edges = ((one - 1, other - 1) for one, other in lists)
            return parse_tree.parse_tree(graphs.graph_of(self._shape[0], edges), joins)
        return parse_tree.signed_parse_tree(graphs.formula_graph(self._shape[0], lists), joins)

    def __repr__(self) -> str:
        return f"<Decomposition with {sum(self._shape)} leaves, of width {self.width}>"

    def _limits(self) -> Limits:
        return self._run_limits or Limits()

    @cached_property
    def _ranks(self) -> tuple[list[int], list[int]]:
        limits = self._limits()

        def ranks(reading: Reading) -> list[int]:
            graph = _core.Graph(self._subject._packed, reading, limits.meter())
            return graph.cut_ranks(self._tree.joins, limits.meter()) if graph.leaves else []

        with limits.enforced():
            if not self._is_graph:
                return ranks(Reading.POSITIVE), ranks(Reading.NEGATIVE)
            plain = ranks(Reading.EDGES)
            return plain, [0] * len(plain)

    @cached_property
    def _widths(self) -> list[int]:
        return list(map(sum, zip(*self._ranks, strict=True)))

    @cached_property
    def _forecast(self) -> tuple[int | None, int | None, list[int] | None]:
        """The steps, the largest table, and the steps at each node."""
        subject, limits = self._subject, self._limits()
        if isinstance(subject, Formula):
            if not sum(self._shape):
                return 0, 0, None
            with suppress(MemoryError):
                plan = Plan(Problem(subject._packed, subject.costs), self._tree, limits)
                plan.advance(_FORECAST_WORK + 10_000 * self._tree.leaves, limits)
                if (tables := plan.tables).is_planned:
                    return tables.steps, tables.largest, tables.node_steps()
        return None, None, None


def load_subject(source: Any, run: Run) -> Formula | Graph:
    with run.limits.enforced(), run.limits.stage("read"):
        if is_path(source):
            return read_formula_or_graph(source, run.limits, run.options.strict)
        subject = source if isinstance(source, Graph) else from_object(source, run.limits)
    if run.options.strict and subject.warnings:
        raise InputError(subject.warnings[0])
    return subject


def decompose(subject: Formula | Graph, run: Run, max_width: int | None) -> Decomposition:
    """Aim at few join steps for a formula, and at least width for a graph or a proof."""
    options, limits, clauses = run.options, run.limits, subject._packed
    if max_width is not None:
        max_width = whole_number("max_width", max_width, 0, 2**31)
    if list(options.assumptions):
        if isinstance(subject, Graph):
            raise InputError("a graph has no variables to assume")
        subject._literals(options.assumptions)  # the tree serves under any assumptions
    is_formula, is_proof = isinstance(subject, Formula), options.exact or max_width is not None
    shape = clauses.variables, len(clauses) if is_formula else 0
    with limits.enforced(), limits.stage("decompose"):
        tree = given_tree(*shape, run) or (None if any(shape) else Tree([]))
        if tree is None and isinstance(subject, Formula) and not is_proof:
            tree = cheapest_tree(
                Problem(clauses, subject.costs), options.seed, options.cores, limits
            )
        if tree is not None and not (is_proof and any(shape)):
            return Decomposition(subject, tree)
        search = WidthSearch(
            clauses, Reading.SIGNS if is_formula else Reading.EDGES, options.seed, limits
        )
    try:
        with limits.enforced(), limits.stage("decompose"):
            if tree is not None:
                search.offer(tree)
            search.reduce()
            effort = min(_WIDTH_WORK_PER_EDGE * clauses.literals, _MOST_WIDTH_WORK)
            search.improve(effort, options.cores, max_width or 0)
            if is_proof:
                search.prove(None if options.exact else max_width)
    except LimitError as limit:
        if search.tree is None:
            raise
        bounds = LimitError(f"{limit}; the width is from {search.lower_bound} to {search.width}")
        bounds.best = Decomposition(subject, search.tree, search.lower_bound)
        raise bounds from None
    assert search.tree is not None
    return Decomposition(subject, search.tree, search.lower_bound)
