"""Count the models of a problem in JSON, by building it from ranksat's expressions.

The runner starts this file as a script, so it imports nothing else of the benchmark.
"""

import json
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

import ranksat

RELATIONS = {">=": ranksat.at_least, "<=": ranksat.at_most, "=": ranksat.exactly}


def count(problem: dict[str, Any], **options: Any) -> int:
    variables = {v: ranksat.Variable(f"x{v}") for v in range(1, problem["variables"] + 1)}
    literals = variables | {-v: ~variable for v, variable in variables.items()}
    rules = [ranksat.any_of(map(literals.get, clause)) for clause in problem["clauses"]]
    rules += [ranksat.odd_of(map(literals.get, parity)) for parity in problem["parities"]]
    for terms, relation, bound in problem["linears"]:
        rules.append(RELATIONS[relation](bound, {literals[term]: size for term, size in terms}))
    if problem["shown"] is not None:
        options["projection"] = [variables[v] for v in problem["shown"]]
    return ranksat.count(ranksat.all_of(rules), **options)


if __name__ == "__main__":
    models = count(json.loads(Path(sys.argv[1]).read_text()), engine="rank", threads=1, memory=4)
    print(json.dumps({"count": str(Decimal(models))}))  # `str` refuses a long integer
