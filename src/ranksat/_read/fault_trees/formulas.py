"""Open-PSA's connectives, all as gates of `and` and `or`, which diagrams know again in clauses."""

from collections.abc import Sequence

from ..._model.conjunction import Conjunction
from ..._model.gates import FALSE, TRUE
from ..markup import Element

_MOST_COUNTER_GATES = 10_000  # past this, a vote is kept as a sum


def connected(formula: Element, inputs: Sequence[int], gates: Conjunction) -> int:
    """The literal of a formula whose operands have these literals."""
    match formula.tag:
        case "and":
            return gates.all_of(inputs)
        case "or":
            return gates.any_of(inputs)
        case "nand":
            return -gates.all_of(inputs)
        case "nor":
            return -gates.any_of(inputs)
        case "not":
            formula.operands(1)
            return -inputs[0]
        case "imply":
            formula.operands(2)
            return gates.any_of([-inputs[0], inputs[1]])
        case "xor":
            return _odd_of(inputs, gates)
        case "iff":
            formula.operands(2)
            return -_odd_of(inputs, gates)
        case "atleast":
            return _at_least(formula.whole_number("min"), inputs, gates)
        case "cardinality":
            least, most = formula.whole_number("min"), formula.whole_number("max")
            if least > most:
                raise formula.error(f"min is {least}, which is above the max of {most}")
            too_many = _at_least(most + 1, inputs, gates)
            return gates.all_of([_at_least(least, inputs, gates), -too_many])
    raise formula.unexpected("a formula or an event")


def _odd_of(inputs: Sequence[int], gates: Conjunction) -> int:
    is_odd = FALSE
    for each in inputs:
        is_odd = gates.any_of([gates.all_of([is_odd, -each]), gates.all_of([-is_odd, each])])
    return is_odd


def _at_least(least: int, inputs: Sequence[int], gates: Conjunction) -> int:
    """A counter: `reached[k]` says that k of the inputs so far are true."""
    spare = len(inputs) - least
    if spare < 0:
        return FALSE
    if least * spare > _MOST_COUNTER_GATES:
        return gates.in_range([(1, each) for each in inputs], least, None)
    reached = [TRUE] + [FALSE] * least
    for seen, each in enumerate(reversed(inputs), 1):
        for k in range(min(seen, least), max(seen - spare - 1, 0), -1):
            reached[k] = gates.any_of([reached[k], gates.all_of([each, reached[k - 1]])])
    return reached[least]
