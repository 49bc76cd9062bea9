"""Expressions as clauses and constraints, with helper variables only for what is nested."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain

from ..._model.conjunction import Conjunction
from ..._model.constraints import Term
from ..._model.gates import FALSE
from ..._runtime.limits import Limits
from ..._runtime.watching import popped, watched
from .kinds import Flat, Kind, Range

_DUALS = {Kind.AND: Kind.OR, Kind.OR: Kind.AND}  # by De Morgan's laws


class Translation:
    """A part of an expression is a signed number: its node's position from 1, or the negation."""

    def __init__(
        self,
        nodes: Sequence[Flat],
        roots: Sequence[int],
        literal_of_name: Mapping[str, int],
        conjunction: Conjunction,
        limits: Limits,
    ) -> None:
        self._conjunction = conjunction
        self._limits = limits
        self._nodes = nodes
        self._kinds: dict[int, Kind] = {}  # of each part
        self._operands: dict[int, list[int]] = {}  # of each node that is no variable or negation
        self._literals: dict[int, int] = {}  # of the parts that have one so far
        parts: list[int] = []
        for number, (kind, operands, detail) in enumerate(watched(nodes, limits), 1):
            if kind is Kind.NOT:
                parts.append(-parts[operands[0]])
                continue
            parts.append(number)
            self._kinds[number], self._kinds[-number] = kind, _DUALS.get(kind, kind)
            if isinstance(detail, str):
                self._set_literal(number, literal_of_name[detail])
            else:
                self._operands[number] = [parts[index] for index in operands]
        self.roots = [parts[root] for root in roots]
        used = chain.from_iterable(watched(self._operands.values(), limits))
        self._uses = Counter(map(abs, chain(used, self.roots)))

    def require(self, root: int) -> None:
        """Add what says that the part is true."""
        pending = [(root, FALSE)]  # each part must be true, unless its guard is
        seen: set[int] = set()
        for part, guard in popped(pending, self._limits):
            if guard == FALSE:
                if part in seen:
                    continue
                seen.add(part)
            kind = self._kinds[part]
            if guard != FALSE and not self._is_unshared(part):
                self._conjunction.add_clause([self._literal(part), guard])
            elif kind is Kind.AND:
                pending += ((each, guard) for each in reversed(self._signed_operands(part)))
            elif kind is Kind.OR and guard == FALSE and (rule := self._as_rule(part)):
                pending.append(rule)
            elif kind is Kind.XOR and guard == FALSE:
                self._conjunction.add_parity(self._inputs(abs(part)), is_odd=part > 0)
            elif kind is Kind.SUM and (bounds := self._bounds(part)):
                self._conjunction.add_linear(self._terms(abs(part)), *bounds, guard)
            else:
                self._conjunction.add_clause([*self.clause(part), guard])

    def clause(self, part: int) -> list[int]:
        """Literals of which one is true exactly when the part is."""
        if self._kinds[part] is not Kind.OR or part in self._literals:
            return [self._literal(part)]
        return self._inputs(part)

    def _signed_operands(self, part: int) -> list[int]:
        """They go with `_kinds`. To negate a parity, it is enough to negate one operand."""
        operands = self._operands[abs(part)]
        if part > 0:
            return operands
        if self._kinds[part] is Kind.XOR:
            return [-operands[0], *operands[1:]]
        return [-operand for operand in operands]

    def _is_unshared(self, part: int) -> bool:
        """Is it built from other parts, and used only once? Then it may need no helper."""
        return self._uses[abs(part)] == 1 and bool(self._operands.get(abs(part)))

    def _chain(self, part: int) -> list[int]:
        """The operands, with those of the same kind opened: a | (b | c) has three."""
        kind = self._kinds[part]
        operands = self._signed_operands(part)
        if kind is Kind.SUM or kind not in map(self._kinds.__getitem__, operands):
            return operands
        pending, operands = operands[::-1], []
        for each in popped(pending, self._limits):
            if self._kinds[each] is kind and self._is_unshared(each):
                pending += reversed(self._signed_operands(each))
            else:
                operands.append(each)
        return operands

    def _as_rule(self, disjunction: int) -> tuple[int, int] | None:
        """For the like of `a.implies(b & c)`: the consequence, and the literal that excuses it."""
        operands = self._chain(disjunction)
        if len(operands) == 2:
            for excuse, consequence in (operands, operands[::-1]):
                if self._kinds[consequence] in (Kind.AND, Kind.SUM):
                    return consequence, self._literal(excuse)
        return None

    def _bounds(self, part: int) -> tuple[int | None, int | None] | None:
        """The range of a sum that makes the part true, if that is one range."""
        _, least, most = self._range(abs(part))
        if part > 0:
            return least, most
        if most is None and least is not None:
            return None, least - 1
        if least is None and most is not None:
            return most + 1, None
        return None

    def _range(self, number: int) -> Range:
        _, _, detail = self._nodes[number - 1]
        assert isinstance(detail, Range)
        return detail

    def _inputs(self, part: int) -> list[int]:
        self._limits.check()
        known = self._literals.get
        return [known(each) or self._literal(each) for each in self._chain(part)]

    def _terms(self, number: int) -> list[Term]:
        return list(zip(self._range(number).coefficients, self._inputs(number), strict=True))

    def _literal(self, part: int) -> int:
        """A literal that is true exactly when the part is. Operands get theirs first."""
        pending = [(abs(part), False)]
        while pending:
            number, is_ready = pending.pop()
            if is_ready:
                self._set_literal(number, self._gate(number))
            elif number not in self._literals:
                self._limits.check()
                pending.append((number, True))
                pending += ((abs(each), False) for each in reversed(self._chain(number)))
        return self._literals[part]

    def _set_literal(self, number: int, literal: int) -> None:
        self._literals[number], self._literals[-number] = literal, -literal

    def _gate(self, number: int) -> int:
        conjunction = self._conjunction
        match self._kinds[number]:
            case Kind.AND:
                return conjunction.all_of(self._inputs(number))
            case Kind.OR:
                return conjunction.any_of(self._inputs(number))
            case Kind.XOR:
                return conjunction.odd_of(self._inputs(number))
        _, least, most = self._range(number)
        return conjunction.in_range(self._terms(number), least, most)
