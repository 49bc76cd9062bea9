"""The models of a network that subtracts, by their ranks. Each has as many ranks as it weighs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

from ... import _core
from ..._model.problem import unpacked
from ..._runtime.limits import Limits
from . import primes
from .contraction import Contractor, ExactSum
from .network import Layout

_BYTES_PER_ENTRY = 80  # for each prime: eight in the tables, and at worst the rest on the way down
_WORK_PER_TERM = 20  # on the way down, for each prime
_FIXING_PASSES = 4  # what fixing a variable costs, with the new plans and tables
_WORTH_FIXING = 0.8  # of the terms, below which it must leave them on average


def unranked(
    layout: Layout,
    weights: Sequence[int],
    total: int,
    ranks: Mapping[int, int],
    threads: int,
    limits: Limits,
) -> Iterator[tuple[int, list[int]]]:
    """Each key of the ranks, with the codes of its model's literals.

    Variables are first fixed from the top, until the tables for all primes fit in memory, and while
    that turns many switches off. This does not depend on the ranks, so each keeps its model.
    """
    own = [each + 1 for each in reversed(layout.order) if each < layout.network.own_variables]
    pending = [(layout, 0, total, ranks)]
    while pending:
        layout, depth, total, ranks = pending.pop()
        if not ranks:
            continue
        whole = Contractor(layout._replace(sliced=0))
        moduli = primes.largest(primes.how_many(total.bit_length()))
        fits = _bytes_of(whole) * len(moduli) <= limits.memory
        if fits and not (own[depth:] and _is_worth_fixing(whole, own[depth], limits)):
            yield from _descend(whole, moduli, weights, total, ranks, threads, limits)
            continue
        if depth == len(own):
            raise MemoryError
        cases = (Contractor(_fixed(layout, sign * own[depth], limits)) for sign in (-1, 1))
        easier, harder = sorted(cases, key=lambda each: each.work)  # listing begins with the easier
        job = ExactSum(easier, weights, most_bits=total.bit_length())
        (part,) = job.run_everything(threads, limits)
        earlier = {key: rank for key, rank in ranks.items() if rank < part}
        later = {key: rank - part for key, rank in ranks.items() if rank >= part}
        pending.append((harder.layout, depth + 1, total - part, later))
        pending.append((easier.layout, depth + 1, part, earlier))


def _bytes_of(contractor: Contractor) -> float:
    try:
        return _BYTES_PER_ENTRY * contractor.plan.lasting_room
    except MemoryError:  # too wide even to plan
        return math.inf


def _is_worth_fixing(contractor: Contractor, variable: int, limits: Limits) -> bool:
    layout = contractor.layout
    own = layout.network.own_variables
    terms = contractor.plan.most_terms(own)
    if _WORK_PER_TERM * terms < _FIXING_PASSES * contractor.work:
        return False
    plans = (Contractor(_fixed(layout, one, limits)).plan for one in (variable, -variable))
    return sum(plan.most_terms(own) for plan in plans) / 2 < _WORTH_FIXING * terms


def _fixed(layout: Layout, literal: int, limits: Limits) -> Layout:
    """A switch that the literal turns off is fixed too, and so leaves the tables."""
    network = layout.network
    pairs = zip(unpacked(network.clauses), network.signs, strict=True)
    hard = (clause for clause, sign in pairs if not sign and len(clause) == 2)
    implied = {sum(clause) + literal for clause in hard if -literal in clause}
    fixed = [literal, *(each for each in implied if each < -network.own_variables)]
    clauses, kept = network.clauses.rewrite(fixed, [], limits.meter())
    signs = [*compress(network.signs, kept), *[0] * len(fixed)]
    clauses = clauses.followed_by([[each] for each in fixed])
    return layout._replace(network=network._replace(clauses=clauses, signs=signs))


def _descend(
    contractor: Contractor,
    moduli: Sequence[int],
    weights: Sequence[int],
    total: int,
    ranks: Mapping[int, int],
    threads: int,
    limits: Limits,
) -> Iterator[tuple[int, list[int]]]:
    network, product = contractor.layout.network, math.prod(moduli)
    core, listed = _core.Unranking(contractor.plan, network.own_variables), network.weights(weights)
    for prime in moduli:
        inverse = pow(product // prime, -1, prime)
        core.add_prime(prime, inverse, [each % prime for each in listed], threads, limits.meter())
    totals = [total % prime for prime in moduli]
    halving = [pow(2, -network.halved, prime) for prime in moduli]
    for key, rank in ranks.items():
        limits.check()
        yield key, core.model([rank % prime for prime in moduli], totals, halving, limits.meter())
