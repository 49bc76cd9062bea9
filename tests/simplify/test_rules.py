import ranksat
from ranksat._model.problem import Problem
from ranksat._runtime.limits import Limits
from ranksat._simplify.forms.thorough import simplify_thoroughly
from ranksat._simplify.rules import Freedom, simplify

# That the rules keep every answer is checked by tests/methods/test_methods.py. These tests check
# that each rule fires.
CORE = [[1, 2, 3], [-1, -2, -3], [1, -2, 4], [2, -3, -4]]


def problem(clauses, costs=None):
    return Problem(ranksat.Formula(clauses)._statement.clauses, costs)


def remaining(reduction):
    return sum(len(part.problem.clauses) for part in reduction.parts)


def test_units_failed_literals_and_equivalences_are_removed():
    reduction = simplify(problem([*CORE, [5], [-6, 1], [-6, -1], [7, 2], [-7, -2]]), Limits())
    assert (sorted(reduction.fixed), reduction.equal, remaining(reduction)) == ([-6, 5], {7: -2}, 4)


def test_repeats_tautologies_and_subsumed_clauses_are_removed():
    reduction = simplify(problem([*CORE, [3, 2, 1, 1], [1, 2, 3, 5], [6, -6]]), Limits())
    assert (remaining(reduction), list(reduction.free())) == (4, [5, 6])


def test_a_soft_clause_subsumes_nothing():
    assert remaining(simplify(problem([[1, 2], [1, 2, 3]], [5, None]), Limits())) == 2


def test_an_unused_gate_is_removed_unless_it_is_needed():
    gated = problem([*CORE, [5, -1, -4], [-5, 1], [-5, 4]])
    assert simplify_thoroughly(gated, Freedom(lambda each: each == 5), 0, Limits()).defined == [5]
    assert simplify_thoroughly(gated, Freedom(lambda each: False), 0, Limits()).defined == []


def test_a_dominant_literal_is_fixed():
    soft = problem([[1], [-1, 2], [-1, -2]], [5, 2, 3])
    assert 1 in simplify_thoroughly(soft, Freedom(bool, needs_one_optimum=True), 0, Limits()).fixed


def test_large_components_become_parts_of_their_own():
    chains = [[each, each + 1, each + 2] for start in (1, 201) for each in range(start, start + 99)]
    assert [len(part.variables) for part in simplify(problem(chains), Limits()).parts] == [101, 101]
