"""`ranksat count`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..._model.statement import Statement
from ..._read.sources import load_formula
from ..._report.numbers import as_text, log10
from ..._report.report import Report
from ..._runtime.run import Run
from ..._solve import counting
from ..arguments import Arguments

if TYPE_CHECKING:
    from ..._values.numbers import Number


def count(arguments: Arguments, run: Run, report: Report) -> None:
    statement = load_formula(arguments.file, "count", run)
    report.warn(statement.warnings)
    show_count(*counting.count(statement, run), statement, run, report)


def show_count(
    value: Number, is_satisfiable: bool, statement: Statement, run: Run, report: Report
) -> None:
    with run.limits.enforced(), run.limits.stage("report"):
        text = as_text(value, run.limits)
    kind = "p" * (statement.projection is not None) + "w" * (statement.weights is not None) + "mc"
    form = "arb int" if statement.weights is None else "arb frac"
    form = "double prec-sci" if statement.weights is not None and not run.options.exact else form
    report.fields["count"] = text
    report.lines += [
        f"c s type {kind}",
        f"c s {'neglog10' if value < 0 else 'log10'}-estimate {log10(value):.15g}",
        f"c s exact {form} {text}",
    ]
    report.status = "solved" if is_satisfiable else "unsatisfiable"


def show_sizes(sizes: Sequence[int], run: Run, report: Report) -> None:
    report.fields["sizes"] = texts = [as_text(each, run.limits) for each in sizes]
    report.lines += (f"c o size {size} {text}" for size, text in enumerate(texts) if text != "0")
