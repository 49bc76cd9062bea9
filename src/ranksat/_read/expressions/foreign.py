"""One node of PySAT's or SymPy's expressions. Neither is imported: who holds one has loaded it."""

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._runtime.errors import InputError
from ..._runtime.limits import Limits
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


class Foreign:
    """Describes the nodes of one expression, and sees to it that no two variables get one name."""

    def __init__(self) -> None:
        self._owners: dict[str, object] = {}
        self._in_clauses = 0  # the largest variable of a PySAT CNF
        self._numbered: dict[int, object] = {}  # PySAT's atoms, by the numbers that it gave them

    def describe(self, source: Any) -> Node:
        if isinstance(source, Node):
            return source
        if isinstance(source, bool):
            return Node(Kind.AND if source else Kind.OR)
        node = None
        if is_foreign(source):
            node = self._pysat(source) if is_pysat(source, "Formula") else self._sympy(source)
        if node is None:
            raise InputError(
                f"an object of type {type(source).__name__} is not understood as a Boolean "
                "expression; build one from ranksat.Variable"
            )
        return node

    def finish(self) -> None:
        """In a CNF, a number may stand for an atom that PySAT has numbered, or for itself."""
        for number, atom in self._numbered.items():
            if number <= self._in_clauses:
                raise InputError(
                    f"{number} is a variable of a CNF, and also PySAT's number for the atom "
                    f"{atom!r:.40}; state both parts with atoms"
                )

    def _variable(self, name: str, owner: object) -> Node:
        if self._owners.setdefault(name, owner) != owner:
            raise InputError(f"two different variables are named {name!r:.40}; rename one")
        return Node(Kind.VARIABLE, detail=name)

    def _sympy(self, source: Any) -> Node | None:
        if source.is_Symbol:
            suffix = f"_{source.dummy_index}" if source.is_Dummy else ""
            return self._variable(source.name + suffix, source)
        kind = type(source)
        if kind.__module__ != "sympy.logic.boolalg":
            return None
        if kind.__name__ in _SYMPY_NEGATIONS:
            return Node(Kind.NOT, [Node(_SYMPY_NEGATIONS[kind.__name__], source.args)])
        known = _SYMPY_KINDS.get(kind.__name__)
        return Node(known, source.args) if known else None

    def _pysat(self, source: Any) -> Node | None:
        if is_pysat(source, "Atom"):
            return self._atom(source)
        if is_pysat(source, "Neg"):
            return Node(Kind.NOT, [source.subformula])
        if is_pysat(source, "Implies"):
            return Node(Kind.IMPLIES, [source.left, source.right])
        if is_pysat(source, "ITE"):
            return Node(Kind.CHOICE, [source.cond, source.cons1, source.cons2])
        if is_pysat(source, "CNF"):
            return self._cnf(source)
        kinds = (kind for name, kind in _PYSAT_KINDS.items() if is_pysat(source, name))
        return next((Node(kind, source.subformulas) for kind in kinds), None)

    def _atom(self, atom: Any) -> Node:
        if isinstance(atom.object, bool):
            return self.describe(atom.object)
        if atom.name and type(atom.object) is not int:
            self._numbered[atom.name] = atom.object
        return self._variable(str(atom.object), atom.object)

    def _cnf(self, source: Any) -> Node:
        """Its variable 3 is the same as `Atom(3)`."""
        parts = parts_of(source, Limits())
        if parts.directives.first_line:
            raise InputError("a CNF inside an expression cannot have weights or a projection")
        self._in_clauses = max(self._in_clauses, parts.variables)
        literals: dict[int, Node] = {}
        for each in range(1, parts.variables + 1):
            literals[each] = self._variable(str(each), each)
            literals[-each] = Node(Kind.NOT, [literals[each]])
        operands = [Node(Kind.OR, [True, *literals.values()])]  # unused variables count too
        operands += (Node(Kind.OR, [literals[one] for one in clause]) for clause in parts.clauses)
        for terms, bound in parts.at_mosts:
            detail = Range(tuple(coefficient for coefficient, _ in terms), None, bound)
            operands.append(Node(Kind.SUM, [literals[one] for _, one in terms], detail))
        return Node(Kind.AND, operands)
