"""One node of PySAT's or SymPy's expressions. Neither is imported: who holds one has loaded it."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..._runtime.errors import InputError
from ..._runtime.limits import Limits
from ..._runtime.watching import watched
from ..objects.pysat import is_pysat, parts_of
from .kinds import Detail, Kind, Range

_PYSAT_KINDS = {"And": Kind.AND, "Or": Kind.OR, "XOr": Kind.XOR, "Equals": Kind.EQUAL}
_SYMPY_KINDS = {
    "BooleanTrue": Kind.AND,
    "BooleanFalse": Kind.OR,
    "Not": Kind.NOT,
    "And": Kind.AND,
    "Or": Kind.OR,
    "Xor": Kind.XOR,
    "Implies": Kind.IMPLIES,
    "Equivalent": Kind.EQUAL,
    "ITE": Kind.CHOICE,
}  # SymPy itself rewrites Nand, Nor and Xnor, unless it is told not to evaluate them
_SYMPY_NEGATIONS = {"Nand": Kind.AND, "Nor": Kind.OR, "Xnor": Kind.XOR}


class Node(NamedTuple):
    """Its operands are foreign objects, or further nodes."""

    kind: Kind
    operands: Sequence[Any] = ()
    detail: Detail = None


def is_foreign(source: object) -> bool:
    boolean = getattr(sys.modules.get("sympy.logic.boolalg"), "Boolean", ())
    return isinstance(source, boolean) or is_pysat(source, "Formula")


class ForeignName(str):
    """It remembers what it stands for, so that two variables never become one."""

    owner: object
    number: int  # that PySAT has given an atom that is no integer, or else 0
    is_in_clauses: bool


def owners_of(names: Iterable[object], known: Mapping[str, object]) -> dict[str, object]:
    """The known ones, and those of the foreign names, each of which must have only one."""
    owners = dict(known)
    numbered, in_clauses = {}, set()
    for name in names:
        if not isinstance(name, ForeignName):
            continue
        if owners.setdefault(str(name), name.owner) != name.owner:
            raise InputError(f"two different variables are named {name!r:.40}; rename one")
        if name.is_in_clauses:
            in_clauses.add(int(name))
        numbered[name.number] = name.owner
    if both := in_clauses.intersection(numbered):  # the number may stand for either
        raise InputError(
            f"{min(both)} is a variable of a CNF, and also PySAT's number for the atom "
            f"{numbered[min(both)]!r:.40}; state both parts with atoms"
        )
    return owners


def describe(source: Any, limits: Limits) -> Node:
    if isinstance(source, Node):
        return source
    if isinstance(source, bool):
        return Node(Kind.AND if source else Kind.OR)
    node = None
    if is_foreign(source):
        node = _pysat(source, limits) if is_pysat(source, "Formula") else _sympy(source)
    if node is None:
        raise InputError(
            f"an object of type {type(source).__name__} is not understood as a Boolean "
            "expression; build one from ranksat.Variable"
        )
    return node


def _sympy(source: Any) -> Node | None:
    if source.is_Symbol:
        suffix = f"_{source.dummy_index}" if source.is_Dummy else ""
        return _variable(source.name + suffix, source)
    kind = type(source)
    if kind.__module__ != "sympy.logic.boolalg":
        return None
    if kind.__name__ in _SYMPY_NEGATIONS:
        return Node(Kind.NOT, [Node(_SYMPY_NEGATIONS[kind.__name__], source.args)])
    known = _SYMPY_KINDS.get(kind.__name__)
    return Node(known, source.args) if known else None


def _pysat(source: Any, limits: Limits) -> Node | None:
    if is_pysat(source, "Atom"):
        return _atom(source)
    if is_pysat(source, "Neg"):
        return Node(Kind.NOT, [source.subformula])
    if is_pysat(source, "Implies"):
        return Node(Kind.IMPLIES, [source.left, source.right])
    if is_pysat(source, "ITE"):
        return Node(Kind.CHOICE, [source.cond, source.cons1, source.cons2])
    if is_pysat(source, "CNF"):
        return _cnf(source, limits)
    kinds = (kind for name, kind in _PYSAT_KINDS.items() if is_pysat(source, name))
    return next((Node(kind, source.subformulas) for kind in kinds), None)


def _atom(atom: Any) -> Node:
    if isinstance(atom.object, bool):
        return Node(Kind.AND if atom.object else Kind.OR)
    number = 0 if type(atom.object) is int else atom.name or 0
    return _variable(str(atom.object), atom.object, number)


def _cnf(source: Any, limits: Limits) -> Node:
    """Its variable 3 is the same as `Atom(3)`."""
    parts = parts_of(source, limits)
    if parts.directives.first_line:
        raise InputError("a CNF inside an expression cannot have weights or a projection")
    literals: dict[int, Node] = {}
    for each in watched(range(1, parts.variables + 1), limits):
        literals[each] = _variable(str(each), each, is_in_clauses=True)
        literals[-each] = Node(Kind.NOT, [literals[each]])
    operands = [Node(Kind.OR, [True, *literals.values()])]  # unused variables count too
    for clause in watched(parts.clauses, limits):
        operands.append(Node(Kind.OR, [literals[one] for one in clause]))
    for terms, bound in parts.at_mosts:
        detail = Range(tuple(coefficient for coefficient, _ in terms), None, bound)
        operands.append(Node(Kind.SUM, [literals[one] for _, one in terms], detail))
    return Node(Kind.AND, operands)


def _variable(text: str, owner: object, number: int = 0, is_in_clauses: bool = False) -> Node:
    name = ForeignName(text)
    name.owner, name.number, name.is_in_clauses = owner, number, is_in_clauses
    return Node(Kind.VARIABLE, detail=name)
