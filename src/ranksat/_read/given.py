"""Python objects as statements. Only what is understood in full is accepted."""

from collections.abc import Mapping

from .._model.statement import EdgeList, Naming, Statement
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import as_integer, whole_number
from .._runtime.watching import NO_LIMITS
from .costs import with_costs
from .expressions.nodes import is_expression
from .expressions.statements import from_expression
from .literals import restated
from .objects.clause_lists import checked_clauses, is_plain_iterable, packed
from .objects.pysat import from_pysat, is_pysat
from .text import is_file
from .weights import checked_costs


def from_object(
    source: object, limits: Limits, variables: int | None = None, at_least: int = 0
) -> Statement:
    """Unless `variables` is given, clauses range over `at_least` variables, or all that occur."""
    if isinstance(source, Statement):
        return source
    if isinstance(source, EdgeList):
        raise InputError("this is a graph; only decompose takes one")
    if is_pysat(source, "CNF", "WCNF"):
        return from_pysat(source, limits, variables, at_least)
    if is_expression(source):
        return from_expression(source, limits)
    if not is_plain_iterable(source):
        kind = type(source)
        raise InputError(
            f"an object of type {kind.__module__}.{kind.__qualname__} is not understood as a "
            "formula; pass a path, a list of clauses, an expression, or a PySAT CNF or WCNF"
        )
    clauses = packed(checked_clauses(source, limits), variables, at_least)
    return Statement(clauses, clauses.variables)


def from_parts(
    source: object,
    variables: int | None,
    weights: object,
    costs: object,
    names: object,
    projection: object,
) -> Statement:
    """The statement for the arguments of `Formula`."""
    if is_file(source):
        raise InputError("Formula takes no path or file; use ranksat.read")
    weighted = weights if isinstance(weights, Mapping) else ()
    largest_weighted = max((abs(as_integer(each) or 0) for each in weighted), default=0)
    limits = NO_LIMITS
    statement = from_object(source, limits, variables, largest_weighted)
    if variables not in (None, statement.variables):
        raise InputError(f"this formula has its own {statement.variables} variables; give no more")
    if names is not None:
        checked = _checked_names(names, statement.variables)
        statement = statement._replace(names=checked, naming=Naming(prefix=statement.naming.prefix))
    if costs is not None:
        if statement.objective is not None or (statement.derived and not statement.written):
            raise InputError("this formula has no clauses to give costs; pass soft to maxsat")
        stated = [*checked_costs(costs, statement.written, limits), *[None] * statement.derived]
        statement = with_costs(statement._replace(remarks=()), stated, statement.source, limits)
    return restated(statement, weights, projection, limits)


def _checked_names(names: object, variables: int) -> dict[int, str]:
    if not isinstance(names, Mapping):
        raise InputError('names must map variables to names, as in {1: "Motor"}')
    return {
        whole_number(f"the variable {each!r:.40}", each, 1, variables): str(name)
        for each, name in names.items()
    }
