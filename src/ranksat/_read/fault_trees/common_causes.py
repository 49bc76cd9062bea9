"""Common-cause groups. Each set of members is an event, in which just those fail together."""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations
from math import comb, prod

from ..document import shown
from ..markup import Element
from .definitions import NOTES, Definition, Group
from .values import WORKING, Values, as_chance

MOST_EVENTS = 100_000  # of one group

_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
_ROUNDING = Decimal("1e-4")  # by which phi factors may miss their sum of one


def causes(group: Group, values: Values) -> dict[Definition, list[tuple[str, Fraction]]]:
    """For each member, the name and the chance of every event that makes it fail."""
    with localcontext(WORKING):
        chances = _chances(group, values)
    if sum(comb(len(group.members), size) for size in chances) > MOST_EVENTS:
        raise group.element.error(f"the group's events are past the limit of {MOST_EVENTS}")
    found: dict[Definition, list[tuple[str, Fraction]]] = {each: [] for each in group.members}
    for size, chance in chances.items():
        for members in combinations(group.members, size):
            event = f"[{' '.join(member.name for member in members)}]", as_chance(chance)
            for member in members:
                found[member].append(event)
    return found


def _chances(group: Group, values: Values) -> dict[int, Decimal]:
    """Of one event, by the number of its members."""
    element, count = group.element, len(group.members)
    model, name = element["model"].strip(), shown(element["name"])
    if model not in _MODELS:
        raise element.error(f"the model is {shown(model)}; choose one of {', '.join(_MODELS)}")
    if count < 2:
        raise element.error(f"the group {name} needs two members or more")
    distribution, listed, _ = _parts(element)
    total = values.probability(distribution.operands(1)[0], group.scope, f"the chance of {name}")
    factors = [
        values.probability(factor.operands(1)[0], group.scope, f"a factor of {name}")
        for factor in _by_level(listed, model, count)
    ]
    if model == "beta-factor":
        return {1: (1 - factors[0]) * total, count: factors[0] * total}
    if model == "phi-factor":
        if abs(sum(factors, Decimal(-1))) > _ROUNDING:
            raise listed.error(f"the factors of {name} add up to {sum(factors):.6g}, not to 1")
        return {size: factor * total for size, factor in enumerate(factors, 1)}
    if model == "MGL":
        beyond = [*factors, Decimal(0)]
        shares = [prod(factors[:at]) * (1 - further) for at, further in enumerate(beyond)]
    elif any(factors):
        weighted = [size * factor for size, factor in enumerate(factors, 1)]
        shares = [each / sum(weighted) for each in weighted]
    else:
        raise listed.error(f"the factors of {name} are all zero")
    return {size: total * share / comb(count - 1, size - 1) for size, share in enumerate(shares, 1)}


def _parts(element: Element) -> list[Element]:
    """The distribution, the factors and the members."""
    parts = sorted(element.operands(3, without=NOTES), key=lambda part: part.tag)
    if [part.tag.removesuffix("s") for part in parts] != ["distribution", "factor", "member"]:
        raise element.error("a group needs <members>, <distribution> and <factors>")
    return parts


def _by_level(listed: Element, model: str, count: int) -> Iterator[Element]:
    """The factors from the lowest level up. One without a level follows the one before."""
    lowest = 2 if model in ("beta-factor", "MGL") else 1
    factors: dict[int, Element] = {}
    level = lowest - 1
    for factor in listed.children if listed.tag == "factors" else [listed]:
        if factor.tag != "factor":
            raise factor.unexpected("a <factor>")
        level = factor.whole_number("level") if "level" in factor.attributes else level + 1
        if not lowest <= level <= count:
            raise factor.error(f"the level is {level}; it must be in {lowest}..{count}")
        if factors.setdefault(level, factor) is not factor:
            raise factor.error(f"level {level} has a second factor")
    if model == "beta-factor":
        if len(factors) != 1:
            raise listed.error(f"the beta-factor model takes one factor, not {len(factors)}")
        yield from factors.values()
        return
    for level in range(lowest, max(factors, default=lowest) + 1):
        if level not in factors:
            raise listed.error(f"level {level} has no factor")
        yield factors[level]
