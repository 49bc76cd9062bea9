import random

import formulas
import oracle

import ranksat
from ranksat._model.problem import Problem
from ranksat._runtime.options import Options
from ranksat._runtime.run import Run
from ranksat._solve import solver
from ranksat._values.counting import Counting


def test_slices_that_do_not_fit_are_split_again(only):
    only("planned tables", "slices")
    clauses = formulas.three_cnf(18, 40)
    formula, run = ranksat.Formula(clauses), Run(Options(threads=1))
    tree = formulas.random_tree(formula, random.Random(1))._measured.tree
    run.limits.allowance = lambda: 20_000
    count = solver.Solver(run).solve(Problem(formula._statement.clauses), Counting(), tree)
    assert run.slices > 2
    assert count == oracle.count(18, clauses)
