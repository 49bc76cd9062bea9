"""The public functions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypedDict, Unpack

from .._decompose.measured import MeasuredTree
from .._model.solution import Solution
from .._model.statement import Statement
from .._query.compiled import Compiled
from .._read.expressions.nodes import Expression
from .._read.sources import load_formula, load_formula_or_graph
from .._read.text import File, files_in
from .._report import circuit_file
from .._runtime.errors import InputError, LimitError
from .._runtime.options import Options, Path
from .._runtime.run import Run
from .._solve import counting, optimising
from .._values.numbers import Number
from .circuit import Circuit
from .decomposition import Decomposition, as_option
from .doubts import warn_of
from .formula import Formula, Graph, as_formula, unwrapped
from .minimal_models import MinimalModels
from .outside_numbers import credited

if TYPE_CHECKING:
    from concurrent.futures import Executor


class _PySat(Protocol):
    nv: int


class _SymPy(Protocol):
    def to_nnf(self) -> Any: ...


Source: TypeAlias = (
    "Formula | Expression | File | Sequence[File] | Iterable[Iterable[int]] | _PySat | _SymPy"
)


class Keywords(TypedDict, total=False):
    """The command line's flags, as keywords."""

    engine: str
    decomposition: Decomposition | File | None
    timeout: float | None
    memory: float | None
    threads: int | None
    seed: int
    assumptions: Iterable[int | str | Expression] | Mapping[Any, bool]
    projection: Iterable[int | str | Expression] | None
    exact: bool
    strict: bool
    executor: Executor | None
    scheduler: str | None
    top: str | None
    mission_time: float | None


def _run(keywords: Keywords) -> Run:
    for name in keywords.keys() - Options._fields:
        raise TypeError(f"unknown keyword {name!r}; choose from {', '.join(Options._fields)}")
    given: Mapping[str, Any] = keywords
    options = Options(**given).checked()
    return Run(options._replace(decomposition=as_option(options.decomposition)))


def _loaded(
    formula: Source, task: str | None, run: Run, weights: object = None, soft: object = None
) -> Statement:
    statement = load_formula(unwrapped(formula), task, run, weights, soft)
    warn_of(statement.warnings, unwrapped(formula))
    return statement


def read(
    path: File | Sequence[File],
    *,
    top: str | None = None,
    mission_time: float | None = None,
    strict: bool = False,
    timeout: float | None = None,
    memory: float | None = None,
) -> Formula:
    """Read a path or an open file. Doubts are in `warnings`, or are errors if `strict`.

    An Open-PSA model may be a list of files, and takes a `top` gate and a `mission_time` in hours.
    """
    if not files_in(path):
        raise InputError(f"expected a path or an open file, not {path!r:.40}")
    limits: Keywords = {"strict": strict, "timeout": timeout, "memory": memory}
    run = _run(limits | {"top": top, "mission_time": mission_time})
    return as_formula(_loaded(path, None, run))


def count(
    formula: Source, *, weights: Mapping[Any, object] | None = None, **options: Unpack[Keywords]
) -> Number:
    """The number of models as an int. With weights, their total: a Decimal of 12 digits, or a
    Fraction if `exact`.

    If an outside solver answered, the number has an attribute `engine` that names it.
    """
    run = _run(options)
    statement = _loaded(formula, "count", run, weights)
    total, _ = counting.count(statement, run)
    return total if run.engine in ("rank", "paper") else credited(total, run.engine)


def maxsat(
    formula: Source,
    *,
    soft: Mapping[Any, float | Decimal | Fraction] | None = None,
    count_optima: bool = False,
    **options: Unpack[Keywords],
) -> Solution | None:
    """An assignment of least cost, or None if the hard clauses have no model.

    In a formula without costs, every clause costs 1. With `soft`, the formula is hard, and each
    expression or literal there costs that much if it is false.
    """
    run = _run(options)
    statement = _loaded(formula, "maxsat", run, soft=soft)
    return optimising.maxsat(statement, run, count_optima)


def decompose(
    subject: Source | Graph, *, max_width: int | None = None, **options: Unpack[Keywords]
) -> Decomposition:
    """A tree for a formula or a graph.

    With `exact`, its width is the least. With `max_width`, either its `width` is at most that,
    or its `lower_bound` is above.
    """
    from .._solve import decomposing

    run = _run(options)
    loaded = load_formula_or_graph(unwrapped(subject), run)
    warn_of(loaded.warnings, unwrapped(subject))
    try:
        return Decomposition(decomposing.decompose(loaded, run, max_width))
    except LimitError as limit:
        if isinstance(limit.best, MeasuredTree):
            limit.best = Decomposition(limit.best)
        raise


def compile(
    formula: Source, *, weights: Mapping[Any, object] | None = None, **options: Unpack[Keywords]
) -> Circuit:
    """A circuit that answers counts, marginals, samples and models without a new search."""
    run = _run(options)
    statement = _loaded(formula, "count", run, weights)
    return Circuit(Compiled.of(statement, run))


def minimal(formula: Source, **options: Unpack[Keywords]) -> MinimalModels:
    """The models whose true variables contain those of no other: a fault tree's cut sets."""
    from .._query.minimal.search import minimal_models

    run = _run(options)
    statement = _loaded(formula, "count", run)
    return MinimalModels(minimal_models(statement, run), statement.names, run.options.memory)


def load(
    path: Path,
    *,
    timeout: float | None = None,
    memory: float | None = None,
    threads: int | None = None,
) -> Circuit:
    """The circuit that `Circuit.save` or `ranksat compile` wrote. Loading runs no code."""
    run = _run({"timeout": timeout, "memory": memory, "threads": threads})
    return Circuit(circuit_file.load(path, run))
