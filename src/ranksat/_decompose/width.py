"""The search for a tree of least width, with a lower bound that is proved."""

from collections.abc import Iterator

from .. import _core
from .._model.tree import Joiner, Reading, Tree
from .._runtime.limits import Limits
from .._runtime.threads import run_all
from .exact import tree_within
from .kernel import Layers, remove_pendants_and_twins
from .merging import anneal, merge

# A lower bound is sought in subgraphs, which grow slowly since the exact search is exponential.
_FIRST_SUBGRAPH = 8  # vertices
_LEAST_GROWTH, _GROWTH_DIVISOR = 2, 6  # each has two more vertices, or a sixth more

# The heuristic merges and then anneals. Its seed picks one of these settings, so that starts vary.
_MERGE_SETTINGS = ((100, 0.0), (100, 0.8), (0, 0.0), (4, 0.0))  # the most rank, and the momentum
_FRESH_HEATS = (2.0, 8.0, 4.0)
_STARTS = len(_MERGE_SETTINGS)  # in each round
_KEEPING_HEAT = 1.0  # lower, for the best tree so far
_GROWTH = 3.0  # a cut costs this to the power of its rank: steep, as only the widest one counts
_FIRST_BUDGET, _FIRST_BUDGET_PER_LEAF = 2_000_000, 20_000  # enough for the easy graphs

# Before the exact search on a subgraph, the heuristic gets one attempt for each vertex past the
# size at which that search is instant. On a large subgraph attempts are costly, so it gets few.
_INSTANT_SIZE, _LARGE_SIZE, _LARGE_ATTEMPTS = 12, 40, 4
_BUDGET_PER_PAIR = 50_000  # of vertices, in one attempt
_MOST_PARTNERS = 100  # counted for each vertex, so that the budget is linear in a large graph


