"""What `decompose` tells a user about a tree, and about the formula's prospects."""

from .._decompose.measured import MeasuredTree
from .._solve.forecasting import TRIAL_SECONDS, Prognosis
from .report import Report

_UNITS = (("days", 86_400), ("hours", 3_600), ("minutes", 60), ("seconds", 1))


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
    steps, largest, _ = tree.tables
    if not tree.is_graph:
        report.fields.update(labels=tree.labels, steps=steps, largest_table=largest)
        report.lines += [
            _row("(t+, t-)", tree.labels),
            _row("largest table", "unknown" if largest is None else f"{largest:,} entries"),
            _row("join steps", "too many to count quickly" if steps is None else f"{steps:,}"),
        ]
    report.fields["treewidth"] = bound = tree.treewidth
    report.lines.append(_row("treewidth", "not computed" if bound is None else f"at most {bound}"))


def describe_prognosis(prognosis: Prognosis, report: Report) -> None:
    seconds, variables, clauses, parts = prognosis
    report.fields["forecast_seconds"] = seconds and float(f"{seconds:.2g}")
    report.fields["simplified"] = {"variables": variables, "clauses": clauses, "parts": parts}
    left = f"{variables:,} variables and {clauses:,} clauses, in {parts:,} part{'s' * (parts != 1)}"
    report.lines += _row("simplified", left), _row("time to solve", _duration(seconds))


def _duration(seconds: float | None) -> str:
    if seconds is None:
        return f"over {TRIAL_SECONDS:g} seconds, and no method can tell by how much; try --timeout"
    if seconds < 1:
        return "under a second"
    unit, length = next((each for each in _UNITS if seconds >= 2 * each[1]), _UNITS[-1])
    return f"about {float(f'{seconds / length:.2g}'):,g} {unit}"
