"""An SVG of a tree with its costly cuts marked, beside the matrix in the tree's order.

A large tree is drawn down to a fixed number of subtrees, and a large matrix in a fixed number of
cells, so the picture has about the same size for any input.
"""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._decompose.measured import MeasuredTree
from .._model.problem import unpacked
from .._model.statement import EdgeList, Statement
from .._runtime.limits import Limits
from .svg import picture, text

# Sizes, in pixels.
_SIDE = 480  # of the square for the tree, and of that for the matrix
_TOP = 84  # room for the headings
_MARGIN = 24
_GAP = 96  # room for labels
_MATRIX_LEFT = _MARGIN + _SIDE + 2 * _GAP
_WIDTH = _MATRIX_LEFT + _SIDE + _MARGIN
_HEIGHT = _TOP + _SIDE + _GAP
_TITLE_Y, _CAPTION_Y, _LEGEND_Y = 28, 54, 70
_TRIANGLE_LENGTH = 40
_TRIANGLE_SPACING = 1.1  # the height of a row over that of its triangle, so that none touch
_LABEL_GAP, _RANK_GAP = 5, 3  # between a text and what it describes
_HALF_LETTER = 4  # moves a text's baseline so that the text is centred
_RANK_WIDTH, _RANK_HEIGHT = 18, 11  # ranks that are closer than this would overlap

# More than these could not be told apart, or would not fit.
_MOST_SUBTREES = 120
_MOST_CELLS = 160  # along each side of the matrix
_MOST_LABELS = 40
_MOST_RANKS = 40
_LONGEST_LABEL = 13

_FAINT, _COSTLY = "#9aa5b1", "#d1242f"
_COLOURS = {"positive": "#1f6feb", "negative": "#e8860c", "both": "#5a4b81"}
_COSTLY_SHARE = 0.5  # of the most steps at any cut, from which a cut is red
_SHADES = 4  # few, so that neighbouring cells often merge and the file stays small
_PALEST = 0.4  # the opacity at which a cell with a single entry is still seen


def draw(measured: MeasuredTree, limits: Limits) -> str:
    """The text of the SVG file."""
    parts = list(_headings(measured))
    if measured.widths:
        starts, sizes = measured.tree.spans()
        labels = _labels(measured)
        parts += _TreePicture(measured, starts, sizes, labels).elements()
        parts += _MatrixPicture(measured.subject, starts, labels).elements(limits)
    return picture(_WIDTH, _HEIGHT, parts)


def _headings(measured: MeasuredTree) -> Iterator[str]:
    variables, clauses = measured.shape
    if measured.is_graph:
        size, matrix = f"{variables:,} vertices", "adjacency"
    else:
        size, matrix = f"{variables:,} variables, {clauses:,} clauses", "incidence"
    cost = "steps" if measured.tables.node_steps else "rank"
    yield text(_MARGIN, _TITLE_Y, f"{size}: width {measured.width}", 'font-size="17"')
    yield text(_MARGIN, _CAPTION_Y, f"The tree. Red: cuts with the most {cost}.")
    yield text(_MARGIN, _LEGEND_Y, "Numbers are cut-ranks. A triangle stands for a whole subtree.")
    yield text(_MATRIX_LEFT, _CAPTION_Y, f"The {matrix} matrix in the tree's order.")
    if not measured.is_graph:
        legend = "Clauses down, variables across. Blue: positive, orange: negative, violet: both."
        yield text(_MATRIX_LEFT, _LEGEND_Y, legend)


