"""PySAT's CNF and WCNF. PySAT is never imported: who holds its objects has loaded it."""

from __future__ import annotations

import io
import sys
from typing import Any

from .._model import bounds
from .._model.statement import Statement
from .._runtime.errors import InputError
from .._runtime.limits import Limits
from .._runtime.options import whole_number
from .clause_lists import checked_clauses, checked_costs, packed
from .directives import Directives
from .tokens import Lines, is_comment, is_numeric, quoted


def is_pysat(source: object, *class_names: str) -> bool:
    module = sys.modules.get("pysat.formula")
    return any(isinstance(source, getattr(module, name, ())) for name in class_names)


def from_pysat(source: Any, limits: Limits, variables: int | None, at_least: int) -> Statement:
    """A WCNF's hard clauses come before its soft ones."""
    if getattr(source, "atmosts", None) or getattr(source, "atms", None):
        raise InputError("cardinality constraints are not supported; encode them as clauses")
    is_wcnf = is_pysat(source, "WCNF")
    lists = checked_clauses([*source.hard, *source.soft] if is_wcnf else source.clauses, limits)
    directives = read_comments(source, limits)
    declared = declared_variables(source)
    clauses = packed(lists, variables, max(at_least, declared, directives.largest_variable))
    statement = directives.apply(Statement(clauses, clauses.variables))
    if not is_wcnf:
        return statement
    costs = [*[None] * len(source.hard), *source.wght]
    return statement._replace(costs=checked_costs(costs, len(clauses)))


def declared_variables(source: Any) -> int:
    """When PySAT encodes a CNF inside an expression, it overwrites `nv` with a name of its own."""
    if source.nv == getattr(source, "name", None):
        return 0
    return whole_number("nv", source.nv, 0, bounds.VARIABLES)


class _Comments(io.StringIO):
    name = "the formula's comments"


def read_comments(source: Any, limits: Limits) -> Directives:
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
