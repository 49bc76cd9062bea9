"""Resolving variables away: those that others determine, and hidden ones.

Each model of the rest extends to a determined variable in at most one way, so resolving it away
keeps the count (Lagniez, Lonca and Marquis). A gate whose output nothing uses leaves no clause at
all. For a hidden variable, resolution keeps exactly the assignments that it extends.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterable
from functools import cache

from .. import _core
from .._model.problem import unpacked
from .._runtime.limits import Limits

Clause = frozenset[int]

_MOST_PAIRS = 400  # of clauses to resolve for one variable
_WORK_PER_PAIR = 300
_MOST_INPUTS = 12  # of a gate that is recognised by its truth table


def eliminate(
    clauses: _core.Clauses,
    blocked: Container[int],
    spare: Container[int],
    hidden: frozenset[int],
    limits: Limits,
) -> tuple[_core.Clauses, list[int]]:
    """The clauses after elimination, and the variables that went. The formula never grows.

    A variable that is neither blocked nor known to be spare goes if its own clauses define it.
    """
    formula = _Occurrences(clauses.variables, map(frozenset, unpacked(clauses)))
    candidates = [each for each in range(1, clauses.variables + 1) if each not in blocked]
    queue = deque(sorted(candidates, key=formula.pairs))
    waiting, defined = set(queue), []
    while queue:
        variable = queue.popleft()
        waiting.remove(variable)
        limits.check()
        limits.spend(_WORK_PER_PAIR * (min(formula.pairs(variable), _MOST_PAIRS) + 20))
        if variable in hidden:
            formula.drop_blocked(variable)
        resolvents = formula.resolvents(variable)
        if resolvents is None or not (variable in spare or formula.defines(variable, hidden)):
            continue
        defined.append(variable)
        for other in sorted(formula.replace(variable, resolvents) - waiting):
            if other not in blocked:
                waiting.add(other)
                queue.append(other)
    return _core.Clauses(clauses.variables, [sorted(each) for each in formula.clauses]), defined


class _Occurrences:
    def __init__(self, variables: int, clauses: Iterable[Clause]) -> None:
        self.clauses: dict[Clause, None] = {}
        # Indexed by literal: a negative index counts from the end.
        self.holding: list[set[Clause]] = [set() for _ in range(2 * variables + 1)]
        for clause in clauses:
            self._add(clause)

    def _add(self, clause: Clause) -> None:
        self.clauses[clause] = None
        for literal in clause:
            self.holding[literal].add(clause)

    def _remove(self, clause: Clause) -> None:
        del self.clauses[clause]
        for literal in clause:
            self.holding[literal].remove(clause)

    def drop_blocked(self, hidden: int) -> None:
        """Drop each clause that flipping the hidden variable can satisfy without harm to others."""
        for literal in (hidden, -hidden) if self.pairs(hidden) <= _MOST_PAIRS else ():
            for clause in list(self.holding[literal]):
                opposite = {-each for each in clause if each != literal}
                if not any(map(opposite.isdisjoint, self.holding[-literal])):
                    self._remove(clause)

    def pairs(self, variable: int) -> int:
        return len(self.holding[variable]) * len(self.holding[-variable])

    def replace(self, variable: int, resolvents: Iterable[Clause]) -> set[int]:
        """Swap the variable's clauses for the resolvents, and return its former neighbours."""
        touched: set[int] = set()
        for clause in self.holding[variable] | self.holding[-variable]:
            self._remove(clause)
            touched.update(map(abs, clause))
        for clause in resolvents:
            self._add(clause)
        return touched - {variable}

    def defines(self, variable: int, hidden: frozenset[int]) -> bool:
        """Do its clauses without a hidden variable make it a function of the others?"""
        own = self.holding[variable] | self.holding[-variable]
        usable = (clause for clause in own if not hidden or hidden.isdisjoint(map(abs, clause)))
        return _cannot_all_hold([clause - {variable, -variable} for clause in usable])

    def resolvents(self, variable: int) -> list[Clause] | None:
        """What replaces the variable's clauses, if they are no more."""
        pairs = self.pairs(variable)
        if pairs > _MOST_PAIRS or not (self.holding[variable] or self.holding[-variable]):
            return None
        positive = [clause - {variable} for clause in self.holding[variable]]
        negative = [clause - {-variable} for clause in self.holding[-variable]]
        room, found = len(positive) + len(negative), set[Clause]()
        for one in positive:
            opposite = {-literal for literal in one}
            found.update(one | other for other in negative if opposite.isdisjoint(other))
            if len(found) > 3 * room:
                return None
        kept: list[Clause] = []
        for clause in sorted(found, key=len):
            if clause not in self.clauses and not any(shorter <= clause for shorter in kept):
                kept.append(clause)
        return kept if len(kept) <= room else None


def _cannot_all_hold(remainders: list[Clause]) -> bool:
    """If the clauses without the variable cannot all hold, one of them always forces it."""
    false = {-literal for clause in remainders if len(clause) == 1 for literal in clause}
    rest = [clause - false for clause in remainders if not any(-one in false for one in clause)]
    if any(-literal in false for literal in false) or not all(rest):
        return True  # an AND or OR gate, of any size
    literals = {literal for clause in rest for literal in clause}
    rest = [clause for clause in rest if all(-literal in literals for literal in clause)]
    inputs = {abs(literal) for clause in rest for literal in clause}
    if not rest or len(inputs) > _MOST_INPUTS:
        return False
    everything = (1 << (1 << len(inputs))) - 1
    table = dict(zip(inputs, _columns(len(inputs)), strict=True))
    models = everything
    for clause in rest:
        satisfied = 0
        for literal in clause:
            satisfied |= table[literal] if literal > 0 else everything ^ table[-literal]
        models &= satisfied
    return not models


@cache
def _columns(inputs: int) -> list[int]:
    """The truth table of each input, as the bits of an integer."""
    everything = (1 << (1 << inputs)) - 1
    return [everything // ((1 << (1 << index)) + 1) for index in range(inputs)]