def _labels(measured: MeasuredTree) -> list[str]:
    """A label for each leaf, or none if they would not fit."""
    if measured.tree.leaves > _MOST_LABELS:
        return []
    variables, clauses = measured.shape
    prefix = "" if measured.is_graph else "x"
    labels = []
    for variable in range(1, variables + 1):
        name = measured.subject.names.get(variable, f"{prefix}{variable}")
        labels.append(name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…")
    return labels + [f"clause {each}" for each in range(1, clauses + 1)]


class _TreePicture:
    """The root is on the left. An *opened* node shows its children, and a *tip* does not."""

    def __init__(
        self,
        measured: MeasuredTree,
        starts: Sequence[int],
        sizes: Sequence[int],
        labels: Sequence[str],
    ) -> None:
        self._sizes = sizes
        self._labels = labels
        self._widths = measured.widths
        self._costs = measured.tables.node_steps or measured.widths
        self._children = dict(enumerate(measured.tree.pairs(), measured.tree.leaves))
        self._worst = self._worst_costs()
        share = _COSTLY_SHARE if measured.tables.node_steps else 1
        self._red_from = max(self._worst[-1] * share, 1)
        self._opened, tips = self._open_largest()
        self._tips = sorted(tips, key=starts.__getitem__)
        self._row_height = _SIDE / len(tips)
        self._x, self._y = self._positions()

    def elements(self) -> list[str]:
        return [*self._edges(), *self._ranks(), *self._ends()]

    def _worst_costs(self) -> list[int]:
        """The cost of the costliest cut in each subtree."""
        worst = list(self._costs)
        for node, (left, right) in self._children.items():
            worst[node] = max(worst[node], worst[left], worst[right])
        return worst

    def _open_largest(self) -> tuple[list[int], list[int]]:
        """Open the largest subtree while there is room. Returns the opened nodes, and the tips."""
        root = len(self._sizes) - 1
        closed = [(-self._sizes[root], root)]
        opened = []
        while len(closed) < _MOST_SUBTREES and closed[0][1] in self._children:
            _, node = heapq.heappop(closed)
            opened.append(node)
            for child in self._children[node]:
                heapq.heappush(closed, (-self._sizes[child], child))
        return opened, [node for _, node in closed]

    def _positions(self) -> tuple[dict[int, float], dict[int, float]]:
        """The x and y of each node. Tips get a row each, and a parent lies between its children."""
        y = {node: _TOP + (row + 0.5) * self._row_height for row, node in enumerate(self._tips)}
        levels = dict.fromkeys(self._tips, 0)
        for node in reversed(self._opened):
            left, right = self._children[node]
            y[node] = (y[left] + y[right]) / 2
            levels[node] = 1 + max(levels[left], levels[right])
        reach = _SIDE if self._labels else _SIDE - _TRIANGLE_LENGTH
        depth = max(*levels.values(), 1)
        x = {node: _MARGIN + reach * (1 - level / depth) for node, level in levels.items()}
        return x, y

    def _edges(self) -> Iterator[str]:
        x, y = self._x, self._y
        for node in self._opened:
            for child in self._children[node]:
                path = f"M{x[node]:.1f} {y[node]:.1f}V{y[child]:.1f}H{x[child]:.1f}"
                colour = self._colour(self._costs[child])
                stroke = f'stroke="{colour}" stroke-width="{2 if colour == _COSTLY else 1}"'
                title = f"<title>rank {self._widths[child]}</title>"
                yield f'<path d="{path}" fill="none" {stroke}>{title}</path>'

    def _ranks(self) -> Iterator[str]:
        """The ranks of the costliest cuts, each where it hides no other."""
        nodes = self._opened[1:]  # the root has no cut
        if self._labels:
            nodes += self._tips
        nodes.sort(key=lambda node: -self._costs[node])
        taken: list[tuple[float, float]] = []
        for node in nodes[:_MOST_RANKS]:
            x, y = self._x[node] - _RANK_GAP, self._y[node] - _RANK_GAP
            if all(
                abs(x - other_x) > _RANK_WIDTH or abs(y - other_y) > _RANK_HEIGHT
                for other_x, other_y in taken
            ):
                taken.append((x, y))
                yield text(x, y, str(self._widths[node]), 'font-size="10" text-anchor="end"')

    def _ends(self) -> Iterator[str]:
        """At each tip its label, or a triangle if it stands for a subtree."""
        height = self._row_height / _TRIANGLE_SPACING
        for node in self._tips:
            x, y = self._x[node], self._y[node]
            if self._labels:
                yield text(x + _LABEL_GAP, y + _HALF_LETTER, self._labels[node])
            elif node in self._children:
                corners = f"M{x:.1f} {y:.1f}l{_TRIANGLE_LENGTH} {-height / 2:.1f}v{height:.1f}z"
                title = f"<title>{self._sizes[node]} leaves</title>"
                yield f'<path d="{corners}" fill="{self._colour(self._worst[node])}">{title}</path>'

    def _colour(self, cost: int) -> str:
        return _COSTLY if cost >= self._red_from else _FAINT


class _Paint(NamedTuple):
    signs: str  # a key of _COLOURS
    shade: int


class _Strip(NamedTuple):
    """Neighbouring cells of one row that have the same paint."""

    row: int
    column: int
    length: int


class _MatrixPicture:
    """In a large matrix one cell stands for a block of entries, and is darker the fuller it is."""

    def __init__(
        self, subject: Statement | EdgeList, starts: Sequence[int], labels: Sequence[str]
    ) -> None:
        self._clauses = subject.clauses
        self._is_graph = isinstance(subject, EdgeList)
        self._labels = labels
        variables = range(self._clauses.variables)
        clauses = range(len(variables), len(variables) + len(self._clauses))
        self._columns = sorted(variables, key=starts.__getitem__)  # as leaves of the tree
        self._rows = self._columns if self._is_graph else sorted(clauses, key=starts.__getitem__)
        self._across = min(len(self._columns), _MOST_CELLS) or 1  # cells
        self._down = min(len(self._rows), _MOST_CELLS) or 1

    def elements(self, limits: Limits) -> list[str]:
        square = f'x="{_MATRIX_LEFT}" y="{_TOP}" width="{_SIDE}" height="{_SIDE}"'
        frame = f'<rect {square} fill="none" stroke="{_FAINT}"/>'
        return [*self._cells(limits), frame, *self._axis_labels()]

    def _entries(self, limits: Limits) -> Counter[tuple[int, int, bool]]:
        """How many entries there are, by row, column and sign (True for positive)."""
        column_of = _cell_of_each(self._columns, self._across)
        row_of = _cell_of_each(self._rows, self._down)
        entries: Counter[tuple[int, int, bool]] = Counter()
        for leaf, clause in enumerate(unpacked(self._clauses), self._clauses.variables):
            limits.check()
            if not self._is_graph:
                entries.update((row_of[leaf], column_of[abs(one) - 1], one > 0) for one in clause)
            elif clause[0] != clause[1]:
                one, other = clause[0] - 1, clause[1] - 1
                entries[row_of[one], column_of[other], True] += 1
                entries[row_of[other], column_of[one], True] += 1
        return entries

    def _strips(self, limits: Limits) -> dict[_Paint, list[_Strip]]:
        entries = self._entries(limits)
        capacity = len(self._rows) * len(self._columns) / (self._across * self._down)
        by_paint: dict[_Paint, list[_Strip]] = {}
        for row, column in sorted({key[:2] for key in entries}):
            paint = _paint(entries[row, column, True], entries[row, column, False], capacity)
            strips = by_paint.setdefault(paint, [])
            last = strips[-1] if strips else None
            if last and last.row == row and last.column + last.length == column:
                strips[-1] = _Strip(row, last.column, last.length + 1)
            else:
                strips.append(_Strip(row, column, 1))
        return by_paint

    def _cells(self, limits: Limits) -> Iterator[str]:
        """One path for each paint."""
        scale = f"scale({_SIDE / self._across:.4f} {_SIDE / self._down:.4f})"
        placed = f'transform="translate({_MATRIX_LEFT} {_TOP}) {scale}"'
        for paint, strips in sorted(self._strips(limits).items()):
            path = "".join(f"M{column} {row}h{size}v1h-{size}z" for row, column, size in strips)
            opacity = _PALEST + (1 - _PALEST) * paint.shade / (_SHADES - 1)
            fill = f'fill="{_COLOURS[paint.signs]}" fill-opacity="{opacity:.2f}"'
            yield f'<path {placed} {fill} shape-rendering="crispEdges" d="{path}"/>'

    def _axis_labels(self) -> Iterator[str]:
        if not self._labels:
            return
        for place, leaf in enumerate(self._rows):
            y = _TOP + (place + 0.5) * _SIDE / self._down + _HALF_LETTER
            yield text(_MATRIX_LEFT - _LABEL_GAP, y, self._labels[leaf], 'text-anchor="end"')
        y = _TOP + _SIDE + _LABEL_GAP
        for place, leaf in enumerate(self._columns):
            x = _MATRIX_LEFT + (place + 0.5) * _SIDE / self._across + _HALF_LETTER
            upright = f'text-anchor="end" transform="rotate(-90 {x:.1f} {y})"'
            yield text(x, y, self._labels[leaf], upright)


def _cell_of_each(leaves: Sequence[int], cells: int) -> dict[int, int]:
    """Spread the leaves evenly over the cells, in order."""
    return {leaf: place * cells // len(leaves) for place, leaf in enumerate(leaves)}


def _paint(positive: int, negative: int, capacity: float) -> _Paint:
    """For a cell with so many entries of each sign. The square root lets sparse cells differ."""
    signs = "positive" if positive else "negative"
    if positive and negative:
        signs = "both"
    fullness = (positive + negative) / capacity
    return _Paint(signs, min(int(_SHADES * fullness**0.5), _SHADES - 1))
