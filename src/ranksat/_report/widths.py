"""What `decompose` tells a user about a tree."""

from __future__ import annotations

from .._decompose.measured import MeasuredTree
from .report import Report

_VERDICTS = (
    (10**7, "This formula suits ranksat: expect an answer in about a second or less."),
    (10**9, "This formula suits ranksat: expect an answer within a minute."),
)
_TOO_WIDE = (
    "The tables of this tree are large. Simplification and propagation may still solve a sparse "
    "formula: try it with --timeout."
)


def _row(label: str, value: object) -> str:
    return f"{label:<16}{value}"


def describe_bounds(tree: MeasuredTree, report: Report) -> None:
    report.fields.update(width=tree.width, lower_bound=tree.lower_bound, steps=None)
    least = " (the least possible)" if tree.width == tree.lower_bound else ""
    report.lines += [
        _row("width" if tree.is_graph else "signed width", f"{tree.width}{least}"),
        _row("lower bound", tree.lower_bound),
    ]


def describe(tree: MeasuredTree, report: Report) -> None:
    steps, largest = tree.steps, tree.largest_table
    if not tree.is_graph:
        report.fields.update(labels=tree.labels, steps=steps, largest_table=largest)
        report.lines += [
            _row("(t+, t-)", tree.labels),
            _row("largest table", "unknown" if largest is None else f"{largest:,} entries"),
            _row("join steps", "too many to count quickly" if steps is None else f"{steps:,}"),
        ]
    report.fields["treewidth"] = bound = tree.treewidth
    report.lines.append(_row("treewidth", "not computed" if bound is None else f"at most {bound}"))
    if not tree.is_graph:
        fitting = (text for most, text in _VERDICTS if steps is not None and steps <= most)
        report.lines.append(next(fitting, _TOO_WIDE))
