"""`ranksat count --minimal` and `ranksat models --minimal`."""

from itertools import islice

from ..._model.statement import Statement
from ..._query.minimal.family import Family
from ..._query.minimal.search import minimal_models
from ..._read.sources import load_formula
from ..._report.report import Report, printable
from ..._runtime.errors import InputError
from ..._runtime.options import whole_number
from ..._runtime.run import Run
from ..arguments import Arguments
from .count import show_count, show_sizes


def count(arguments: Arguments, run: Run, report: Report) -> None:
    statement, family = _family(arguments, run, report)
    with run.limits.stage("query"):
        total = family.count(run.limits)
        sizes = family.count_by_size(run.limits) if arguments.by_size else None
    show_count(total, bool(total), statement._replace(weights=None), run, report)
    if sizes is not None:
        show_sizes(sizes, run, report)


def models(arguments: Arguments, run: Run, report: Report) -> None:
    if arguments.most_likely:
        raise InputError("give --minimal or --most-likely, not both")
    wanted = None if arguments.n is None else whole_number("-n", arguments.n, 0, 2**62)
    statement, family = _family(arguments, run, report)
    names = statement.names
    if names:
        report.fields["names"] = names
    report.fields["models"] = []
    with run.limits.stage("query"):
        for model in islice(family.sets(run.limits), wanted):
            chosen = ", ".join([printable(names.get(each) or str(each)) for each in model])
            report.stream(model, f"c o true: {chosen}" if names else None)
    report.status = "unsatisfiable" if family.is_empty else "solved"


def _family(arguments: Arguments, run: Run, report: Report) -> tuple[Statement, Family]:
    statement = load_formula(arguments.file, "count", run)
    report.warn(statement.warnings)
    return statement, minimal_models(statement, run)
