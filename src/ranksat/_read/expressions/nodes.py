"""Expressions as users hold them. Nothing here recurses, so depth is no limit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any, NoReturn, cast

from ..._runtime.errors import InputError
from ..._runtime.limits import Limits
from ..._runtime.watching import NO_LIMITS, popped
from .foreign import ForeignName, Node, describe, is_foreign, owners_of
from .kinds import Detail, Flat, Kind, Range

_LONGEST_REPR = 2_000  # shared parts are written out each time, which could take for ever
_OPERATORS = {Kind.AND: " & ", Kind.OR: " | ", Kind.XOR: " ^ "}


class Expression:
    """A Boolean function of named variables. It never changes, and is equal to one built alike."""

    __slots__ = ("_detail", "_hash", "_kind", "_operands")

    def __init__(
        self, kind: Kind, operands: Iterable[Expression] = (), detail: Detail = None
    ) -> None:
        self._kind, self._operands, self._detail = kind, tuple(operands), detail
        self._hash: int = hash((kind, detail, *[each._hash for each in self._operands]))

    def __and__(self, other: object) -> Expression:
        return _joined(Kind.AND, self, other)

    def __rand__(self, other: object) -> Expression:
        return _joined(Kind.AND, other, self)

    def __or__(self, other: object) -> Expression:
        return _joined(Kind.OR, self, other)

    def __ror__(self, other: object) -> Expression:
        return _joined(Kind.OR, other, self)

    def __xor__(self, other: object) -> Expression:
        return _joined(Kind.XOR, self, other)

    def __rxor__(self, other: object) -> Expression:
        return _joined(Kind.XOR, other, self)

    def __invert__(self) -> Expression:
        return self._operands[0] if self._kind is Kind.NOT else Expression(Kind.NOT, [self])

    def implies(self, other: object) -> Expression:
        return Expression(Kind.OR, as_expressions([~self, other]))

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no truth value; use & | ~ in place of and, or, not")

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Expression):
            return NotImplemented
        pairs = [(self, other)]
        seen: set[tuple[int, int]] = set()
        while pairs:
            left, right = pairs.pop()
            if left is right or (id(left), id(right)) in seen:
                continue
            seen.add((id(left), id(right)))
            if _outline(left) != _outline(right) or _are_namesakes(left._detail, right._detail):
                return False
            pairs += zip(left._operands, right._operands, strict=True)
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (flattened([self])[0],)

    def __repr__(self) -> str:
        text = ""
        pending: list[Expression | str] = [self]
        while pending and len(text) < _LONGEST_REPR:
            item = pending.pop()
            if isinstance(item, str):
                text += item
            else:
                pending += reversed(_spelling(item))
        return text + "..." if pending else text


class Variable(Expression):
    """A Boolean variable. Equal names are one variable."""

    __slots__ = ()

    def __init__(self, name: str) -> None:
        if not isinstance(name, str) or not name:
            raise InputError(f"a variable's name must be a string with some text, not {name!r:.40}")
        super().__init__(Kind.VARIABLE, (), name if type(name) is ForeignName else str(name))

    @property
    def name(self) -> str:
        return str(self._detail)


def is_expression(source: object) -> bool:
    return isinstance(source, Expression) or is_foreign(source)


def as_expressions(sources: Iterable[object], limits: Limits = NO_LIMITS) -> list[Expression]:
    """Ours stay as they are. Other libraries' expressions, True and False are converted."""
    roots: list[Any] = list(sources)
    if all(map(isinstance, roots, repeat(Expression))):
        return roots
    described: dict[int, Node] = {}  # by identity; they keep their operands alive
    done: dict[int, Expression] = {}
    pending = roots[::-1]
    for source in popped(pending, limits):
        if isinstance(source, Expression):
            done[id(source)] = source
        elif id(source) not in described:
            described[id(source)] = node = describe(source, limits)
            pending += source, *node.operands
        elif id(source) not in done:
            kind, operands, detail = described[id(source)]
            done[id(source)] = _made(kind, [done[id(each)] for each in operands], detail)
    owners_of((node.detail for node in described.values()), {})
    return [done[id(root)] for root in roots]


