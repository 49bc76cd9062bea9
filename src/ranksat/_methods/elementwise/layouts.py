"""The search for a network and an order whose tables have few entries in all."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

from ... import _core
from ..._decompose.elimination import Edges, mass_of
from ..._model.problem import unpacked
from ..._model.tree import Tree
from ..._runtime.limits import Limits
from .network import Layout, Network

WIDEST = 39  # bits of a table's index; even in slices, more would take days

_NOISES = (0.0, 1.0, 4.0, 0.3)  # of successive orders for one network
_HOPELESS = WIDEST + 6  # bits that no better order will bring within reach
_PATIENCE, _CLEAR_GAIN = 6, 0.4  # tries, and bits
_OUT_OF_THE_RACE = 4  # a network whose tables are this many bits larger than the best's
_CACHE_BITS = 16  # a table of this size stays in the processor's cache
_CACHE_OVERHEAD = 1.15  # of repeated work that one more slice for the cache's sake may bring
_ENTRIES_PER_STEP = 2**11  # as costly as the step itself
_NEGLIGIBLE = 7  # bits fewer than the largest table
_MOST_SLICED = 16
_WORK_PER_VARIABLE = 600  # what Python spends around each order


class Candidate:
    """A network with the best order that is known for it."""

    def __init__(self, network: Network, handicap: float) -> None:
        self.network = network
        self.bags: list[list[int]] = []
        self.mass = math.inf  # log2 of the entries
        self._handicap = handicap  # bits that it must save over a network without one
        self._tries = 0
        self._fruitless = 0  # tries since the last clear gain

    @property
    def score(self) -> float:
        return self.mass + self._handicap

    @property
    def is_settled(self) -> bool:
        """Has it long stopped improving?"""
        return self._fruitless >= _PATIENCE

    def try_an_order(self, seed: int, limits: Limits) -> None:
        clauses, noise = self.network.clauses, _NOISES[self._tries % len(_NOISES)]
        most_entries = 2 ** min(self.mass, _HOPELESS)
        bags = _core.eliminate_within(
            clauses, noise, seed + self._tries, most_entries, limits.meter()
        )
        self._tries += 1
        self._fruitless += 1
        if bags:
            limits.spend(_WORK_PER_VARIABLE * clauses.variables)
            mass = mass_of(bags)
            if mass < self.mass - _CLEAR_GAIN:
                self._fruitless = 0
            if mass < self.mass:
                self.bags, self.mass = bags, mass

    def follow(self, tree: Tree, limits: Limits) -> None:
        """Take the order from a tree of the same clauses."""
        clauses = self.network.clauses
        edges = _core.primal_edges(clauses, WIDEST * clauses.variables, limits.meter())
        if edges is not None:
            self.bags = _bags_of(_order_of(tree, clauses, limits), edges, limits)
            self.mass = mass_of(self.bags) if self.bags else math.inf

    def layout(
        self, most_bits: int, least_slices: int, is_two_ended: bool = False
    ) -> Layout | None:
        """Slice until each table has at most these bits. None if that takes too many slices."""
        sliced = _variables_to_slice(self.bags, most_bits, least_slices)
        if sliced is None:
            return None
        last = self.bags[-1]
        bags = [*self.bags[:-1], *(last[at:] for at in range(len(last)))]
        order = _towards_the_middle(bags) if is_two_ended else [bag[0] for bag in bags]
        order = [variable for variable in order if variable not in sliced]
        return Layout(self.network, [*order, *sliced], len(sliced))


def contenders(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Those that a better order might still make the best, which comes first."""
    ranked = sorted((each for each in candidates if each.bags), key=lambda each: each.score)
    return [each for each in ranked if each.score <= ranked[0].score + _OUT_OF_THE_RACE]


