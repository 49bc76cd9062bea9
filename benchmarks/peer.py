"""Run one peer solver on a CNF or WCNF file and print `answer N` (or `answer UNSAT`).

    peer.py ganak|d4|tididi FILE.cnf      the count; but for d4, also weighted and projected
    peer.py rc2|uwrmaxsat|cpsat FILE.wcnf the least cost

The extra ranksat[benchmark] installs the peers.
Time the whole process from outside, and stop it from outside.
"""

import sys
from collections import Counter


def read(path, weighted):
    """Return the variable count and (weight, literals) pairs. A hard clause weighs None."""
    size, top, tokens = 0, None, []
    with open(path, errors="replace") as lines:
        for line in lines:
            words = line.split()
            if words[:1] == ["%"]:
                break
            if words[:1] == ["p"]:
                size, weighted = int(words[2]), weighted and words[1] == "wcnf"
                top = int(words[4]) if weighted and len(words) > 4 else None
            elif words and words[0][0] != "c":
                tokens += words
    clauses, stream = [], iter(tokens)
    for first in stream:
        weight, literals = 1, []
        if weighted:
            weight = None if first == "h" or (top and int(first) >= top) else int(first)
            first = next(stream)
        while first != "0":
            literals.append(int(first))
            first = next(stream, "0")
        size = max(size, max(map(abs, literals), default=0))
        clauses.append((weight, literals))
    return size, clauses


def weights_and_shown(path):
    """From the lines `c p weight` and `c p show`. Without the second, all variables are shown."""
    weights, shown = {}, None
    with open(path, errors="replace") as lines:
        for words in (line.split() for line in lines if line.startswith("c p ")):
            if words[2:3] == ["weight"]:
                weights[int(words[3])] = words[4]
            elif words[2:3] == ["show"]:
                shown = [*(shown or ()), *map(int, words[3:-1])]
    return weights, shown


def as_dimacs(size, clauses, weights, shown):
    """The text of a formula, as the model counting competition writes it."""
    lines = [f"c t {mode_of(weights, shown)}", f"p cnf {size} {len(clauses)}"]
    if shown is not None:
        lines.append(" ".join(map(str, ["c p show", *shown, 0])))
    lines += (f"c p weight {literal} {weight} 0" for literal, weight in weights.items())
    lines += (" ".join(map(str, [*literals, 0])) for _, literals in clauses)
    return "\n".join(lines) + "\n"


def mode_of(weights, shown):
    return "p" * (shown is not None) + "w" * bool(weights) + "mc"


def ganak(size, clauses, weights, shown, verbose=0):
    import pyganak

    counter = (pyganak.WeightedCounter if weights else pyganak.Counter)(verbose=verbose)
    counter.new_vars(size)
    counter.add_clauses([literals for _, literals in clauses])
    if shown is not None:
        counter.set_sampling_set(shown)
    for literal, weight in weights.items():
        counter.set_lit_weight(literal, float(weight))
    return counter.count()


def d4(size, clauses, weights, shown):
    import py_d4

    if weights or shown is not None:
        sys.exit("d4 is compared on plain counts only")
    return py_d4.Solver([literals for _, literals in clauses], size).count().getResult()


def tididi(size, clauses, weights, shown):
    import tididi_cnf

    text = as_dimacs(size, clauses, weights, shown)
    return tididi_cnf.count(text, mode=mode_of(weights, shown)).count


def as_pysat(clauses):
    from pysat.formula import WCNF

    formula, soft = WCNF(), Counter()  # summed: hermax keeps only a repeated unit's last weight
    for weight, literals in clauses:
        if weight is None:
            formula.append(literals)
        elif weight:
            soft[tuple(sorted(set(literals)))] += weight
    for literals, weight in soft.items():
        formula.append(list(literals), weight=weight)
    return formula


def rc2(_, clauses):
    from pysat.examples.rc2 import RC2Stratified

    solver = RC2Stratified(as_pysat(clauses), adapt=True, exhaust=True, minz=True)
    return "UNSAT" if solver.compute() is None else solver.cost


def uwrmaxsat(_, clauses):
    from hermax.incremental import UWrMaxSATCompetition

    solver = UWrMaxSATCompetition(as_pysat(clauses))
    return solver.get_cost() if solver.solve() else "UNSAT"


def cpsat(size, clauses):
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in range(size + 1)]
    costs, weights = [], []
    for weight, literals in clauses:
        terms = [x[v] if v > 0 else ~x[-v] for v in literals]
        if weight is not None:
            costs.append(model.new_bool_var(""))
            weights.append(weight)
            terms.append(costs[-1])
        model.add_bool_or(terms)
    model.minimize(cp_model.LinearExpr.weighted_sum(costs, weights))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8  # fewer leave out its LP and core-based searches
    if solver.solve(model) == cp_model.INFEASIBLE:
        return "UNSAT"
    return sum(weight * solver.value(cost) for weight, cost in zip(weights, costs, strict=True))


COUNTERS = {f.__name__: f for f in (ganak, d4, tididi)}
OPTIMISERS = {f.__name__: f for f in (rc2, uwrmaxsat, cpsat)}

if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in COUNTERS | OPTIMISERS:
        sys.exit(__doc__)
    sys.set_int_max_str_digits(0)
    name, path = sys.argv[1:]
    if name in COUNTERS:
        answer = COUNTERS[name](*read(path, weighted=False), *weights_and_shown(path))
    else:
        answer = OPTIMISERS[name](*read(path, weighted=True))
    print(f"\nanswer {answer}")
