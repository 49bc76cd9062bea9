"""`ranksat maxsat`."""

from ..._model.solution import Solution
from ..._read.sources import load_formula
from ..._report.numbers import as_decimal, as_text
from ..._report.report import Report
from ..._runtime.errors import LimitError
from ..._runtime.limits import Limits
from ..._runtime.run import Run
from ..._solve import optimising
from ..arguments import Arguments


def maxsat(arguments: Arguments, run: Run, report: Report) -> None:
    statement = load_formula(arguments.file, "maxsat", run)
    report.warn(statement.warnings)
    report.preface += (f"c o {remark}" for remark in statement.remarks)
    what = "clauses" if statement.objective is None else "terms of the objective"
    try:
        on_cost = None if arguments.json else lambda cost: report.announce_cost(as_decimal(cost))
        solution = optimising.maxsat(statement, run, arguments.count_optima, on_cost)
    except LimitError as limit:
        if isinstance(limit.best, Solution):
            _show_solution(limit.best, what, report)
            report.status = "feasible"
        raise
    if solution is not None:
        _show_solution(solution, what, report)
    report.status = "unsatisfiable" if solution is None else "solved"


def _show_solution(solution: Solution, what: str, report: Report) -> None:
    positions = [index + 1 for index in solution.falsified]
    cost = as_decimal(solution.cost)
    report.fields.update(cost=cost, model=solution.model, falsified=positions)
    report.preface.append(f"c o falsified {what}: {' '.join(map(str, positions)) or 'none'}")
    if solution.optima is not None:
        report.fields["optima"] = as_text(solution.optima, Limits())
        report.preface.append(f"c o optimal assignments: {report.fields['optima']}")
    report.preface.append(f"o {cost}")
    report.lines.append("v " + "".join(["1" if one > 0 else "0" for one in solution.model]))
