"""The tree under a top gate, as a formula whose weighted count is the chance of the top event."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from ... import _core
from ..._model.conjunction import Conjunction
from ..._model.gates import FALSE, TRUE
from ..._model.statement import Statement
from ..._runtime.errors import InputError
from ..._runtime.limits import Limits
from ..._runtime.watching import watched
from ..document import shown
from ..markup import Element
from .definitions import EVENTS, Definition, Definitions, Group
from .formulas import connected
from .values import Values, as_chance

MISSION_TIME = Decimal(8760)  # hours: one year

_REFERENCES = frozenset({*EVENTS, "event"})
_MOST_LISTED = 30  # candidates for the top, in a message


def read_fault_tree(
    roots: Sequence[Element], top: str | None, mission_time: Decimal | None, limits: Limits
) -> Statement:
    """The files' roots are one model."""
    definitions = Definitions(roots)
    tree = _Tree(definitions, limits)
    below = tree.below(tree.only_top(roots[0]) if top is None else tree.named_top(top, roots[0]))
    values = Values(definitions, MISSION_TIME if mission_time is None else mission_time, limits)
    events = _Events(values)
    basic = (each for each in watched(below, limits) if each.kind == "basic-event")
    causes = {each: events.causes_of(each) for each in basic}
    count = len(events.variables)
    gates = Conjunction(count)
    literals: dict[Definition | Element, int] = {}
    for each in below:
        limits.check()
        if each.kind == "gate":
            literals[each] = tree.literal_of(each, literals, gates)
        elif each.kind == "basic-event":
            literals[each] = gates.any_of(causes[each])
        else:
            literals[each] = _house_event(each)
    gates.add_clause([literals[below[-1]]])
    statement = Statement(
        _core.Clauses(count, []),
        count,
        events.weights,
        names=dict(enumerate(events.variables, 1)),
        warnings=[warning for root in roots for warning in root.document.warnings],
        source=roots[0].document.name,
    )
    return gates.added_to(statement, limits)


class _Tree:
    """Which gate uses what."""

    def __init__(self, definitions: Definitions, limits: Limits) -> None:
        self._definitions, self._limits = definitions, limits
        self._formulas: dict[Definition, list[Element]] = {}  # a gate's, each after its operands
        self._inputs: dict[Definition, list[Definition]] = {}
        self._targets: dict[Element, Definition] = {}  # of each reference

    def named_top(self, name: str, root: Element) -> Definition:
        if gate := self._definitions.find(name, ("gate",)):
            return gate
        cause = f"no gate is named {shown(name)}"
        raise InputError(
            f"{root.document.name}: {cause}; the top gates are {_listed(self._tops())}"
        )

    def only_top(self, root: Element) -> Definition:
        gates = self._definitions.gates
        if not gates:
            raise root.error("the model has no gate; give the file of its fault tree too")
        self.below(*gates)  # a cycle could hide the true top
        first, *others = self._tops()
        if others:
            cure = f"choose one with --top: {_listed([first, *others])}"
            raise others[0].element.error(f"{len(others) + 1} gates are used by no other; {cure}")
        return first

    def below(self, *tops: Definition) -> list[Definition]:
        """The tops and all under them, each after its inputs."""
        done: dict[Definition, None] = {}
        path: dict[Definition, Iterator[Definition]] = {}
        pending = iter(tops)
        while True:
            for each in pending:
                if each in path:
                    cycle = [*list(path)[list(path).index(each) :], each]
                    raise each.element.error(f"the gates form a cycle: {_listed(cycle)}")
                if each.kind == "gate" and each not in done:
                    path[each], pending = pending, iter(self._inputs_of(each))
                    break
                done[each] = None
            else:
                if not path:
                    return list(done)
                gate, pending = path.popitem()
                done[gate] = None

    def literal_of(
        self, gate: Definition, literals: dict[Definition | Element, int], gates: Conjunction
    ) -> int:
        """The gate's inputs have their literals."""
        for formula in self._formulas[gate]:
            if formula in self._targets:
                literal = literals[self._targets[formula]]
            elif formula.tag == "constant":
                literal = _constant(formula)
            elif formula.children:
                literal = connected(formula, [literals[each] for each in formula.children], gates)
            else:
                raise formula.unexpected("an event, or a formula with operands")
            literals[formula] = literal
        return literal

    def _tops(self) -> list[Definition]:
        gates = self._definitions.gates
        used = {each for gate in gates for each in self._inputs_of(gate)}
        return [gate for gate in gates if gate not in used]

    def _inputs_of(self, gate: Definition) -> list[Definition]:
        if gate not in self._inputs:
            self._limits.check()
            formulas, pending = [], gate.body(1)
            while pending:
                formulas.append(pending.pop())
                pending += formulas[-1].children
            self._formulas[gate] = formulas = formulas[::-1]
            references = [each for each in formulas if each.tag in _REFERENCES]
            listed = watched(references, self._limits)
            found = [self._definitions.referred_to(each, gate.scope) for each in listed]
            self._targets.update(zip(references, found, strict=True))
            self._inputs[gate] = found
        return self._inputs[gate]


class _Events:
    """The variables, which are the basic events and those of common causes, and their weights."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self._groups: dict[Group, dict[Definition, list[tuple[str, Fraction]]]] = {}
        self.variables: dict[str, int] = {}
        self.weights: dict[int, Fraction] = {}

    def causes_of(self, event: Definition) -> list[int]:
        """The variables of which any one makes this event happen."""
        if event.group is None:
            return [self._variable(event.name, *_both_chances(self._probability(event)))]
        from .common_causes import causes

        if event.group not in self._groups:
            self._groups[event.group] = causes(event.group, self._values)
        found = self._groups[event.group][event]
        return [self._variable(name, chance, 1 - chance) for name, chance in found]

    def _probability(self, event: Definition) -> Decimal:
        name = shown(event.name)
        for expression in event.body(0, 1):
            return self._values.probability(expression, event.scope, f"the probability of {name}")
        raise event.element.error(f"the basic event {name} has no probability")

    def _variable(self, name: str, if_true: Fraction, if_false: Fraction) -> int:
        variable = self.variables.setdefault(name, len(self.variables) + 1)
        self.weights[variable], self.weights[-variable] = if_true, if_false
        return variable


@lru_cache(1024)
def _both_chances(probability: Decimal) -> tuple[Fraction, Fraction]:
    chance = as_chance(probability)
    return chance, 1 - chance


def _house_event(event: Definition) -> int:
    return next(map(_constant, event.body(0, 1)), FALSE)


def _constant(element: Element) -> int:
    if element.tag != "constant":
        raise element.unexpected("a <constant>")
    element.operands(0)
    return TRUE if element.flag("value") else FALSE


def _listed(gates: Sequence[Definition]) -> str:
    names = ", ".join(shown(gate.name) for gate in gates[:_MOST_LISTED])
    return names + (", ..." if gates[_MOST_LISTED:] else "") or "none"
