"""The rules across a feature tree, as one expression."""

from collections.abc import Sequence

from ..._model.conjunction import Conjunction
from ..._runtime.limits import Limits
from ..expressions.foreign import Node
from ..expressions.kinds import Detail, Kind, Range
from ..expressions.translation import Translation


class Rules:
    """A *part* of a rule is the index of its node. Equal parts share one."""

    def __init__(self) -> None:
        self._nodes: dict[Node, int] = {}
        self._required: list[int] = []
        self._parts: dict[int, int] = {}  # of each literal

    def literal(self, literal: int) -> int:
        if literal not in self._parts:
            self._parts[literal] = (
                self._node(Kind.VARIABLE, (), str(literal))
                if literal > 0
                else self.negation(self.literal(-literal))
            )
        return self._parts[literal]

    def negation(self, part: int) -> int:
        return self._node(Kind.NOT, (part,))

    def all_of(self, parts: Sequence[int]) -> int:
        return parts[0] if len(parts) == 1 else self._node(Kind.AND, parts)

    def any_of(self, parts: Sequence[int]) -> int:
        return parts[0] if len(parts) == 1 else self._node(Kind.OR, parts)

    def implication(self, premise: int, consequence: int) -> int:
        return self.any_of([self.negation(premise), consequence])

    def equivalence(self, one: int, other: int) -> int:
        return self.all_of([self.implication(one, other), self.implication(other, one)])

    def at_most_one(self, parts: Sequence[int]) -> int:
        return self._node(Kind.SUM, parts, Range((1,) * len(parts), None, 1))

    def require(self, part: int) -> None:
        self._required.append(part)

    def add_to(self, conjunction: Conjunction, limits: Limits) -> None:
        literals = {str(literal): literal for literal in self._parts}
        translation = Translation(list(self._nodes), self._required, literals, conjunction, limits)
        for root in translation.roots:
            translation.require(root)

    def _node(self, kind: Kind, operands: Sequence[int], detail: Detail = None) -> int:
        return self._nodes.setdefault(Node(kind, tuple(operands), detail), len(self._nodes))
