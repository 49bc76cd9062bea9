"""A tree for a formula as it stands, unsimplified, so that it can be saved and shown."""

from .._model.problem import Problem, split
from .._model.tree import Joiner, Tree
from .._runtime.limits import Limits
from .._runtime.threads import run_all
from .search import Search

_MOST_EFFORT = 2**29  # of a round, beyond what the formula's size calls for
_PIECE = 2**16  # subtrees that are joined between two looks at the limits
_HOPELESS = 2**37  # work left in a plan, past which a tree is better chosen for branching


def cheapest_tree(problem: Problem, seed: int, threads: int, limits: Limits) -> Tree:
    parts = split(problem, limits)
    lanes = min(threads, len(parts)) or 1
    trees = run_all(
        lambda part, limits: _search(part.problem, seed, threads // lanes, limits),
        parts,
        lanes,
        limits,
    )
    joiner, roots = Joiner(problem.leaves), []
    unused = set(range(problem.variables))
    for part, tree in zip(parts, trees, strict=True):
        leaves = [variable - 1 for variable in part.variables]
        unused.difference_update(leaves)
        leaves += (problem.variables + clause for clause in part.clauses)
        roots.append(joiner.graft(tree, leaves))
    roots += sorted(unused)
    tops = []
    for start in range(0, len(roots), _PIECE):
        limits.check()
        tops.append(joiner.join_all(roots[start : start + _PIECE]))
    joiner.join_all(tops)
    return Tree(joiner.joins, "search")


def _search(problem: Problem, seed: int, threads: int, limits: Limits) -> Tree:
    if not problem.variables:
        joiner = Joiner(problem.leaves)
        joiner.join_all(range(problem.leaves))
        return Tree(joiner.joins)
    search = Search(problem, seed)
    # A tree that is kept deserves more search than one that is used once.
    effort, most = 8 * search.least_effort, _MOST_EFFORT + 32 * search.least_effort
    for _ in range(2):  # the second time anneals what the first has built
        search.consider_all(effort, threads, limits)
    while effort <= most:
        limits.report(f"searching, at {effort / most:.0%} of the full effort")
        if plan := search.advance(effort, threads, limits):
            return plan.tree
        effort *= 2
    tree = search.best if search.is_near(_HOPELESS) else search.guide
    if tree is None:
        raise MemoryError
    return tree
