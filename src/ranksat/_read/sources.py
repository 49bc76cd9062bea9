"""From whatever the caller passed to a statement, a graph or a tree."""

from typing import Any, cast

from .._model.statement import EdgeList, Statement
from .._model.tree import GivenTree, Tree
from .._runtime.errors import InputError
from .._runtime.run import Run
from .circuit_mark import is_circuit_file
from .costs import require_small_costs
from .files import read_file
from .text import files_in, is_file


def load_formula(
    source: Any, task: str | None, run: Run, weights: object = None, soft: object = None
) -> Statement:
    """`task` is "count" or "maxsat", and refuses the other's formulas; None takes either.

    `weights` and the option `projection` replace the formula's own. `soft` is an objective.
    """
    limits = run.limits
    if task == "maxsat" and run.options.projection is not None:
        raise InputError("maxsat takes no projection; remove it, or use count")
    _refuse_circuit(source)
    limits.report("reading")
    with limits.enforced(), limits.stage("read"):
        if files := files_in(source):
            statement = cast(Statement, read_file(files, task, run))
        else:
            from .given import from_object

            statement = from_object(source, limits)
            run.options.refuse_those_of_fault_trees(statement.source)
        if soft is not None:
            from .expressions.statements import with_soft

            statement = with_soft(statement, soft, limits)
        statement = _under_options(statement, run, weights)
    name = statement.source
    if task == "count" and statement.costs is not None:
        raise InputError(f"{name}: this is MaxSAT, as its clauses have costs; use maxsat")
    if task == "maxsat" and statement.asks_for_a_count:
        raise InputError(f"{name}: weights of literals or a projection need count")
    if task == "maxsat" and statement.objective:
        require_small_costs(statement, name)
    return statement


def load_formula_or_graph(source: Any, run: Run) -> Statement | EdgeList:
    files = files_in(source)
    if not isinstance(source, EdgeList) and not files:
        return load_formula(source, None, run)
    _refuse_circuit(source)
    with run.limits.enforced(), run.limits.stage("read"):
        subject = read_file(files, None, run, takes_graphs=True) if files else source
        if isinstance(subject, Statement):
            return _under_options(subject, run)
    if run.options.projection is not None:
        raise InputError("a graph has no variables to show")
    return subject


def _refuse_circuit(source: Any) -> None:
    if is_circuit_file(source):
        raise InputError(f"{source}: this is a saved circuit; load it, or give a formula here")


def _under_options(statement: Statement, run: Run, weights: object = None) -> Statement:
    options = run.options
    if weights is not None or options.projection is not None or options.may_assume:
        from .literals import doubts_about, restated

        statement = restated(statement, weights, options.projection, run.limits)
        doubts = doubts_about(options.projection, statement, run.limits)
        doubts += doubts_about(options.assumptions, statement, run.limits)
        statement = statement._replace(warnings=(*statement.warnings, *doubts))
    if options.strict and statement.warnings:
        raise InputError(statement.warnings[0])
    return statement


def load_tree(variables: int, clauses: int, run: Run) -> Tree | None:
    """The tree of the option `decomposition`, which must be for a formula of this size."""
    given = run.options.decomposition
    if given is None:
        return None
    if is_file(given):
        from .dimacs.trees import read_tree

        with run.limits.stage("read"):
            return Tree(read_tree(given, variables, clauses, run.limits))
    if not isinstance(given, GivenTree):
        raise InputError(
            "decomposition must be a path, an open file, or what ranksat.decompose returned"
        )
    if (given.variables, given.clauses) != (variables, clauses):
        raise InputError(
            f"the decomposition is for {given.variables} variables and {given.clauses} clauses, "
            f"but the formula has {variables} and {clauses}; decompose this formula"
        )
    return given.tree
