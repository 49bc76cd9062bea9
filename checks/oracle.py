"""Answers by enumeration, and random formulas to ask about. Nothing here uses ranksat."""

import math
import random
from fractions import Fraction
from functools import cache


@cache
def _false_rows(variables, index):
    return ((1 << (1 << variables)) - 1) // ((1 << (1 << index)) + 1)


def _truth_table(variables, clauses):
    """As the bits of an integer."""
    everything = (1 << (1 << variables)) - 1
    table = {}
    for index in range(variables):
        table[-index - 1] = _false_rows(variables, index)
        table[index + 1] = everything ^ table[-index - 1]
    alive = everything
    for clause in clauses:
        satisfied = 0
        for literal in clause:
            satisfied |= table[literal]
        alive &= satisfied
    return alive


def count(variables, clauses):
    return _truth_table(variables, clauses).bit_count()


def models(variables, clauses):
    """Every model, as a list of literals."""
    alive = _truth_table(variables, clauses)
    return [
        [index + 1 if row >> index & 1 else -index - 1 for index in range(variables)]
        for row, bit in enumerate(reversed(f"{alive:b}"))
        if bit == "1"
    ]


def total_weight(found, weights):
    return sum(math.prod(weights.get(literal, 1) for literal in model) for model in found)


def cost(model, clauses, costs):
    """None if it falsifies a hard clause."""
    paid = [
        own for clause, own in zip(clauses, costs, strict=True) if set(model).isdisjoint(clause)
    ]
    return None if None in paid else sum(paid)


def optimum(variables, clauses, costs):
    """The least cost and the number of assignments that have it, or None."""
    hard = [clause for clause, cost in zip(clauses, costs, strict=True) if cost is None]
    paid = [cost(model, clauses, costs) for model in models(variables, hard)]
    return (min(paid), paid.count(min(paid))) if paid else None


def random_clauses(rng: random.Random, variables, pieces):
    """Plain clauses, mixed with what simplification looks for and what the paper assumes away."""

    def literals(count):
        return [rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(count)]

    clauses = []
    for _ in range(pieces if variables else 0):
        kind, (a, b, c) = rng.random(), literals(3)
        if kind < 0.06:
            clauses += [a, -b], [-a, b]
        elif kind < 0.18:
            inputs = literals(rng.randint(2, 4))
            clauses += [a, *(-each for each in inputs)], *([-a, each] for each in inputs)
        elif kind < 0.24:
            clauses += [a, b, c], [a, -b, -c], [-a, b, -c], [-a, -b, c]
        elif kind < 0.3 and clauses:
            clauses.append(rng.choice(clauses) + literals(rng.randint(0, 2)))
        else:
            clauses.append(literals(rng.choice((1, 2, 2, 3, 3, 3, 3, 3, 4, 5, 8))))
    if rng.random() < 0.02:
        clauses.append([])
    rng.shuffle(clauses)
    return clauses


def random_weights(rng: random.Random, variables, least=-3):
    weights = {}
    for variable in range(1, variables + 1):
        pair = [Fraction(rng.randint(least, 9), rng.choice((1, 3, 10, 10**30))) for _ in "+-"]
        if rng.random() < 0.6:
            weights[variable], weights[-variable] = pair[0], rng.choice(pair)
    return weights


def random_costs(rng: random.Random, count):
    most, hard = rng.choice((1, 9, 9, 2**63 // (count + 1))), rng.choice((0, 0.3, 0.7))
    return [None if rng.random() < hard else rng.randint(0, most) for _ in range(count)]


def random_joins(rng: random.Random, leaves):
    """A random tree, from bushy to a caterpillar, as a flat list of children."""
    roots, joins, stickiness = rng.sample(range(leaves), leaves), [], rng.random()
    while len(roots) > 1:
        first = roots.pop(-1 if rng.random() < stickiness else rng.randrange(len(roots)))
        joins += first, roots.pop(rng.randrange(len(roots)))
        roots.append(leaves + len(joins) // 2 - 1)
    return joins


def tree_text(variables, clauses, joins):
    pairs = zip(joins[::2], joins[1::2], strict=True)
    return f"p rd {variables} {clauses}\n" + "".join(f"{x + 1} {y + 1}\n" for x, y in pairs)
