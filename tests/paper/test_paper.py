import formulas
import oracle
import pytest
from hypothesis import given

import ranksat
from ranksat.paper import gf2
from ranksat.paper.gf2 import Relabeling
from ranksat.paper.graphs import cut_rank, formula_graph, graph_of, signed_cut_rank
from ranksat.paper.parse_tree import Composition, ParseTree, parse_tree

A, B, C, D, E = range(5)
C5 = graph_of(5, [(A, B), (B, C), (C, D), (D, E), (E, A)])


def test_subspaces_are_counted_by_the_galois_numbers():
    assert [len(gf2.subspaces(t)) for t in range(5)] == [1, 2, 5, 16, 67]
    assert [gf2.subspace_count(t) for t in range(7)] == [1, 2, 5, 16, 67, 374, 2825]


@given(formulas.randoms)
def test_a_transposed_relabeling_is_the_adjoint(rng):
    f = Relabeling(tuple(rng.getrandbits(3) for _ in range(4)))
    x, y = rng.getrandbits(4), rng.getrandbits(3)
    assert gf2.dot(f(x), y) == gf2.dot(x, f.transposed(y))


def test_the_papers_parse_tree_generates_c5():
    same, second, forget = Relabeling((1, 2)), Relabeling((2, 2)), Relabeling((0, 0))
    compositions = [
        Composition(B, C, same, same, second, 2),
        Composition(A, 5, same, same, Relabeling((0, 2)), 2),
        Composition(D, E, same, second, same, 2),
        Composition(6, 7, same, forget, forget, 0),
    ]
    assert ParseTree(5, compositions).graph() == C5


def test_the_papers_decomposition_of_c5_becomes_a_2_labeling_parse_tree():
    assert [cut_rank(C5, side) for side in ({A}, {B, C}, {D, E})] == [1, 2, 2]
    tree = parse_tree(C5, [(B, C), (A, 5), (D, E), (6, 7)])
    assert (tree.t, tree.graph()) == (2, C5)


@given(formulas.small(8, 10), formulas.randoms)
def test_a_parse_tree_generates_its_formula_with_as_many_labels_as_the_cut_rank(small, rng):
    variables, clauses = small
    tree = formulas.random_tree(ranksat.Formula(clauses, variables=variables), rng)
    graph, parsed = formula_graph(variables, clauses), tree.parse_tree()
    assert parsed.graph() == graph
    sides = [{leaf} for leaf in range(variables + len(clauses))]
    for plus, minus in zip(parsed.positive.compositions, parsed.negative.compositions, strict=True):
        sides.append(sides[plus.left] | sides[plus.right])
        assert plus.labels + minus.labels == signed_cut_rank(graph, sides[-1])
    assert tree.width == max(signed_cut_rank(graph, side) for side in sides)
    assert tree.labels == tuple(max(cut_rank(layer, side) for side in sides) for layer in graph)


@given(formulas.small(4, 5), formulas.randoms)
def test_enumeration_paper_and_rank_agree_on_counts(small, rng):
    variables, clauses = small
    formula, found = ranksat.Formula(clauses, variables=variables), oracle.models(*small)
    weights, tree = oracle.random_weights(rng, variables), formulas.random_tree(formula, rng)
    for engine in ("paper", "rank"):
        options = {"engine": engine, "decomposition": tree, "exact": True}
        assert ranksat.count(formula, **options) == len(found)
        total = ranksat.count(formula, weights=weights, **options)
        assert total == oracle.total_weight(found, weights)


@given(formulas.small(4, 5), formulas.randoms)
def test_enumeration_paper_and_rank_agree_on_costs(small, rng):
    variables, clauses = small
    costs = oracle.random_costs(rng, len(clauses))
    formula = ranksat.Formula(clauses, variables=variables, costs=costs)
    tree, expected = formulas.random_tree(formula, rng), oracle.optimum(*small, costs)
    for engine in ("paper", "rank"):
        best = ranksat.maxsat(formula, engine=engine, decomposition=tree)
        assert (best and best.cost) == (expected and expected[0])


def test_the_paper_refuses_a_wide_tree_and_says_why():
    with pytest.raises(ranksat.LimitError, match=r"\(t\+, t-\) = .* subspaces"):
        ranksat.count(formulas.three_cnf(40, 120), engine="paper")


def test_the_paper_takes_a_formula_with_nothing_in_it():
    assert ranksat.count([], engine="paper") == 1
    assert ranksat.maxsat([], engine="paper").cost == 0
