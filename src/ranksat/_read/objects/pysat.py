"""PySAT's CNF, WCNF and their Plus kinds. It is never imported: who holds one has loaded it."""

import io
import sys
from typing import Any, NamedTuple

from ..._model import bounds
from ..._model.conjunction import Conjunction
from ..._model.constraints import Term
from ..._model.statement import Statement
from ..._runtime.errors import InputError
from ..._runtime.limits import Limits
from ..._runtime.options import as_integer, whole_number
from ..._runtime.watching import watched
from ..costs import with_costs
from ..directives import Directives
from ..iterables import iterate
from ..tokens import Lines, is_comment, is_numeric, quoted
from ..weights import checked_costs
from .clause_lists import checked_clauses, largest_variable, packed


def is_pysat(source: object, *class_names: str) -> bool:
    module = sys.modules.get("pysat.formula")
    if module is None:
        return False
    return any(isinstance(source, getattr(module, name, ())) for name in class_names)


class Parts(NamedTuple):
    """What a PySAT formula holds, checked."""

    variables: int  # the most that it declares or mentions
    clauses: list[list[int]]  # a WCNF's hard ones come first
    at_mosts: list[tuple[list[Term], int]]
    directives: Directives


def parts_of(source: Any, limits: Limits) -> Parts:
    if is_pysat(source, "WCNF"):
        clauses, at_mosts = [*source.hard, *source.soft], getattr(source, "atms", ())
    else:
        clauses, at_mosts = source.clauses, getattr(source, "atmosts", ())
    lists = checked_clauses(clauses, limits)
    sums = [_checked_at_most(each, index) for index, each in enumerate(watched(at_mosts, limits))]
    directives = _read_comments(source, limits)
    used = max(largest_variable(lists), _largest_summed(sums), directives.largest_variable)
    return Parts(max(used, _declared_variables(source)), lists, sums, directives)


def from_pysat(source: Any, limits: Limits, variables: int | None, at_least: int) -> Statement:
    parts = parts_of(source, limits)
    if variables is not None:
        whole_number("variables", variables, _largest_summed(parts.at_mosts), bounds.VARIABLES)
    clauses = packed(parts.clauses, variables, max(at_least, parts.variables))
    statement = Statement(clauses, clauses.variables)
    if is_pysat(source, "WCNF"):
        costs = checked_costs([*[None] * len(source.hard), *source.wght], len(clauses), limits)
        statement = with_costs(statement, costs, statement.source, limits)
    conjunction = Conjunction(clauses.variables)
    for terms, bound in parts.at_mosts:
        limits.check()
        conjunction.add_linear(terms, None, bound)
    return parts.directives.apply(conjunction.added_to(statement, limits))


def _checked_at_most(entry: object, index: int) -> tuple[list[Term], int]:
    match list(iterate(entry, f"at-most constraint {index}")):
        case [given, bound, *rest] if len(rest) <= 1:
            [literals] = checked_clauses([given])
            listed = iterate(rest[0], "the coefficients") if rest else [1] * len(literals)
            numbers = [as_integer(each) for each in (bound, *listed)]
            whole = [number for number in numbers if number is not None]
            if len(whole) == len(numbers) == len(literals) + 1:
                return list(zip(whole[1:], literals, strict=True)), whole[0]
    raise InputError(
        f"at-most constraint {index} must be [literals, bound] or [literals, bound, "
        "coefficients], all of them integers"
    )


def _largest_summed(at_mosts: list[tuple[list[Term], int]]) -> int:
    return largest_variable([literal for _, literal in terms] for terms, _ in at_mosts)


def _declared_variables(source: Any) -> int:
    """When PySAT encodes a CNF inside an expression, it overwrites `nv` with a name of its own."""
    if source.nv == getattr(source, "name", None):
        return 0
    return whole_number("nv", source.nv, 0, bounds.VARIABLES)


class _Comments(io.StringIO):
    name = "the formula's comments"


def _read_comments(source: Any, limits: Limits) -> Directives:
    """PySAT keeps there each line of a file that it does not understand."""
    lines = Lines(_Comments("\n".join(map(str, source.comments)) + "\n"), limits)
    directives = Directives(lines)
    own_header = b"wcnf" if is_pysat(source, "WCNF") else b"cnf"
    for line in lines:
        if is_comment(line):
            directives.read_comment(line)
        elif _has_meaning(line.lower().split(None, 2), own_header):
            raise lines.error(f"PySAT has skipped {quoted(line)}; pass the file's path instead")
    return directives


def _has_meaning(words: list[bytes], own_header: bytes) -> bool:
    """Is it another format's header, or a keyword followed by numbers, such as `x1 2 0`?"""
    if words[0] == b"p" and words[1:]:
        return words[1].rstrip(b"+") != own_header
    keyword = words[0].rstrip(b"-0123456789")
    return keyword in (b"w", b"vp", b"x", b"k", b"g", b"b", b"a", b"e") and any(
        map(is_numeric, words[1:2])
    )
