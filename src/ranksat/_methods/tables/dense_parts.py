"""A forest for dense parts that sparse scopes tie together: a line through each, then elimination.

A *dense part* is what long scopes connect. One line through several would multiply their states,
and an elimination alone sees no order within one.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import pairwise

from ... import _core
from ..._decompose.forest import Forest
from ..._model.problem import unpacked
from ..._runtime.limits import Limits

_WORK_PER_LITERAL = 1_000
_SPANNING = 1 / 3  # of its part: a longer scope is open nearly everywhere, whatever the line


def around_dense_parts(
    scopes: _core.Clauses,
    is_long: bytes,
    sweep: Callable[[_core.Clauses], list[int]],
    eliminate: Callable[[_core.Clauses], Forest | None],
    limits: Limits,
) -> Forest | None:
    """None unless there are several."""
    long = scopes.where(is_long, limits.meter())
    components = long.components(limits.meter())
    if len(components) < 2:
        return None
    limits.spend(_WORK_PER_LITERAL * scopes.literals)
    # Each part is a further vertex, numbered like a variable.
    numbered = enumerate(components, scopes.variables + 1)
    part_of = {abs(one): part for part, own in numbered for at in own for one in long[at]}
    spans = [{part_of.get(abs(one), abs(one)) for one in each} for each in unpacked(scopes)]
    sizes = Counter(part_of.values())
    is_inner = [
        len(span) == 1 and not (own_is_long and length > _SPANNING * sizes[min(span)])
        for span, length, own_is_long in zip(spans, scopes.lengths(), is_long, strict=True)
    ]
    inner = scopes.where(bytes(is_inner), limits.meter())
    line = [each + 1 for each in sweep(inner) if each + 1 in part_of]
    fringe = _fringe(spans, scopes.variables)
    part_of |= fringe
    ties = [list({fringe.get(vertex, vertex) for vertex in span}) for span in spans]
    forest = eliminate(_core.Clauses(scopes.variables + len(components), ties))
    if forest is None:
        return None
    lines = defaultdict[int, list[int]](list)
    for variable in (*line, *fringe):
        lines[part_of[variable]].append(variable - 1)
    return _with_lines(forest, {part - 1: own for part, own in lines.items()})


def _fringe(spans: list[set[int]], variables: int) -> dict[int, int]:
    """The other variables that share most of their scopes with one part, each with that part."""
    uses = Counter(vertex for span in spans for vertex in span)
    pairs = Counter(tuple(sorted(span)) for span in spans if len(span) == 2)
    return {
        variable: part
        for (variable, part), count in sorted(pairs.items())
        if variable <= variables < part and 2 * count > uses[variable]
    }


def _with_lines(forest: Forest, lines: dict[int, list[int]]) -> Forest:
    """Hang each line, whose vertices were alone in the forest, below its part's vertex."""
    lined = dict.fromkeys(vertex for line in lines.values() for vertex in line)
    for part, line in lines.items():
        for vertex, above in pairwise([*line, part]):
            forest.parent[vertex] = above
    return forest._replace(order=[*lined, *(each for each in forest.order if each not in lined)])
