"""Problems on a random tree, each solved from the leaves up."""

from collections import defaultdict
from random import Random
from typing import Any

from .family import EVERY, GAINS, Plain, family
from .problem import Problem
from .semiring import Semiring


def random_edges(nodes: int, rng: Random) -> list[tuple[int, int]]:
    """Pairs of a child and its parent, each after those below it. Node 0 is the root."""
    return [(child, rng.randrange(child)) for child in reversed(range(1, nodes))]


@family(4000, 8000, 16000, tiny=6, spellings=EVERY)
def tree_colourings(problem: Problem, nodes: int, rng: Random) -> Plain:
    """Give each node one of its own three colours out of five, and not that of a neighbour."""
    edges = random_edges(nodes, rng)
    options = [{hue: problem.variable() for hue in rng.sample(range(5), 3)} for _ in range(nodes)]
    for colours in options:
        problem.exactly(1, colours.values())
    for child, parent in edges:
        for hue in sorted(options[child].keys() & options[parent].keys()):
            problem.clause(-options[child][hue], -options[parent][hue])

    def plain(ring: Semiring) -> Any:
        ways = [{hue: ring.choose(own[hue], ring.one) for hue in own} for own in options]
        for child, parent in edges:
            for hue in ways[parent]:
                below = ring.total(value for other, value in ways[child].items() if other != hue)
                ways[parent][hue] = ring.multiply(ways[parent][hue], below)
        return ring.total(ways[0].values())

    return plain


@family(12500, 25000, 50000, tiny=14, spellings=EVERY, costs=GAINS)
def tree_matchings(problem: Problem, nodes: int, rng: Random) -> Plain:
    """Choose edges, no two of which meet."""
    edges = {edge: problem.variable() for edge in random_edges(nodes, rng)}
    meeting = defaultdict(list)
    for ends, edge in edges.items():
        for node in ends:
            meeting[node].append(edge)
    for rivals in meeting.values():
        problem.at_most(1, rivals)

    def plain(ring: Semiring) -> Any:
        add, multiply = ring.add, ring.multiply
        single, any_way = [ring.one] * nodes, [ring.one] * nodes
        for (child, parent), edge in edges.items():
            paired = ring.choose(edge, multiply(single[parent], single[child]))
            any_way[parent] = add(multiply(any_way[parent], any_way[child]), paired)
            single[parent] = multiply(single[parent], any_way[child])
        return any_way[0]

    return plain


@family(12500, 25000, 50000, tiny=14)
def dominating_sets(problem: Problem, nodes: int, rng: Random) -> Plain:
    """Post guards, so that each node has one or is next to one."""
    edges, guards = random_edges(nodes, rng), problem.row(nodes)
    near = [[guard] for guard in guards]
    for child, parent in edges:
        near[child].append(guards[parent])
        near[parent].append(guards[child])
    for watchers in near:
        problem.clause(*watchers)

    def plain(ring: Semiring) -> Any:
        add, multiply = ring.add, ring.multiply
        # The ways in which a node has a guard, is watched by a child's, or is not watched yet.
        ways = [(ring.choose(guard, ring.one), ring.zero, ring.one) for guard in guards]
        for child, parent in edges:
            guarded, watched, waiting = ways[parent]
            child_guarded, child_watched, child_waiting = ways[child]
            child_safe = add(child_guarded, child_watched)
            ways[parent] = (
                multiply(guarded, add(child_safe, child_waiting)),
                add(multiply(watched, child_safe), multiply(waiting, child_guarded)),
                multiply(waiting, child_watched),
            )
        return ring.total(ways[0][:2])

    return plain


@family(800, 1600, 3200, tiny=14)
def independent_sets(problem: Problem, nodes: int, rng: Random) -> Plain:
    """Choose exactly a quarter of the nodes, and no two neighbours."""
    edges, chosen, quota = random_edges(nodes, rng), problem.row(nodes), nodes // 4
    for child, parent in edges:
        problem.clause(-chosen[child], -chosen[parent])
    problem.exactly(quota, chosen)

    def plain(ring: Semiring) -> Any:
        add, multiply = ring.add, ring.multiply

        def convolved(first: list[Any], second: list[Any]) -> list[Any]:
            result = [ring.zero] * min(len(first) + len(second) - 1, quota + 1)
            for i, a in enumerate(first):
                for j, b in enumerate(second[: quota + 1 - i], i):
                    result[j] = add(result[j], multiply(a, b))
            return result

        # The ways without a node and with it, by how many are chosen in its subtree.
        without = [[ring.one, ring.zero] for _ in chosen]
        within = [[ring.zero, ring.choose(node, ring.one)] for node in chosen]
        for child, parent in edges:
            either = ring.shifted(without[child], 0, within[child])
            without[parent] = convolved(either, without[parent])
            within[parent] = convolved(without[child], within[parent])
        return add(without[0][quota], within[0][quota])

    return plain
