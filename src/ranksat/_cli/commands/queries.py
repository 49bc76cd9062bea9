"""The commands that ask a compiled formula."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice

from ..._query.compiled import Compiled
from ..._read.sources import load_formula
from ..._report.numbers import as_text
from ..._report.report import Report
from ..._runtime.options import whole_number
from ..._runtime.run import Run
from ..._values.numbers import rounded, to_decimal


def _compiled(arguments: Namespace, run: Run, report: Report) -> Compiled:
    statement = load_formula(arguments.file, "count", run)
    report.warn(statement.warnings)
    circuit = Compiled.of(statement, run)
    circuit.run_limits = run.limits
    if statement.names:
        report.fields["names"] = statement.names
    return circuit


def marginals(arguments: Namespace, run: Run, report: Report) -> None:
    circuit = _compiled(arguments, run, report)
    shares: dict[int, str] = {}
    if circuit.has_model:
        found = circuit.marginals()
        if not run.options.exact and any(
            share and -1e-300 < share < 1e-300 for share in found.values()
        ):
            exact = circuit.marginals(exact=True).items()  # too small for a float
            shares = {
                each: as_text(rounded(to_decimal(Fraction(one))), run.limits) for each, one in exact
            }
        else:
            shares = {each: as_text(share, run.limits) for each, share in found.items()}
    names = circuit.statement.names
    report.fields["marginals"] = shares
    report.lines += (
        f"m {each} {share} {_printable(names.get(each, ''))}".rstrip()
        for each, share in shares.items()
    )
    report.status = "solved" if circuit.has_model else "unsatisfiable"


def sample(arguments: Namespace, run: Run, report: Report) -> None:
    wanted = whole_number("-n", arguments.n, 0, 2**62)
    circuit = _compiled(arguments, run, report)
    _list(circuit, circuit.samples(wanted, run.options.seed), run, report)


def models(arguments: Namespace, run: Run, report: Report) -> None:
    wanted = None if arguments.n is None else whole_number("-n", arguments.n, 0, 2**62)
    circuit = _compiled(arguments, run, report)
    _list(circuit, islice(circuit.models(), wanted), run, report)


def _list(circuit: Compiled, found: Iterable[list[int]], run: Run, report: Report) -> None:
    names = circuit.statement.names
    report.fields["models"] = []
    for model in found if circuit.has_model else ():
        chosen = ", ".join([_printable(names[one]) for one in model if one in names])
        report.stream(model, f"c o true: {chosen}" if names else None)
        run.limits.check()
    report.status = "solved" if circuit.has_model else "unsatisfiable"


def _printable(name: str) -> str:
    return name if name.isprintable() else ascii(name)[1:-1]
