import random
from functools import cache
from itertools import combinations

import formulas
import pytest
from hypothesis import given, settings

import ranksat
from ranksat._decompose.exact import tree_within
from ranksat._runtime.limits import Limits
from ranksat.paper.graphs import cut_rank, formula_graph, graph_of


def least_width(layers):
    """By trying every way to split every set."""

    @cache
    def width(side):
        first, *rest = side
        splits = (
            frozenset([first, *more]) for k in range(len(rest)) for more in combinations(rest, k)
        )
        below = min((max(width(one), width(side - one)) for one in splits), default=0)
        return max(below, sum(cut_rank(layer, set(side)) for layer in layers))

    return width(frozenset(range(len(layers[0]))))


def grid(side):
    cells = range(1, side * side + 1)
    edges = [(each, each + 1) for each in cells if each % side]
    return ranksat.Graph(edges + [(each, each + side) for each in cells[:-side]])


@settings(max_examples=60)
@given(formulas.small(4, 5))
def test_the_signed_rank_width_is_that_of_brute_force(small):
    formula = ranksat.Formula(small[1], variables=small[0])
    tree, least = ranksat.decompose(formula, exact=True), least_width(formula_graph(*small))
    assert tree.width == tree.lower_bound == least
    assert ranksat.decompose(formula, max_width=least).width == least
    if least:
        assert ranksat.decompose(formula, max_width=least - 1).lower_bound == least


@settings(max_examples=60)
@given(formulas.randoms)
def test_the_exact_search_alone_decides_as_brute_force_does(rng):
    count = rng.randint(1, 8)
    layers = [
        graph_of(count, (pair for pair in combinations(range(count), 2) if rng.random() < 0.4))
        for _ in range(rng.randint(1, 2))
    ]
    rows = [[sum(1 << other for other in near) for near in layer] for layer in layers]
    least, sides = least_width(layers), [{vertex} for vertex in range(count)]
    for left, right in tree_within(rows, least, Limits()).pairs():
        sides.append(sides[left] | sides[right])
    assert len(sides[-1]) == count
    assert max(sum(cut_rank(layer, side) for layer in layers) for side in sides) == least
    assert not least or tree_within(rows, least - 1, Limits()) is None


def test_known_rank_widths():
    petersen = [
        edge
        for i in range(5)
        for edge in ((i + 1, (i + 1) % 5 + 1), (i + 1, i + 6), (i + 6, (i + 2) % 5 + 6))
    ]
    for graph, width in (
        (ranksat.Graph(vertices=3), 0),
        (ranksat.Graph(combinations(range(1, 30), 2)), 1),
        (ranksat.Graph((each + 1, (each + 1) % 40 + 1) for each in range(40)), 2),
        (ranksat.Graph(petersen), 3),
        (grid(4), 3),
        (grid(5), 4),
    ):
        tree = ranksat.decompose(graph, exact=True)
        assert (tree.width, tree.lower_bound) == (width, width)


def test_a_large_distance_hereditary_graph_has_width_one():
    rng, near = random.Random(0), {1: {2}, 2: {1}}
    for vertex in range(3, 5001):
        other = rng.randrange(1, vertex)
        near[vertex] = set(rng.choice(({other}, near[other], near[other] | {other})))
        for each in near[vertex]:
            near[each].add(vertex)
    graph = ranksat.Graph((one, other) for one in near for other in near[one] if one < other)
    assert ranksat.decompose(graph, exact=True).width == 1


def test_at_the_time_limit_both_bounds_are_reported():
    with pytest.raises(ranksat.LimitError, match="the width is from") as limit:
        ranksat.decompose(grid(9), exact=True, timeout=1.5)
    assert 2 <= limit.value.best.lower_bound <= 8 <= limit.value.best.width
