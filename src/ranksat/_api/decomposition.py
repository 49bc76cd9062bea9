"""A tree as users hold it: cost it, draw it, save it, or pass it to a later call."""

from functools import cached_property
from typing import Any

from .._decompose.measured import MeasuredTree
from .._model.problem import unpacked
from .._model.statement import EdgeList
from .._model.tree import GivenTree
from .._report.drawing import draw
from .._report.saving import save_tree, write_whole
from .._runtime.limits import Limits
from .._runtime.options import Options, Path
from .._runtime.run import Run
from .._solve.forecasting import prognosis
from ..paper.graphs import formula_graph, graph_of
from ..paper.parse_tree import ParseTree, SignedParseTree, parse_tree, signed_parse_tree


class Decomposition:
    """A rank-decomposition of a formula or a graph. Its figures are computed when first read."""

    def __init__(self, measured: MeasuredTree) -> None:
        self._measured = measured

    @property
    def width(self) -> int:
        """The largest cut-rank: signed for a formula, plain for a graph."""
        return self._measured.width

    @property
    def lower_bound(self) -> int:
        """No tree has a smaller width: this much is proved."""
        return self._measured.lower_bound

    @property
    def labels(self) -> tuple[int, int]:
        """(t+, t-): the largest cut-rank of the positive and of the negative graph."""
        return self._measured.labels

    @property
    def steps(self) -> int | None:
        """The join steps of the tables. None for a graph, or if they are too many to count."""
        return self._measured.tables.steps

    @property
    def largest_table(self) -> int | None:
        """The entries of the largest table, whenever `steps` is known."""
        return self._measured.tables.largest

    @property
    def treewidth(self) -> int | None:
        """For comparison, an upper bound on the treewidth of the (incidence) graph."""
        return self._measured.treewidth

    @cached_property
    def forecast_seconds(self) -> float | None:
        """About how long the formula takes to solve. None for a graph, or if no method can tell."""
        subject = self._measured.subject
        return None if isinstance(subject, EdgeList) else prognosis(subject, Run(Options())).seconds

    def save(self, path: Path) -> None:
        """Write the tree as a decomposition file, whole or not at all."""
        save_tree(self._measured, path)

    def draw(self, path: Path) -> None:
        """Write an SVG of the tree, and of the matrix in the tree's order."""
        write_whole(path, draw(self._measured, Limits()))

    def parse_tree(self) -> SignedParseTree | ParseTree:
        """The paper's labeling parse tree: signed for a formula, plain for a graph."""
        measured = self._measured
        variables, lists = measured.shape[0], list(unpacked(measured.subject.clauses))
        joins = list(measured.tree.pairs())
        if measured.is_graph:
            edges = ((one - 1, other - 1) for one, other in lists)
            return parse_tree(graph_of(variables, edges), joins)
        return signed_parse_tree(formula_graph(variables, lists), joins)

    def __repr__(self) -> str:
        return f"<Decomposition with {sum(self._measured.shape)} leaves, of width {self.width}>"


def as_option(decomposition: Any) -> Any:
    """The plain tree inside a Decomposition. A path stays as it is."""
    if isinstance(decomposition, Decomposition):
        return GivenTree(decomposition._measured.tree, *decomposition._measured.shape)
    return decomposition
