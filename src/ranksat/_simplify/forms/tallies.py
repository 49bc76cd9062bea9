"""A form of MaxSAT for groups in which nearly every pair of true literals costs the same.

A penalty on the square of a sum makes such a group, and so does a cut of a dense graph. Its cost
depends only on how many are true. So a *tally*, which counts them in binary, replaces all the
pairs, and only those that cost something else are left to tie the variables together.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations

from ..._model.gates import Gates
from ..._model.problem import Problem, unpacked
from ..._model.reduction import Reduction
from ..._runtime.limits import Limits
from ..quadratic import Quadratic
from ..rules import Freedom, simplify
from .form import Form

_SMALLEST = 12  # of a group; a smaller one is no wider than its tally
_NEARLY_ALL = 2 / 3  # of a group, with which each member must be paired
_STRENGTHS = 3  # how many of the commonest costs are looked at
_WORTHWHILE = 1 / 3  # of the pairs, above which too many are left
_MOST_COST = 2**62  # of all clauses together
_WORK_PER_PAIR = 3_000
_PATIENCE = 0.3  # of the sweep


def with_tallies(problem: Problem, _: Freedom, __: int, limits: Limits) -> Reduction | None:
    """None if that would leave most of the pairs."""
    from ..._decompose.sweeping import sweep_order

    limits.spend(_WORK_PER_PAIR * len(problem.clauses))
    objective, others = _short_soft_clauses(problem.rewrite([], [], limits)[0], limits)
    couplings = objective.couplings()
    groups = list(_groups(couplings, limits))
    for group, cost in groups:
        limits.spend(_WORK_PER_PAIR * len(group) ** 2 // 2)
        for pair in combinations(group, 2):
            objective.add(-cost, pair)
    left = objective.couplings()
    if not groups or len(left) > _WORTHWHILE * len(couplings):
        return None

    line = sweep_order(others.clauses.followed_by(list(left)), _PATIENCE, 0, limits)
    place = {variable + 1: at for at, variable in enumerate(line)}
    gates = Gates(problem.variables)
    for group, cost in groups:
        limits.check()
        bits = _tally(sorted(group, key=lambda literal: place[abs(literal)]), gates)
        _charge_for_pairs(bits, cost, objective)

    soft = objective.as_clauses()
    costs = [*(others.costs or ()), *[None] * len(gates.clauses), *soft.costs]
    if sum(filter(None, costs)) >= _MOST_COST:
        return None
    clauses = gates.after(others.clauses).followed_by(soft.clauses)
    reduction = simplify(Problem(clauses, costs), limits)
    reduction.helpers = gates.variables - problem.variables
    reduction.cost += soft.constant
    return reduction


def _short_soft_clauses(problem: Problem, limits: Limits) -> tuple[Quadratic, Problem]:
    """Their cost, and all other clauses."""
    objective, others = Quadratic(), []
    priced = zip(unpacked(problem.clauses), problem.costs or (), strict=True)
    for index, (clause, cost) in enumerate(priced):
        limits.check_time()
        if cost is None or len(clause) > 2:
            others.append(index)
        else:
            objective.add(cost, [-literal for literal in clause])
    return objective, problem.select(others, limits)


def _groups(
    couplings: dict[tuple[int, ...], int], limits: Limits
) -> Iterator[tuple[set[int], int]]:
    """Each group of literals, with the cost of a pair of them. They are found greedily."""
    for strength, _ in Counter(map(abs, couplings.values())).most_common(_STRENGTHS):
        for cost in (strength, -strength):
            partners = _partners(couplings, cost)
            for literal in sorted(each for each in partners if each > 0):  # or mirrored
                while len(group := _group_of(literal, partners, limits)) >= _SMALLEST:
                    for member in group:
                        partners[member] -= group
                        partners[-member] -= {-each for each in group}
                    yield group, cost


def _partners(couplings: dict[tuple[int, ...], int], cost: int) -> dict[int, set[int]]:
    """For each literal, those whose product with it has this coefficient."""
    partners: dict[int, set[int]] = defaultdict(set)
    for (one, other), own in couplings.items():
        if abs(own) == abs(cost):
            partner = other if own == cost else -other
            for sign in (1, -1):
                partners[sign * one].add(sign * partner)
                partners[sign * partner].add(sign * one)
    return partners


def _group_of(literal: int, partners: dict[int, set[int]], limits: Limits) -> set[int]:
    """All that are paired with most of the partners that it shares with its closest one."""
    own = partners[literal]
    if len(own) < _NEARLY_ALL * _SMALLEST:
        return set()
    limits.spend(100 * len(own) ** 2)
    limits.check_time()
    seed = max((own & partners[each] for each in own), key=len)
    if len(seed) < _SMALLEST / 2:
        return set()
    votes = Counter(partner for member in seed for partner in partners[member])
    near = {each for each, count in votes.items() if count > _NEARLY_ALL * len(seed)}
    while sparse := {
        each for each in near if len(partners[each] & near) <= _NEARLY_ALL * len(near)
    }:
        near -= sparse  # so a group has pairs of its own, and is not found again
    return near


def _tally(literals: list[int], gates: Gates) -> list[int]:
    """How many are true, the lowest bit first. They are added one by one, in this order."""
    from ..encoding.parity import odd_of

    bits: list[int] = []
    for count, carry in enumerate(literals, 1):
        needs_new_bit = count.bit_length() > len(bits)
        for place, bit in enumerate(bits):
            bits[place] = odd_of([bit, carry], gates)
            if needs_new_bit or place + 1 < len(bits):
                carry = gates.all_of([bit, carry])
        if needs_new_bit:
            bits.append(carry)
    return bits


def _charge_for_pairs(bits: list[int], cost: int, objective: Quadratic) -> None:
    """Each bit stands for so many literals, which pair among themselves and with the others."""
    for place, bit in enumerate(bits):
        objective.add(cost * 2**place * (2**place - 1) // 2, [bit])
    for (place, bit), (other_place, other) in combinations(enumerate(bits), 2):
        objective.add(cost * 2 ** (place + other_place), [bit, other])


def _price(problem: Problem) -> float:
    """Only if the soft clauses of two literals may be many for each variable."""
    soft, least = len(problem.clauses) * (1 - problem.hard_share), 8 * problem.variables
    is_dense = soft > least and problem.clauses.length_counts().get(2, 0) > least
    return max(_WORK_PER_PAIR * len(problem.clauses), 2**24) if is_dense else math.inf


FORM = Form("tallies", with_tallies, _price, supersedes=False)
