"""The commands that make a compiled formula, or ask one."""

import os
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from ..._query.compiled import Compiled
from ..._query.recordings import FOR_ALL_VARIABLES, FOR_ANY_QUERY, FOR_MODELS
from ..._query.weighting import Weighting
from ..._read.circuit_mark import is_circuit_file
from ..._read.sources import load_formula
from ..._report import circuit_file
from ..._report.bars import MOST_BARS, draw_bars
from ..._report.nnf import as_nnf, doubts_about_nnf
from ..._report.numbers import as_text
from ..._report.report import Report, printable
from ..._report.saving import require_distinct, write_whole
from ..._runtime.errors import InputError
from ..._runtime.options import whole_number
from ..._runtime.run import Run
from ..._values.numbers import WORKING, rounded, to_decimal
from ..arguments import Arguments
from .count import show_count, show_sizes

_SMALLEST_FLOAT = 1e-300  # that still has all its digits


def _compiled(
    arguments: Arguments, run: Run, report: Report, patience: int = FOR_ANY_QUERY
) -> tuple[Compiled, Weighting]:
    """A saved circuit takes the assumptions with each query, and a formula has them built in."""
    options = run.options
    if is_circuit_file(arguments.file):
        if options.projection is not None or options.decomposition is not None:
            raise InputError(
                f"{arguments.file}: this is a circuit; give a projection or a tree when compiling"
            )
        options.refuse_those_of_fault_trees(arguments.file)
        compiled = circuit_file.load(arguments.file, run)
        weighting, doubts = compiled.weighting(options.assumptions, None, run.limits)
        report.warn(doubts)
    else:
        statement = load_formula(arguments.file, "count", run)
        report.warn(statement.warnings)
        compiled = Compiled.of(statement, run, patience)
        weighting, _ = compiled.weighting((), None, run.limits)
    if compiled.statement.names:
        report.fields["names"] = compiled.statement.names
    return compiled, weighting


def _status(has_model: bool) -> str:
    return "solved" if has_model else "unsatisfiable"


def compile(arguments: Arguments, run: Run, report: Report) -> None:
    require_distinct(arguments.files, [arguments.output])
    compiled, weighting = _compiled(arguments, run, report)
    if weighting.assumed:
        raise InputError(f"{arguments.file}: this is a circuit; give assumptions to its queries")
    with compiled.query(limits=run.limits) as limits:
        has_model = compiled.has_model(weighting, limits)
        is_nnf = os.path.splitext(arguments.output)[1].lower() == ".nnf"
        report.warn(doubts_about_nnf(compiled) if is_nnf else ())
        content = as_nnf(compiled, limits) if is_nnf else circuit_file.to_bytes(compiled)
    write_whole(arguments.output, content)
    report.status = _status(has_model)


def count(arguments: Arguments, run: Run, report: Report) -> None:
    """`count` for a saved circuit, or by size."""
    compiled, weighting = _compiled(arguments, run, report)
    with compiled.query(limits=run.limits) as limits:
        total = compiled.count(weighting, run.options.exact, limits)
        has_model = bool(total) or compiled.has_model(weighting, limits)
        sizes = compiled.count_by_size(weighting, limits) if arguments.by_size else None
    show_count(total, has_model, compiled.statement, run, report)
    if sizes is not None:
        show_sizes(sizes, run, report)


def marginals(arguments: Arguments, run: Run, report: Report) -> None:
    compiled, weighting = _compiled(arguments, run, report, FOR_ALL_VARIABLES)
    with compiled.query(limits=run.limits) as limits:
        has_model = compiled.has_model(weighting, limits)
        found = compiled.marginals(weighting, run.options.exact, limits) if has_model else {}
        shares: dict[int, float | Fraction | Decimal] = dict(found)
        floats = (abs(one) for one in found.values() if isinstance(one, float))
        if any(0 < one < _SMALLEST_FLOAT for one in floats):
            exact = compiled.marginals(weighting, True, limits)
            shares = {each: rounded(to_decimal(Fraction(one))) for each, one in exact.items()}
        texts = {variable: as_text(share, limits) for variable, share in shares.items()}
    report.fields["marginals"] = texts
    if has_model and compiled.statement.weights is None:
        listed = list(found.values())
        report.preface.append(f"c o {listed.count(1)} core and {listed.count(0)} dead")
    report.lines += _rows("m", texts, compiled)
    report.status = _status(has_model)


def importance(arguments: Arguments, run: Run, report: Report) -> None:
    require_distinct(arguments.files, [arguments.draw])
    compiled, weighting = _compiled(arguments, run, report, FOR_ALL_VARIABLES)
    with compiled.query(limits=run.limits) as limits:
        has_model = compiled.has_model(weighting, limits)
        values = compiled.importance(arguments.measure, weighting, run.options.exact, limits)
        near = {
            v: one if isinstance(one, Decimal) else to_decimal(one) for v, one in values.items()
        }
        largest_first = sorted(near, key=lambda each: WORKING.abs(near[each]), reverse=True)
        texts = {variable: as_text(values[variable], limits) for variable in largest_first}
    if arguments.draw is not None:
        names = compiled.statement.names
        bars = [(names.get(each, str(each)), near[each]) for each in largest_first[:MOST_BARS]]
        measure = arguments.measure
        measure = measure.upper() if measure in ("raw", "rrw") else measure.title()
        title = f"{measure} importance: the {len(bars)} largest of {len(near):,}"
        write_whole(arguments.draw, draw_bars(title, bars))
    report.fields["importance"] = texts
    report.lines += _rows("i", texts, compiled)
    report.status = _status(has_model)


def sample(arguments: Arguments, run: Run, report: Report) -> None:
    wanted = whole_number("-n", arguments.n, 0, 2**62)
    compiled, weighting = _compiled(arguments, run, report, FOR_MODELS)
    with compiled.query(limits=run.limits) as limits:
        has_model = compiled.has_model(weighting, limits)
        found = compiled.samples(wanted, run.options.seed, weighting, limits) if has_model else ()
        _list(found, compiled, run, report)
    report.status = _status(has_model)


def models(arguments: Arguments, run: Run, report: Report) -> None:
    wanted = None if arguments.n is None else whole_number("-n", arguments.n, 0, 2**62)
    compiled, weighting = _compiled(arguments, run, report, FOR_MODELS)
    with compiled.query(limits=run.limits) as limits:
        has_model = compiled.has_model(weighting, limits)
        found: Iterable[list[int]] = compiled.models(weighting, limits)
        if arguments.most_likely and has_model:
            found = [compiled.most_likely(weighting, limits)]
        _list(islice(found, wanted), compiled, run, report)
    report.status = _status(has_model)


def _rows(letter: str, texts: dict[int, str], compiled: Compiled) -> list[str]:
    names = compiled.statement.names
    return [
        f"{letter} {variable} {text} {printable(names.get(variable, ''))}".rstrip()
        for variable, text in texts.items()
    ]


def _list(found: Iterable[list[int]], compiled: Compiled, run: Run, report: Report) -> None:
    names = compiled.statement.names
    report.fields["models"] = []
    for model in found:
        chosen = ", ".join([printable(names[one]) for one in model if one in names])
        report.stream(model, f"c o true: {chosen}" if names else None)
        run.limits.check()


COMMANDS = {each.__name__: each for each in (compile, count, marginals, importance, sample, models)}
