"""The public functions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack

from . import _tasks
from ._answers import Solution
from ._errors import InputError
from ._evaluate.run import Run
from ._options import Options, Path
from ._read.files import read_formula
from ._read.formula import Formula, Graph, is_path

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from typing import Protocol

    from ._circuit import Circuit
    from ._decomposition import Decomposition
    from ._tasks import Number

    class _PySat(Protocol):
        nv: int


Source: TypeAlias = "Formula | Path | Iterable[Iterable[int]] | _PySat"


class Keywords(TypedDict, total=False):
    """The command line's flags, as keywords."""

    engine: str
    decomposition: Decomposition | Path | None
    timeout: float | None
    memory: float | None
    threads: int | None
    seed: int
    assumptions: Iterable[int | str]
    exact: bool
    strict: bool
    executor: Executor | None
    scheduler: str | None


def _run(keywords: Keywords) -> Run:
    for name in keywords.keys() - Options._fields:
        raise TypeError(f"unknown keyword {name!r}; choose from {', '.join(Options._fields)}")
    return Run(Options(**keywords).checked())


def read(
    path: Path, *, strict: bool = False, timeout: float | None = None, memory: float | None = None
) -> Formula:
    """Read a CNF or WCNF file. Doubts about it are in `warnings`, or are errors if `strict`."""
    if not is_path(path):
        raise InputError(f"expected a path, not {path!r:.40}")
    limits = _run({"timeout": timeout, "memory": memory}).limits
    with limits.enforced():
        return read_formula(path, None, limits, strict)


def count(
    formula: Source, *, weights: Mapping[int, object] | None = None, **options: Unpack[Keywords]
) -> Number:
    """The number of models as an int. With weights, their total: a Decimal of 12 digits, or a
    Fraction if `exact`.

    If an outside solver answered, the number has an attribute `engine` that names it.
    """
    run = _run(options)
    value, _ = _tasks.count(_weighted(_tasks.load(formula, "count", run), weights), run)
    if run.engine in ("rank", "paper"):
        return value
    from ._outside_numbers import credited

    return credited(value, run.engine)


def maxsat(
    formula: Source, *, count_optima: bool = False, **options: Unpack[Keywords]
) -> Solution | None:
    """An assignment of least cost, or None if the hard clauses have no model.

    In a formula without costs, every clause costs 1.
    """
    from ._optimise import maxsat

    run = _run(options)
    return maxsat(_tasks.load(formula, "maxsat", run), run, count_optima)


def decompose(
    subject: Source | Graph, *, max_width: int | None = None, **options: Unpack[Keywords]
) -> Decomposition:
    """A tree for a formula or a graph.

    With `exact`, its width is the least. With `max_width`, either its `width` is at most that,
    or its `lower_bound` is above.
    """
    from ._decomposition import decompose, load_subject

    run = _run(options)
    return decompose(load_subject(subject, run), run, max_width)


def compile(
    formula: Source, *, weights: Mapping[int, object] | None = None, **options: Unpack[Keywords]
) -> Circuit:
    """A circuit that answers counts, marginals, samples and models without a new search."""
    from ._circuit import Circuit

    run = _run(options)
    loaded = _weighted(_tasks.load(formula, "count", run), weights)
    return Circuit(loaded, _tasks.record(loaded, run), run.options)


def _weighted(formula: Formula, weights: Mapping[int, Any] | None) -> Formula:
    if weights is None:
        return formula
    import copy

    changed = copy.copy(formula)
    changed._weights = formula._checked_weights(weights)
    return changed
