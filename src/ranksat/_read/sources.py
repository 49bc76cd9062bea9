"""From whatever the caller passed to a statement, a graph or a tree."""

from __future__ import annotations

from typing import Any

from .._model.statement import EdgeList, Statement
from .._model.tree import GivenTree, Tree
from .._runtime.errors import InputError
from .._runtime.options import is_path
from .._runtime.run import Run
from .files import read_formula, read_formula_or_graph, read_tree
from .objects import from_object


def load_formula(source: Any, task: str | None, run: Run) -> Statement:
    """`task` is "count" or "maxsat", and refuses the other's formulas; None takes either."""
    limits = run.limits
    limits.report("reading")
    with limits.enforced(), limits.stage("read"):
        if isinstance(source, EdgeList):
            raise InputError("this is a graph; only decompose takes one")
        if is_path(source):
            statement = read_formula(source, task, limits, run.options.strict)
        else:
            statement = from_object(source, limits)
    if run.options.strict and statement.warnings:
        raise InputError(statement.warnings[0])
    name = statement.source
    if task == "count" and statement.costs is not None:
        raise InputError(f"{name}: this is MaxSAT, as its clauses have costs; use maxsat")
    if task == "maxsat" and statement.asks_for_a_count:
        raise InputError(f"{name}: weights of literals or a projection need count")
    return statement


def load_formula_or_graph(source: Any, run: Run) -> Statement | EdgeList:
    if isinstance(source, EdgeList):
        return source
    if not is_path(source):
        return load_formula(source, None, run)
    with run.limits.enforced(), run.limits.stage("read"):
        return read_formula_or_graph(source, run.limits, run.options.strict)


def load_tree(variables: int, clauses: int, run: Run) -> Tree | None:
    """The tree of the option `decomposition`, which must be for a formula of this size."""
    given = run.options.decomposition
    if given is None:
        return None
    if is_path(given):
        with run.limits.stage("read"):
            return Tree(read_tree(given, variables, clauses, run.limits))
    if not isinstance(given, GivenTree):
        raise InputError("decomposition must be a path, or what ranksat.decompose returned")
    if (given.variables, given.clauses) != (variables, clauses):
        raise InputError(
            f"the decomposition is for {given.variables} variables and {given.clauses} clauses, "
            f"but the formula has {variables} and {clauses}; decompose this formula"
        )
    return given.tree
