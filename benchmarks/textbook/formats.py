"""Writing a problem in the formats of docs/formats.md."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from .problem import Linear, Problem


class File(NamedTuple):
    suffix: str
    text: str


def for_counting(problem: Problem, chances: dict[int, Decimal] | None = None) -> File:
    """CNF if it has clauses or parities, and `k` lines can say the rest. Otherwise OPB."""
    notes = [] if problem.shown is None else [f"p show {_closed(problem.shown)}"]
    for variable, chance in (chances or {}).items():
        notes += [f"p weight {variable} {chance} 0", f"p weight {-variable} {1 - chance} 0"]
    is_unweighted = all(size == 1 for linear in problem.linears for _, size in linear.terms)
    if is_unweighted and (problem.clauses or problem.parities):
        return _cnf(problem, [f"c {note}" for note in notes])
    return _opb(problem, [f"* {note}" for note in notes])


def for_maxsat(problem: Problem, costs: dict[int, int]) -> File:
    """WCNF if it has only clauses, and otherwise OPB. A literal has its cost when it is true."""
    if problem.linears or problem.parities:
        return _opb(problem, [f"min: {_sum(costs.items())} ;"])
    hard = [f"h {_closed(clause)}" for clause in problem.clauses]
    return _file("wcnf", hard + [f"{cost} {-literal} 0" for literal, cost in costs.items()])


def _cnf(problem: Problem, preamble: list[str]) -> File:
    lines = [_closed(clause) for clause in problem.clauses]
    lines += [f"x {_closed(parity)}" for parity in problem.parities]
    lines += [line for linear in problem.linears for line in _k_lines(linear)]
    return _file("cnf", [f"p cnf {problem.variables} {len(lines)}", *preamble, *lines])


def _k_lines(linear: Linear) -> Iterator[str]:
    literals = [literal for literal, _ in linear.terms]
    if linear.relation != "<=":
        yield f"k {linear.bound} {_closed(literals)}"
    if linear.relation != ">=":
        yield f"k {len(literals) - linear.bound} {_closed(-literal for literal in literals)}"


def _opb(problem: Problem, preamble: list[str]) -> File:
    lines = [f"{_sum((literal, 1) for literal in clause)} >= 1 ;" for clause in problem.clauses]
    lines += [f"{_sum(terms)} {relation} {bound} ;" for terms, relation, bound in problem.linears]
    header = f"* #variable= {problem.variables} #constraint= {len(lines)}"
    for parity in problem.parities:
        names = " ".join(f"x{abs(literal)}" for literal in parity)
        lines.append(f"* xor {names} {(1 + sum(literal < 0 for literal in parity)) % 2}")
    return _file("opb", [header, *preamble, *lines])


def _sum(terms: Iterable[tuple[int, int]]) -> str:
    return " ".join(f"{size:+} {'~' * (literal < 0)}x{abs(literal)}" for literal, size in terms)


def _closed(literals: Iterable[int]) -> str:
    return " ".join(map(str, [*literals, 0]))


def _file(suffix: str, lines: list[str]) -> File:
    return File(suffix, "\n".join(lines) + "\n")