def as_literal(source: object) -> tuple[str, int]:
    """The name and the sign of an expression that must be a variable, or its negation."""
    [literal] = as_expressions([source])
    variable = ~literal if literal._kind is Kind.NOT else literal
    if not isinstance(variable, Variable):
        raise InputError(f"{source!r:.40} is neither a variable nor the negation of one")
    return cast(str, variable._detail), 1 if variable is literal else -1


def flattened(
    roots: Sequence[Expression], limits: Limits = NO_LIMITS
) -> tuple[list[Flat], list[int]]:
    """Each node once, after its operands, which are given as positions. Also the roots' positions.

    Variables come in the order in which they first appear.
    """
    nodes: list[Flat] = []
    position: dict[int, int] = {}  # by identity
    whole = Expression(Kind.AND, roots)
    pending = [(whole, iter(roots))]  # each with the operands that are yet to be looked at
    for each, rest in popped(pending, limits):
        for operand in rest:
            if id(operand) not in position:
                pending += (each, rest), (operand, iter(operand._operands))
                break
        else:
            position[id(each)] = len(nodes)
            nodes.append((each._kind, [position[id(one)] for one in each._operands], each._detail))
    return nodes, list(nodes.pop()[1])


def _rebuilt(nodes: list[Flat]) -> Expression:
    made: list[Expression] = []
    for kind, operands, detail in nodes:
        made.append(_made(kind, [made[index] for index in operands], detail))
    return made[-1]


def _made(kind: Kind, operands: list[Expression], detail: Detail) -> Expression:
    match kind:
        case Kind.VARIABLE:
            assert isinstance(detail, str)
            return Variable(detail)
        case Kind.NOT:
            return ~operands[0]
        case Kind.IMPLIES:
            return ~operands[0] | operands[1]
        case Kind.EQUAL:
            return Expression(Kind.AND, [~(operands[0] ^ other) for other in operands[1:]])
        case Kind.CHOICE:
            condition, then, otherwise = operands
            return (~condition | then) & (condition | otherwise)
    return Expression(kind, operands, detail)


def _joined(kind: Kind, left: object, right: object) -> Expression:
    if isinstance(left, Expression) and isinstance(right, Expression):
        return Expression(kind, (left, right))
    if all(is_expression(each) or isinstance(each, bool) for each in (left, right)):
        return Expression(kind, as_expressions((left, right)))
    return NotImplemented  # type: ignore[no-any-return]


def _outline(node: Expression) -> tuple[object, ...]:
    return node._hash, node._kind, node._detail, len(node._operands)


def _are_namesakes(left: Detail, right: Detail) -> bool:
    return isinstance(left, ForeignName) and getattr(right, "owner", left.owner) != left.owner


def _spelling(node: Expression) -> list[Expression | str]:
    """How one node is written, with its operands yet to be spelt."""
    kind, operands, detail = node._kind, node._operands, node._detail
    if isinstance(detail, str):
        return [detail if detail.isidentifier() else f"Variable({detail!r})"]
    if kind is Kind.NOT:
        return ["~", *_bracketed(operands[0], None)]
    if _is_infix(node):
        return [*_bracketed(operands[0], kind), _OPERATORS[kind], *_bracketed(operands[1], kind)]
    opening, closing, suffixes = f"{kind.value}([", "])", [""] * len(operands)
    if isinstance(detail, Range):
        name = "at_most" if detail.least is None else "at_least"
        name = "exactly" if detail.least == detail.most else name
        opening = f"{name}({detail.most if detail.least is None else detail.least}, ["
        if any(coefficient != 1 for coefficient in detail.coefficients):
            opening, closing = opening[:-1] + "{", "})"
            suffixes = [f": {coefficient}" for coefficient in detail.coefficients]
    items: list[Expression | str] = []
    for operand, suffix in zip(operands, suffixes, strict=True):
        items += operand, suffix, ", "
    return [opening, *items[:-1], closing]


def _is_infix(node: Expression) -> bool:
    return node._kind in _OPERATORS and len(node._operands) == 2


def _bracketed(node: Expression, outer: Kind | None) -> list[Expression | str]:
    return ["(", node, ")"] if _is_infix(node) and node._kind is not outer else [node]
