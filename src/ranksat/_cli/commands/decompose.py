"""`ranksat decompose`."""

from ..._decompose.measured import MeasuredTree
from ..._model.statement import Statement
from ..._read.sources import load_formula_or_graph
from ..._report.drawing import draw
from ..._report.report import Report
from ..._report.saving import require_distinct, save_tree, write_whole
from ..._report.widths import describe, describe_bounds, describe_prognosis
from ..._runtime.errors import LimitError
from ..._runtime.run import Run
from ..._solve import decomposing
from ..._solve.forecasting import prognosis
from ..arguments import Arguments


def decompose(arguments: Arguments, run: Run, report: Report) -> None:
    require_distinct(arguments.files, [arguments.output, arguments.draw])
    subject = load_formula_or_graph(arguments.file, run)
    report.warn(subject.warnings)

    def keep(tree: MeasuredTree) -> None:
        if arguments.output is not None:
            save_tree(tree, arguments.output)
        describe_bounds(tree, report)

    try:
        tree = decomposing.decompose(subject, run, arguments.max_width)
    except LimitError as limit:
        if isinstance(limit.best, MeasuredTree):
            keep(limit.best)
        raise
    tree.limits = run.limits
    run.limits.report("measuring the tree")
    with run.limits.enforced(), run.limits.stage("report"):
        keep(tree)
        describe(tree, report)
        if isinstance(subject, Statement):
            run.limits.report("trying the methods, for a forecast")
            describe_prognosis(prognosis(subject, run), report)
        if arguments.draw is not None:
            write_whole(arguments.draw, draw(tree, run.limits))
    is_refuted = arguments.max_width is not None and tree.width > arguments.max_width
    if is_refuted:
        report.lines.append(f"No tree has width at most {arguments.max_width}.")
    report.status = "unsatisfiable" if is_refuted else "solved"