class WidthSearch:
    """`tree`, its `width` and `lower_bound` are valid at every moment, also after a limit.

    The reading is EDGES for a graph's rank-width, and SIGNS for a formula's signed rank-width.
    """

    def __init__(self, clauses: _core.Clauses, reading: Reading, seed: int, limits: Limits) -> None:
        self._graph = graph = _core.Graph(clauses, reading, limits.meter())
        self._layers = 1 if reading == Reading.EDGES else 2
        self._seed = seed
        self._limits = limits
        self._kernel: Layers = []
        self._removed: list[tuple[int, int | None]] = []
        self.lower_bound = min(graph.edges, 1)
        self.tree: Tree | None = None
        self.width = graph.leaves * self._layers

    def offer(self, tree: Tree) -> None:
        """Keep this tree if it is the narrowest so far."""
        width = _width(self._graph, tree, self._limits)
        if self.tree is None or width < self.width:
            self.tree, self.width = tree, width

    def reduce(self) -> None:
        """Decide whether the width is 1, at any size."""
        layers = self._layers
        leaves = range(self._graph.leaves)
        self._kernel = [{} for _ in range(layers)]
        for leaf in leaves:
            self._limits.check()
            for sign, layer in enumerate(self._kernel):
                neighbours = self._graph.neighbours(layers * leaf + sign)
                layer[leaf] = {each // layers for each in neighbours}
        if any(sum(bool(layer[leaf]) for layer in self._kernel) == 2 for leaf in leaves):
            self.lower_bound = 2  # that leaf's own cut
        self._removed = remove_pendants_and_twins(self._kernel, self._limits)
        if self._kernel[0]:
            self.lower_bound = 2
        else:
            self.offer(self._extended([], Tree([])))

    def improve(self, effort: int, threads: int, enough: int = 0) -> None:
        """Merge and anneal under doubling budgets, up to the effort."""
        budget = min(effort, _FIRST_BUDGET + _FIRST_BUDGET_PER_LEAF * self._graph.leaves)
        while self.tree is None or (
            budget <= effort and self.width > max(enough, self.lower_bound)
        ):
            self._seed += _STARTS
            starts = [(self.tree, self._seed, budget)]
            starts += [(None, self._seed + index, budget) for index in range(1, _STARTS)]
            for tree in run_all(self._attempt, starts, threads, self._limits):
                self.offer(tree)
            budget *= 2

    def _attempt(self, start: tuple[Tree | None, int, int], limits: Limits) -> Tree:
        return _heuristic(self._graph, *start, limits)

    def prove(self, target: int | None) -> None:
        """Close the gap between the bounds, or only find out on which side the target lies."""
        while self.width > max(self.lower_bound, target or 0):
            tried = self.lower_bound if target is None else target
            if tried < self.lower_bound:
                return
            for vertices in self._subgraphs():
                tree = self._decide(vertices, tried)
                if tree is None:
                    self.lower_bound = tried + 1
                    break
                if len(vertices) == len(self._kernel[0]):
                    self.offer(self._extended(vertices, tree))

    def _subgraphs(self) -> Iterator[list[int]]:
        """Ever larger induced subgraphs of the kernel, grown where it is dense; last, all of it."""
        near = {
            vertex: set().union(*(layer[vertex] for layer in self._kernel))
            for vertex in self._kernel[0]
        }
        links = dict.fromkeys(near, 0)  # from each vertex not yet chosen to those that are
        chosen: list[int] = []
        size = _FIRST_SUBGRAPH
        while links:
            self._limits.check()
            vertex = max(links, key=lambda each: (links[each], len(near[each])))
            del links[vertex]
            chosen.append(vertex)
            for neighbour in near[vertex] & links.keys():
                links[neighbour] += 1
            if len(chosen) == size and links:
                yield list(chosen)
                size += max(_LEAST_GROWTH, size // _GROWTH_DIVISOR)
        yield chosen

    def _decide(self, vertices: list[int], width: int) -> Tree | None:
        """A tree of at most this width for the subgraph on these vertices, if there is one.

        The heuristic goes first: the exact search is slowest where there is room to spare.
        """
        index = {vertex: at for at, vertex in enumerate(vertices)}
        lists = [
            [[index[other] for other in layer[vertex] if other in index] for vertex in vertices]
            for layer in self._kernel
        ]
        graph = _graph_of(lists, self._limits)
        size = len(vertices)
        attempts = max(size - _INSTANT_SIZE, 1) if size < _LARGE_SIZE else _LARGE_ATTEMPTS
        budget = _BUDGET_PER_PAIR * size * min(size, _MOST_PARTNERS)
        for attempt in range(attempts):
            tree = _heuristic(graph, None, self._seed + attempt, budget, self._limits)
            if _width(graph, tree, self._limits) <= width:
                return tree
        rows = [[sum(1 << other for other in each) for each in layer] for layer in lists]
        return tree_within(rows, width, self._limits)

    def _extended(self, vertices: list[int], tree: Tree) -> Tree:
        """A tree of the whole graph, from one of the kernel."""
        joiner = Joiner(self._graph.leaves)
        subtree: list[int | None] = list(range(self._graph.leaves))
        apart = []
        for vertex, partner in self._removed:
            if partner is None:
                apart.append(subtree[vertex])
            else:
                subtree[partner] = joiner.join(subtree[partner], subtree[vertex])
        joiner.join_all([joiner.graft(tree, (subtree[each] for each in vertices)), *apart])
        return Tree(joiner.joins, "exact")


def _graph_of(lists: list[list[list[int]]], limits: Limits) -> _core.Graph:
    """From the neighbours of each vertex in each layer."""
    layers = len(lists)
    edges = [
        [layers * vertex + sign + 1, layers * other + sign + 1]
        for sign, layer in enumerate(lists)
        for vertex, neighbours in enumerate(layer)
        for other in neighbours
    ]
    reading = Reading.EDGES if layers == 1 else Reading.PAIRED_EDGES
    return _core.Graph(_core.Clauses(layers * len(lists[0]), edges), reading, limits.meter())


def _width(graph: _core.Graph, tree: Tree, limits: Limits) -> int:
    return max(graph.cut_ranks(tree.joins, limits.meter()))


def _heuristic(
    graph: _core.Graph, start: Tree | None, seed: int, budget: int, limits: Limits
) -> Tree:
    """Anneal the tree `start` or, without one, a newly merged tree."""
    if start is None:
        most_rank, momentum = _MERGE_SETTINGS[seed % _STARTS]
        tree = merge(graph, seed, limits, most_rank, momentum).tree(seed, limits)
        heat = _FRESH_HEATS[seed % len(_FRESH_HEATS)]
    else:
        tree = start
        heat = _KEEPING_HEAT
    return anneal(graph, tree, budget, seed, limits, growth=_GROWTH, heat=heat)
