"""What to tell a user whose run has reached a limit."""

from __future__ import annotations

from contextlib import suppress
from importlib.util import find_spec

from .. import _core
from .._decompose.search import Search
from .._model.tree import Reading
from .._runtime.errors import LimitError
from .._runtime.limits import Limits
from .._runtime.run import Run

_MEASURING_SECONDS = 0.2


def advice(search: Search, run: Run) -> str:
    run.width = _least_width(search)
    found = "no width is known yet"
    if run.width is not None:
        found = f"the best tree found has signed width {run.width}"
    text = f"{found}. Try more time or memory, another seed, or assumptions that fix variables"
    if find_spec("pyganak") is None:
        return f"{text}; or install ranksat[search], which hands wide formulas to Ganak or RC2"
    return text if run.options.engine == "auto" else f"{text}; or the engine 'auto'"


def _least_width(search: Search) -> int | None:
    widths = []
    with suppress(LimitError, MemoryError):
        limits = Limits(_MEASURING_SECONDS)
        graph = _core.Graph(search.problem.clauses, Reading.SIGNS, limits.meter())
        for tree in filter(None, (search.guide, search.best)):
            widths.append(max(graph.cut_ranks(tree.joins, limits.meter())))
    return min(widths, default=None)
