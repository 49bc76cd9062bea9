import formulas
import oracle

from ranksat import _core
from ranksat._model.problem import Problem, unpacked
from ranksat._runtime.limits import Limits
from ranksat._simplify.forms.thorough import RESOLVING, simplify_thoroughly
from ranksat._simplify.rules import Freedom


def test_the_solver_finds_a_definition_that_no_gate_spells_out():
    """3 is 1 xor 2, by way of the hidden 4 and 5."""
    clauses = [[-4, 1], [-4, 2], [4, -1, -2], [5, -1], [5, -2], [-5, 1, 2]]
    clauses += [[-3, 5], [-3, -4], [3, -5, 4]]
    assert sorted(
        _core.defined_variables(
            formulas.packed(5, clauses), [1, 2], [3], False, 10**8, Limits().meter()
        )
    ) == [3]
    problem = Problem(formulas.packed(5, clauses), hidden=frozenset([4, 5]))
    reduction = simplify_thoroughly(problem, Freedom(bool), 10**8, Limits(), by_solver=True)
    assert (reduction.parts, reduction.free_count) == ([], 2)


def test_an_implied_clause_is_dropped():
    clauses = formulas.packed(4, [[1, 2], [-2, 3], [-3, 4], [1, 4]])
    assert _core.irredundant(clauses, 10**8, Limits().meter()) == [0, 1, 2]


def test_all_hidden_variables_can_be_resolved_away():
    clauses = formulas.three_cnf(14, 40)
    problem = Problem(formulas.packed(14, clauses), hidden=frozenset([13, 14]))
    reduction = RESOLVING.rewrite(problem, None, 10**9, Limits())
    counts = [
        oracle.count(len(part.variables), unpacked(part.problem.clauses))
        for part in reduction.parts
    ]
    assert counts[0] << reduction.free_count == len(
        {tuple(m[:12]) for m in oracle.models(14, clauses)}
    )


def test_without_growth_only_the_gates_go_that_nothing_reads():
    """3 is 1 and 2, and a clause reads it. 4 is 1 or 2."""
    clauses = [[-3, 1], [-3, 2], [3, -1, -2], [3, 5], [4, -1], [4, -2], [-4, 1, 2]]
    packed, roles = formulas.packed(5, clauses), [0, 0, 1, 1, 0]
    for growth, gone in ((None, [4]), (0, [3, 4])):
        assert sorted(_core.resolve_away(packed, roles, growth, 10**8, Limits().meter())[1]) == gone