def _towards_the_middle(bags: Sequence[Sequence[int]]) -> list[int]:
    """An order with no larger tables, in which no branch has over half of all entries.

    Each bag's first variable is summed out, and its table goes to the next bag that needs it. We
    turn that flow round on the way from the middle to the end. So a line runs from both its ends.
    """
    position = {bag[0]: at for at, bag in enumerate(bags)}
    parents = [min(map(position.__getitem__, bag[1:]), default=None) for bag in bags]
    below = [_ENTRIES_PER_STEP + 2.0 ** len(bag) for bag in bags]
    half = sum(below) / 2
    for at, parent in enumerate(parents):
        if parent is not None:
            below[parent] += below[at]
    on_the_way = next((at for at, entries in enumerate(below) if entries > half), None)
    met: dict[int, None] = {}
    while on_the_way is not None:
        met |= dict.fromkeys(bags[on_the_way])
        on_the_way = parents[on_the_way]
    return [*(bag[0] for bag in bags if bag[0] not in met), *reversed(met)]


def _variables_to_slice(
    bags: Sequence[Sequence[int]], most_bits: int, least_slices: int
) -> list[int] | None:
    """Fixing a variable halves the tables that have it, and repeats all others."""
    least = min(max(_CACHE_BITS, max(map(len, bags)) - _NEGLIGIBLE), most_bits)
    large = [set(bag) for bag in bags if len(bag) > least]
    rest = _ENTRIES_PER_STEP * len(bags) + sum(2.0 ** len(bag) for bag in bags)
    rest -= sum(2.0 ** len(bag) for bag in large)
    sliced: list[int] = []
    while large:
        held: dict[int, int] = defaultdict(int)
        for bag in large:
            entries = 2 ** len(bag)
            for member in bag:
                held[member] += entries
        widest = max(large, key=len)
        must = len(widest) > most_bits
        variable = max(sorted(widest if must else held), key=held.__getitem__, default=None)
        if variable is None:
            break
        overhead = 2 - held[variable] / (rest + sum(2 ** len(bag) for bag in large))
        is_wanted = len(widest) > _CACHE_BITS or 2 ** len(sliced) < least_slices
        if not (must or (is_wanted and overhead <= _CACHE_OVERHEAD)):
            break
        if len(sliced) == _MOST_SLICED:
            return None if must else sliced
        sliced.append(variable)
        for bag in large:
            bag.discard(variable)
    return sliced


def _order_of(tree: Tree, clauses: _core.Clauses, limits: Limits) -> list[int]:
    """Each variable is summed out at the lowest node that has all its clauses below it."""
    starts, _ = tree.spans()
    between = [0] * tree.leaves  # the node that joins each leaf in the row to the one before
    for node, (_, right) in enumerate(tree.pairs(), tree.leaves):
        between[starts[right]] = node
    places = [[start] for start in starts[: clauses.variables]]
    for leaf, clause in enumerate(unpacked(clauses), clauses.variables):
        for literal in clause:
            places[abs(literal) - 1].append(starts[leaf])
    nodes = _maxima(between, [range(min(own) + 1, max(own) + 1) for own in places], limits)
    return sorted(range(clauses.variables), key=nodes.__getitem__)


def _maxima(values: list[int], spans: Sequence[range], limits: Limits) -> list[int]:
    """Of the values in each span, or 0 if it is empty. Two runs of 2^k values cover a span."""
    maxima, width = [0] * len(spans), 1
    waiting = sorted((at for at, span in enumerate(spans) if span), key=lambda at: len(spans[at]))
    for at in waiting:
        span = spans[at]
        while 2 * width <= len(span):  # each value becomes that of the run that starts there
            limits.check_time()
            values = list(map(max, values, values[width:]))
            width *= 2
        maxima[at] = max(values[span.start], values[span.stop - width])
    return maxima


def _bags_of(order: Sequence[int], edges: Edges, limits: Limits) -> list[list[int]]:
    """As `min_fill_bags` gives them, or none if one is too large."""
    position = {variable: at for at, variable in enumerate(order)}
    later: list[set[int]] = [set() for _ in order]
    for edge in edges:
        first, second = sorted(edge, key=position.__getitem__)
        later[first].add(second)
    for variable in order:
        limits.check_time()
        if len(later[variable]) > WIDEST:
            return []
        if later[variable]:
            parent = min(later[variable], key=position.__getitem__)
            later[parent] |= later[variable] - {parent}
    return [[variable, *later[variable]] for variable in order]
