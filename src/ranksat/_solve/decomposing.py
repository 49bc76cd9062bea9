"""`decompose` from end to end."""

from __future__ import annotations

from .._decompose.measured import MeasuredTree, shape_of
from .._decompose.whole import cheapest_tree
from .._decompose.width import WidthSearch
from .._model.problem import Problem
from .._model.statement import EdgeList, Statement
from .._model.tree import Reading, Tree
from .._read.literals import checked_assumptions
from .._read.sources import load_tree
from .._runtime.errors import InputError, LimitError
from .._runtime.options import whole_number
from .._runtime.run import Run
from .preparing import as_clauses

_WIDTH_WORK_PER_EDGE = 400_000  # of annealing, when the width is the objective
_MOST_WIDTH_WORK = 4 * 10**8


def decompose(subject: Statement | EdgeList, run: Run, max_width: int | None) -> MeasuredTree:
    """Aim at few join steps for a formula, and at least width for a graph or a proof."""
    options, limits = run.options, run.limits
    if max_width is not None:
        max_width = whole_number("max_width", max_width, 0, 2**31)
    if isinstance(subject, Statement):  # a tree serves under any assumptions, if they make sense
        checked_assumptions(options.assumptions, subject)
        subject = as_clauses(subject, limits)
    elif list(options.assumptions):
        raise InputError("a graph has no variables to assume")
    with limits.enforced(), limits.stage("decompose"):
        tree = load_tree(*shape_of(subject), run)
        if not any(shape_of(subject)):
            return MeasuredTree(subject, Tree([]))
        if options.exact or max_width is not None:
            return _narrowest(subject, tree, run, max_width, is_proof=True)
        if tree is not None:
            return MeasuredTree(subject, tree)
        if isinstance(subject, EdgeList):
            return _narrowest(subject, None, run, None, is_proof=False)
        problem = Problem(subject.clauses, subject.costs)
        return MeasuredTree(subject, cheapest_tree(problem, options.seed, options.cores, limits))


def _narrowest(
    subject: Statement | EdgeList, start: Tree | None, run: Run, target: int | None, is_proof: bool
) -> MeasuredTree:
    options, limits = run.options, run.limits
    reading = Reading.SIGNS if isinstance(subject, Statement) else Reading.EDGES
    search = WidthSearch(subject.clauses, reading, options.seed, limits)
    try:
        with limits.enforced():
            if start is not None:
                search.offer(start)
            search.reduce()
            effort = min(_WIDTH_WORK_PER_EDGE * subject.clauses.literals, _MOST_WIDTH_WORK)
            search.improve(effort, options.cores, target or 0)
            if is_proof:
                search.prove(None if options.exact else target)
    except LimitError as limit:
        if search.tree is None:
            raise
        bounds = LimitError(f"{limit}; the width is from {search.lower_bound} to {search.width}")
        bounds.best = MeasuredTree(subject, search.tree, search.lower_bound)
        raise bounds from None
    assert search.tree is not None
    return MeasuredTree(subject, search.tree, search.lower_bound)
