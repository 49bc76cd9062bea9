"""The engine "paper": find a narrow tree, and run the published algorithms on its parse tree."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from .. import _core
from .._decompose.width import WidthSearch
from .._model.problem import Problem, unpacked
from .._model.solution import Assignment
from .._model.tree import Reading, Tree
from .._runtime.run import Run
from ..paper.algorithms import count_models, least_defect, require_narrow
from ..paper.graphs import formula_graph
from ..paper.parse_tree import SignedParseTree, signed_parse_tree

_SEARCH_EFFORT = 20_000_000


def count_by_paper(
    problem: Problem, weights: Mapping[int, Fraction] | None, tree: Tree | None, run: Run
) -> Fraction | int | None:
    parse_tree = _narrow_parse_tree(problem, tree, run)
    with run.limits.stage("evaluate"):
        return count_models(parse_tree, problem.variables, weights, run.limits.check)


def optimise_by_paper(problem: Problem, tree: Tree | None, run: Run) -> Assignment | None:
    parse_tree = _narrow_parse_tree(problem, tree, run)
    with run.limits.stage("evaluate"):
        found = least_defect(parse_tree, problem.variables, problem.costs or (), run.limits.check)
    return None if found is None else Assignment(*found)


def _narrow_parse_tree(problem: Problem, tree: Tree | None, run: Run) -> SignedParseTree:
    limits, joins = run.limits, []
    with limits.stage("decompose"):
        if problem.leaves:
            if tree is None:
                search = WidthSearch(problem.clauses, Reading.SIGNS, run.options.seed, limits)
                search.improve(_SEARCH_EFFORT, run.options.cores, enough=3)
                tree = search.tree
            assert tree is not None
            plus, minus = (
                _core.Graph(problem.clauses, sign, limits.meter()).cut_ranks(
                    tree.joins, limits.meter()
                )
                for sign in (Reading.POSITIVE, Reading.NEGATIVE)
            )
            joins = list(tree.pairs())
            require_narrow(list(zip(plus, minus, strict=True)), joins)
        graph = formula_graph(problem.variables, list(unpacked(problem.clauses)))
        return signed_parse_tree(graph, joins, limits.check)
