"""What the API and the command line both do: take a formula through all the stages."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _core
from ._errors import InputError, LimitError
from ._evaluate.run import Run
from ._evaluate.semirings import Counting, Recording, Semiring, Value
from ._evaluate.solve import solve
from ._limits import Limits
from ._read.dimacs import asks_for_a_count
from ._read.files import read_formula, read_tree
from ._read.formula import Formula, Graph, from_object, is_path
from ._simplify.problem import Problem

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    from ._decompose.tree import Tree

Number: TypeAlias = "int | Decimal | Fraction"
Count: TypeAlias = "tuple[Number, bool]"  # and whether there is a model, as weights can add up to 0


def load(source: Any, task: str, run: Run) -> Formula:
    """The formula for "count" or "maxsat", from a path or a Python object."""
    limits = run.limits
    limits.report("reading")
    with limits.enforced(), limits.stage("read"):
        if isinstance(source, Graph):
            raise InputError("this is a graph; only decompose takes one")
        if is_path(source):
            formula = read_formula(source, task, limits, run.options.strict)
        else:
            formula = from_object(source, limits)
    if run.options.strict and formula.warnings:
        raise InputError(formula.warnings[0])
    if task == "count" and formula.costs is not None:
        raise InputError(
            f"{formula._source}: this is MaxSAT, as its clauses have costs; use maxsat"
        )
    if task == "maxsat" and asks_for_a_count(formula):
        raise InputError(f"{formula._source}: weights of literals or a projection need count")
    return formula


def given_tree(variables: int, clauses: int, run: Run) -> Tree | None:
    given: Any = run.options.decomposition
    if given is None:
        return None
    from ._decompose.tree import Tree

    if is_path(given):
        with run.limits.stage("read"):
            return Tree(read_tree(given, variables, clauses, run.limits))
    from ._decomposition import Decomposition

    if not isinstance(given, Decomposition):
        raise InputError("decomposition must be a path, or what ranksat.decompose returned")
    if given._shape != (variables, clauses):
        raise InputError(
            "the decomposition is for {} variables and {} clauses".format(*given._shape)
            + f", but the formula has {variables} and {clauses}; decompose this formula"
        )
    return given._tree


def prepare(formula: Formula, run: Run, is_maxsat: bool = False) -> tuple[Problem, Tree | None]:
    """The problem with the assumptions as unit clauses, and the given tree adapted to it."""
    variables, clauses = formula.variables, len(formula._packed)
    costs = [1] * clauses if is_maxsat and formula.costs is None else formula.costs
    assumed = formula._literals(run.options.assumptions)
    tree = given_tree(variables, clauses, run)
    if tree is not None and assumed:
        from ._decompose.tree import restricted

        tree = restricted(tree, variables, range(clauses), assumed)
    return Problem(formula._packed, costs).with_units(assumed), tree


@contextmanager
def solving(run: Run) -> Iterator[None]:
    """Connect to any workers, and explain a limit."""
    options = run.options
    try:
        with run.limits.enforced(), ExitStack() as stack:
            if options.executor is not None or options.scheduler is not None:
                from ._evaluate.cluster import connect

                run.workers = stack.enter_context(connect(options))
            yield
    except LimitError as limit:
        if run.unfinished is None:
            raise
        raise LimitError(f"{limit}; {_advice(run)}") from None
    finally:
        run.unfinished = None


def _advice(run: Run) -> str:
    from ._decompose.tree import Reading
    from ._evaluate.outside import is_installed

    assert run.unfinished is not None
    trees, found = (run.unfinished.guide, run.unfinished.best), "no width is known yet"
    with suppress(LimitError, MemoryError):
        limits = Limits(0.2)
        graph = _core.Graph(run.unfinished.problem.clauses, Reading.SIGNS, limits.meter())
        for tree in filter(None, trees):
            width = max(graph.cut_ranks(tree.joins, limits.meter()))
            run.width = min(width, run.width or width)
            found = f"the best tree found has signed width {run.width}"
    advice = f"{found}. Try more time or memory, another seed, or assumptions that fix variables"
    if not is_installed("ganak"):
        return f"{advice}; or install ranksat[search], which hands wide formulas to Ganak or RC2"
    return advice if run.options.engine == "auto" else f"{advice}; or the engine 'auto'"


def count(formula: Formula, run: Run) -> Count:
    run.limits.must_repeat = False
    with solving(run):
        problem, tree = prepare(formula, run)
        if run.options.engine == "paper" and formula.projection is None:
            from ._paper_engine import count_by_paper

            total = count_by_paper(problem, formula.weights, tree, run)
        elif formula.weights is None:
            total = _count_in(Counting(), formula, problem, tree, run)
        else:
            return _weigh(formula, problem, tree, run)
        return scaled(total or 0, formula, run.options.exact), total is not None


def _count_in(
    semiring: Semiring[Value], formula: Formula, problem: Problem, tree: Tree | None, run: Run
) -> Value | None:
    if formula.projection is None:
        return solve(problem, semiring, run, tree)
    from ._evaluate.projected import count_projected

    return count_projected(formula, problem, semiring, run)


def _weigh(formula: Formula, problem: Problem, tree: Tree | None, run: Run) -> Count:
    from ._evaluate.weighted import Exact, Rounded

    weights, exact = formula._weights or {}, run.options.exact
    if not exact:
        estimate = _count_in(Rounded(weights), formula, problem, tree, run)
        if estimate is None or estimate.is_accurate:
            return scaled(estimate.value if estimate else 0, formula, exact), bool(estimate)
    total = _count_in(Exact(weights), formula, problem, tree, run)
    return scaled(total or 0, formula, exact), total is not None


def scaled(total: Any, formula: Formula, exact: bool, is_weighted: bool = False) -> Number:
    """The total times the formula's multiplier, in the type that the caller is promised."""
    if formula.weights is None and not is_weighted:
        return int(total * formula.multiplier)
    from decimal import Decimal
    from fractions import Fraction

    from ._evaluate.weighted import WORKING, rounded, to_decimal

    if exact:
        return Fraction(total * formula.multiplier)
    total = total if isinstance(total, Decimal) else to_decimal(total)
    return rounded(WORKING.multiply(total, to_decimal(formula.multiplier)))


def record(formula: Formula, run: Run) -> _core.Circuit:
    """The circuit of all models, over the formula's own variables."""
    if formula.projection is not None:
        raise InputError(f"{formula._source}: a projected formula can only be counted")
    if run.options.engine == "paper":
        raise InputError("the paper's algorithms only count and optimise; use the engine 'rank'")
    with solving(run):
        problem, tree = prepare(formula, run)
        circuit = solve(problem, Recording(), run, tree)
        return _core.Circuit([True] * formula.variables) if circuit is None else circuit
