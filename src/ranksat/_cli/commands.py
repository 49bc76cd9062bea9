"""Each command fills in a report. What it has filled in when a limit strikes is still printed."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable, Iterable
from itertools import islice
from typing import TYPE_CHECKING

from .. import _tasks
from .._answers import Solution
from .._errors import InputError, LimitError
from .._evaluate.run import Run
from .._limits import Limits
from .._options import whole_number
from .._read.formula import Formula
from .._report.numbers import as_text, log10
from .._report.report import Report

if TYPE_CHECKING:
    from .._circuit import Circuit
    from .._decomposition import Decomposition


def _load(arguments: Namespace, task: str, run: Run, report: Report) -> Formula:
    formula = _tasks.load(arguments.file, task, run)
    report.warn(formula.warnings)
    return formula


def count(arguments: Namespace, run: Run, report: Report) -> None:
    formula = _load(arguments, "count", run, report)
    value, is_satisfiable = _tasks.count(formula, run)
    with run.limits.enforced(), run.limits.stage("report"):
        text = as_text(value, run.limits)
    kind = "p" * (formula.projection is not None) + "w" * (formula.weights is not None) + "mc"
    form = "arb int" if formula.weights is None else "arb frac"
    form = "double prec-sci" if formula.weights is not None and not run.options.exact else form
    report.fields["count"] = text
    report.lines += [
        f"c s type {kind}",
        f"c s {'neglog10' if value < 0 else 'log10'}-estimate {log10(value):.15g}",
        f"c s exact {form} {text}",
    ]
    report.status = "solved" if is_satisfiable else "unsatisfiable"


def maxsat(arguments: Namespace, run: Run, report: Report) -> None:
    from .. import _optimise

    formula = _load(arguments, "maxsat", run, report)
    try:
        solution = _optimise.maxsat(formula, run, arguments.count_optima)
    except LimitError as limit:
        if isinstance(limit.best, Solution):
            _show_solution(limit.best, report)
            report.status = "feasible"
        raise
    if solution is not None:
        _show_solution(solution, report)
    report.status = "unsatisfiable" if solution is None else "solved"


def _show_solution(solution: Solution, report: Report) -> None:
    positions = [index + 1 for index in solution.falsified]
    report.fields.update(cost=str(solution.cost), model=solution.model, falsified=positions)
    report.preface.append(f"c o falsified clauses: {' '.join(map(str, positions)) or 'none'}")
    if solution.optima is not None:
        report.fields["optima"] = as_text(solution.optima, Limits())
        report.preface.append(f"c o optimal assignments: {report.fields['optima']}")
    report.preface.append(f"o {solution.cost}")
    report.lines.append("v " + "".join(["1" if one > 0 else "0" for one in solution.model]))


def decompose(arguments: Namespace, run: Run, report: Report) -> None:
    from .. import _decomposition
    from .._report.saving import require_writable
    from .._report.widths import describe, describe_bounds

    targets = [path for path in (arguments.output, arguments.draw) if path is not None]
    for path in targets:
        require_writable(path)
    if len({os.path.realpath(path) for path in (*targets, arguments.file)}) <= len(targets):
        raise InputError(f"{targets[-1]}: this would overwrite another file of this run; rename it")
    subject = _decomposition.load_subject(arguments.file, run)
    report.warn(subject.warnings)

    def keep(tree: Decomposition) -> None:
        if arguments.output is not None:
            tree.save(arguments.output)
        describe_bounds(tree, report)

    try:
        tree = _decomposition.decompose(subject, run, arguments.max_width)
    except LimitError as limit:
        if isinstance(limit.best, _decomposition.Decomposition):
            keep(limit.best)
        raise
    tree._run_limits = run.limits
    run.limits.report("measuring the tree")
    with run.limits.enforced(), run.limits.stage("report"):
        keep(tree)
        describe(tree, report)
        if arguments.draw is not None:
            tree.draw(arguments.draw)
    is_refuted = arguments.max_width is not None and tree.width > arguments.max_width
    if is_refuted:
        report.lines.append(f"No tree has width at most {arguments.max_width}.")
    report.status = "unsatisfiable" if is_refuted else "solved"


def _compiled(arguments: Namespace, run: Run, report: Report) -> Circuit:
    from .._circuit import Circuit

    formula = _load(arguments, "count", run, report)
    circuit = Circuit(formula, _tasks.record(formula, run), run.options)
    circuit._run_limits = run.limits
    if formula.names:
        report.fields["names"] = formula.names
    return circuit


def marginals(arguments: Namespace, run: Run, report: Report) -> None:
    from fractions import Fraction

    from .._evaluate.weighted import rounded, to_decimal

    circuit = _compiled(arguments, run, report)
    shares: dict[int, str] = {}
    if circuit._core.root:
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
    names = circuit._formula.names
    report.fields["marginals"] = shares
    report.lines += (
        f"m {each} {share} {_printable(names.get(each, ''))}".rstrip()
        for each, share in shares.items()
    )
    report.status = "solved" if circuit._core.root else "unsatisfiable"


def sample(arguments: Namespace, run: Run, report: Report) -> None:
    wanted = whole_number("-n", arguments.n, 0, 2**62)
    circuit = _compiled(arguments, run, report)
    _list(circuit, circuit._samples(wanted, run.options.seed), run, report)


def models(arguments: Namespace, run: Run, report: Report) -> None:
    wanted = None if arguments.n is None else whole_number("-n", arguments.n, 0, 2**62)
    circuit = _compiled(arguments, run, report)
    _list(circuit, islice(circuit.models(), wanted), run, report)


def _list(circuit: Circuit, found: Iterable[list[int]], run: Run, report: Report) -> None:
    names = circuit._formula.names
    report.fields["models"] = []
    for model in found if circuit._core.root else ():
        chosen = ", ".join([_printable(names[one]) for one in model if one in names])
        report.stream(model, f"c o true: {chosen}" if names else None)
        run.limits.check()
    report.status = "solved" if circuit._core.root else "unsatisfiable"


def _printable(name: str) -> str:
    return name if name.isprintable() else ascii(name)[1:-1]


COMMANDS: dict[str, Callable[[Namespace, Run, Report], None]] = {
    command.__name__: command for command in (count, maxsat, decompose, marginals, sample, models)
}
