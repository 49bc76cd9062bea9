"""An SVG of a tree with its costly cuts marked, beside the matrix in the tree's order.

A large tree is drawn down to a fixed number of subtrees, and a large matrix in a fixed number of
cells, so the picture has about the same size for any input.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from .._decompose.measured import MeasuredTree
from .._model.problem import unpacked
from .._model.statement import EdgeList, Statement
from .._model.tree import Tree
from .._runtime.deferred import html
from .._runtime.limits import Limits

_SIDE, _TOP, _MARGIN, _GAP = 480, 84, 24, 96  # pixels
_MOST_SUBTREES, _MOST_CELLS, _MOST_LABELS = 120, 160, 40
_INK, _FAINT, _COSTLY = "#1f2933", "#9aa5b1", "#d1242f"
_COLOURS = {"positive": "#1f6feb", "negative": "#e8860c", "both": "#5a4b81"}
_SHADES = 4


def draw(measured: MeasuredTree, limits: Limits) -> str:
    subject, tree = measured.subject, measured.tree
    widths, steps = measured.widths, measured.node_steps
    variables = subject.clauses.variables
    is_graph = isinstance(subject, EdgeList)
    size = f"{variables:,} vertices"
    if not is_graph:
        size = f"{variables:,} variables, {len(subject.clauses):,} clauses"
    right = _MARGIN + _SIDE + 2 * _GAP
    width, height = right + _SIDE + _MARGIN, _TOP + _SIDE + _GAP
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" font-family="sans-serif" font-size="12" fill="{_INK}">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        _text(_MARGIN, 28, f"{size}: width {max(widths, default=0)}", 'font-size="17"'),
        _text(
            _MARGIN, 54, f"The tree. Red: cuts with the {'most steps' if steps else 'most rank'}."
        ),
        _text(_MARGIN, 70, "Numbers are cut-ranks. A triangle stands for a whole subtree."),
        _text(
            right, 54, f"The {'adjacency' if is_graph else 'incidence'} matrix in the tree's order."
        ),
    ]
    if not is_graph:
        legend = "Clauses down, variables across. Blue: positive, orange: negative, violet: both."
        parts.append(_text(right, 70, legend))
    if widths:
        starts, sizes = tree.spans()
        labels = _labels(subject.names, variables, tree.leaves, is_graph)
        parts += _tree(tree, starts, sizes, widths, steps or widths, labels)
        parts += _matrix(subject, starts, labels, right, limits)
    return "\n".join([*parts, "</svg>\n"])


def _text(x: float, y: float, content: str, attributes: str = "") -> str:
    shown = "".join(each if each.isprintable() else "\ufffd" for each in content)
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{html.escape(shown)}</text>'


def _labels(names: Mapping[int, str], variables: int, leaves: int, is_graph: bool) -> list[str]:
    """A label for each leaf, or none if they would not fit."""
    if leaves > _MOST_LABELS:
        return []
    own = [names.get(each, f"{'' if is_graph else 'x'}{each}") for each in range(1, variables + 1)]
    own = [name if len(name) <= 13 else name[:12] + "…" for name in own]
    return own + [f"clause {each}" for each in range(1, leaves - variables + 1)]


def _tree(
    tree: Tree,
    starts: Sequence[int],
    sizes: Sequence[int],
    widths: Sequence[int],
    costs: Sequence[int],
    labels: Sequence[str],
) -> Iterator[str]:
    """The root is on the left. The largest subtrees are opened first."""
    leaves, children = tree.leaves, dict(enumerate(tree.pairs(), tree.leaves))
    worst = list(costs)  # the costliest cut in each subtree
    for node, (left, right) in children.items():
        worst[node] = max(costs[node], worst[left], worst[right])
    closed, opened = [(-leaves, len(sizes) - 1)], []
    while len(closed) < _MOST_SUBTREES and closed[0][1] in children:
        opened.append(node := heapq.heappop(closed)[1])
        for child in children[node]:
            heapq.heappush(closed, (-sizes[child], child))
    tips = sorted((node for _, node in closed), key=starts.__getitem__)
    row = _SIDE / len(tips)
    y = {node: _TOP + (place + 0.5) * row for place, node in enumerate(tips)}
    level = dict.fromkeys(tips, 0)
    for node in reversed(opened):
        left, right = children[node]
        y[node], level[node] = (y[left] + y[right]) / 2, 1 + max(level[left], level[right])
    reach = _SIDE - (0 if labels else 40)
    x = {
        node: _MARGIN + reach * (1 - each / max(*level.values(), 1)) for node, each in level.items()
    }
    threshold = max(worst[-1] * (0.5 if costs is not widths else 1), 1)

    def colour(cost: int) -> str:
        return _COSTLY if cost >= threshold else _FAINT

    for node in opened:
        for child in children[node]:
            path = f"M{x[node]:.1f} {y[node]:.1f}V{y[child]:.1f}H{x[child]:.1f}"
            stroke = (
                f'stroke="{colour(costs[child])}" stroke-width="{1 + (costs[child] >= threshold)}"'
            )
            title = f"<title>rank {widths[child]}</title>"
            yield f'<path d="{path}" fill="none" {stroke}>{title}</path>'
    taken: list[tuple[float, float]] = []
    for node in sorted(opened[1:] + tips * bool(labels), key=lambda each: -costs[each])[:40]:
        at = x[node] - 3, y[node] - 3
        if all(abs(at[0] - other[0]) > 18 or abs(at[1] - other[1]) > 11 for other in taken):
            taken.append(at)
            yield _text(*at, str(widths[node]), 'font-size="10" text-anchor="end"')
    for node in tips:
        if labels:
            yield _text(x[node] + 5, y[node] + 4, labels[node])
        elif node in children:
            corners = f"M{x[node]:.1f} {y[node]:.1f}l40 {-row / 2.2:.1f}v{row / 1.1:.1f}z"
            title = f"<title>{sizes[node]} leaves</title>"
            yield f'<path d="{corners}" fill="{colour(worst[node])}">{title}</path>'


def _matrix(
    subject: Statement | EdgeList,
    starts: Sequence[int],
    labels: Sequence[str],
    left: int,
    limits: Limits,
) -> Iterator[str]:
    clauses, variables = subject.clauses, subject.clauses.variables
    is_graph = isinstance(subject, EdgeList)
    columns = sorted(range(variables), key=starts.__getitem__)
    rows = columns
    if not is_graph:
        rows = sorted(range(variables, variables + len(clauses)), key=starts.__getitem__)
    across, down = (min(len(each), _MOST_CELLS) or 1 for each in (columns, rows))
    column_of = {leaf: place * across // len(columns) for place, leaf in enumerate(columns)}
    row_of = {leaf: place * down // len(rows) for place, leaf in enumerate(rows)}
    filled = Counter[tuple[int, int, bool]]()
    for leaf, clause in enumerate(unpacked(clauses), variables):
        limits.check()
        if is_graph:
            ends = [(clause[0] - 1, clause[1] - 1), (clause[1] - 1, clause[0] - 1)]
            filled.update(
                (row_of[one], column_of[other], True) for one, other in ends if one != other
            )
        else:
            filled.update((row_of[leaf], column_of[abs(one) - 1], one > 0) for one in clause)

    capacity = len(rows) * len(columns) / (across * down)
    cells: dict[tuple[str, int], list[list[int]]] = {}  # by paint: row, column and length
    for row, column in sorted({key[:2] for key in filled}):
        plus, minus = filled[row, column, True], filled[row, column, False]
        kind = "both" if plus and minus else "positive" if plus else "negative"
        shade = min(int(_SHADES * ((plus + minus) / capacity) ** 0.5), _SHADES - 1)
        runs = cells.setdefault((kind, shade), [])
        if runs and runs[-1][0] == row and runs[-1][1] + runs[-1][2] == column:
            runs[-1][2] += 1
        else:
            runs.append([row, column, 1])
    placed = f'transform="translate({left} {_TOP}) scale({_SIDE / across:.4f} {_SIDE / down:.4f})"'
    for (kind, shade), runs in sorted(cells.items()):
        squares = (f"M{column} {row}h{length}v1h-{length}z" for row, column, length in runs)
        paint = f'fill="{_COLOURS[kind]}" fill-opacity="{0.4 + 0.6 * shade / (_SHADES - 1):.2f}"'
        yield f'<path {placed} {paint} shape-rendering="crispEdges" d="{"".join(squares)}"/>'
    frame = f'x="{left}" y="{_TOP}" width="{_SIDE}" height="{_SIDE}"'
    yield f'<rect {frame} fill="none" stroke="{_FAINT}"/>'
    for place, leaf in enumerate(rows if labels else ()):
        y = _TOP + (place + 0.5) * _SIDE / down + 4
        yield _text(left - 5, y, labels[leaf], 'text-anchor="end"')
    for place, leaf in enumerate(columns if labels else ()):
        x, y = left + (place + 0.5) * _SIDE / across + 4, _TOP + _SIDE + 5
        yield _text(x, y, labels[leaf], f'text-anchor="end" transform="rotate(-90 {x:.1f} {y})"')
