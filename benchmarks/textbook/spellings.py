"""The ways to put a problem to ranksat, and what the plain program answers to each.

stated        OPB, or CNF with `x` and `k` lines
clauses       plain clauses, without helper variables
shuffled      as stated, with variables renamed, signs flipped, and lines and literals reordered
expressions   built in Python
weighted      as stated, with a chance for each variable
maxsat        as stated, with a cost for each variable
"""

import json
import math
import operator
import time
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, product
from random import Random
from typing import Any, NamedTuple

from .family import Family
from .formats import File, for_counting, for_maxsat
from .problem import Linear, Problem
from .semiring import Semiring

RELATIONS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}


class Answer(NamedTuple):
    value: Decimal  # which, unlike an int, is read and printed at any length
    seconds: float


def question_of(spelling: str) -> str:
    """Spellings of one question have the same answer."""
    return spelling if spelling in ("weighted", "maxsat") else "count"


def agree(spelling: str, found: Decimal, expected: Decimal) -> bool:
    if spelling == "weighted":
        return abs(found - expected) <= expected.scaleb(-9)
    return found == expected


class Instance:
    """A family's problem of one size, with chances and costs for its variables."""

    def __init__(self, family: Family, size: int) -> None:
        self.problem, self.plain = family.generate(size)
        rng, variables = Random(size), self.problem.shown or range(1, self.problem.variables + 1)
        self.chances = {v: Decimal(rng.randint(30, 70)) / 100 for v in variables}
        self.costs = {v: rng.choice(family.costs) for v in variables}

    def spelt(self, spelling: str) -> File:
        match spelling:
            case "stated":
                return for_counting(self.problem)
            case "clauses":
                return for_counting(as_clauses(self.problem))
            case "shuffled":
                return for_counting(shuffled(self.problem, Random(0)))
            case "expressions":
                return File("json", json.dumps(vars(self.problem)))
            case "weighted":
                return for_counting(self.problem, self.chances)
            case "maxsat":  # a gain is a cost of the opposite literal
                costs = {v if cost > 0 else -v: abs(cost) for v, cost in self.costs.items()}
                return for_maxsat(self.problem, costs)
        raise ValueError(f"no such spelling: {spelling}")

    def answer(self, question: str) -> Answer:
        if question == "count":
            return self._run(Semiring())
        if question == "maxsat":
            cost, seconds = self._run(Semiring(math.inf, 0, _lesser, operator.add, self.costs))
            return Answer(cost - sum(gain for gain in self.costs.values() if gain < 0), seconds)
        # The programs weigh only true variables, so they get odds: in floats, where those fit.
        odds = {v: chance / (1 - chance) for v, chance in self.chances.items()}
        total, seconds = self._run(Semiring(0.0, 1.0, weights={v: float(odds[v]) for v in odds}))
        if not (total.is_finite() and total > 1e-200):
            total, seconds = self._run(Semiring(Decimal(0), Decimal(1), weights=odds))
        return Answer(total * math.prod(1 - chance for chance in self.chances.values()), seconds)

    def _run(self, ring: Semiring) -> Answer:
        start = time.perf_counter()
        value = self.plain(ring)
        seconds = time.perf_counter() - start
        return Answer(Decimal(value), seconds)


def _lesser(a: float, b: float) -> float:
    return a if a < b else b  # faster than `min`


def as_clauses(problem: Problem) -> Problem:
    clauses = list(problem.clauses)
    for linear in problem.linears:
        clauses += _linear_clauses(linear)
    for parity in problem.parities:
        clauses += (clause for values, clause in _assignments(parity) if sum(values) % 2 == 0)
    return replace(problem, clauses=clauses, linears=[], parities=[])


def _linear_clauses(linear: Linear) -> Iterator[list[int]]:
    literals, sizes = map(list, zip(*linear.terms, strict=True))
    if linear.bound == 1 and linear.relation != ">=" and set(sizes) == {1}:
        yield from ([-a, -b] for a, b in combinations(literals, 2))
        if linear.relation == "=":
            yield literals
        return
    for values, clause in _assignments(literals):
        if not RELATIONS[linear.relation](sum(map(operator.mul, sizes, values)), linear.bound):
            yield clause


def _assignments(literals: list[int]) -> Iterator[tuple[tuple[int, ...], list[int]]]:
    """Each way to give the literals values, with the clause that forbids it."""
    for values in product((0, 1), repeat=len(literals)):
        pairs = zip(literals, values, strict=True)
        yield values, [-literal if value else literal for literal, value in pairs]


def shuffled(problem: Problem, rng: Random) -> Problem:
    def mixed(items: list[Any]) -> list[Any]:
        return rng.sample(items, len(items))

    names = mixed([rng.choice((v, -v)) for v in range(1, problem.variables + 1)])
    new = {sign * v: sign * name for v, name in enumerate(names, 1) for sign in (1, -1)}

    def renamed(lines: list[list[int]]) -> list[list[int]]:
        return mixed([mixed([new[literal] for literal in line]) for line in lines])

    linears = [
        Linear(mixed([(new[literal], size) for literal, size in terms]), relation, bound)
        for terms, relation, bound in mixed(problem.linears)
    ]
    shown = problem.shown and sorted(abs(new[v]) for v in problem.shown)
    clauses, parities = renamed(problem.clauses), renamed(problem.parities)
    return Problem(problem.variables, clauses, linears, parities, shown)
