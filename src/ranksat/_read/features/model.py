"""What a feature model means, in whichever format: a tree of groups, and rules across it."""

from collections.abc import Sequence
from itertools import combinations

from ... import _core
from ..._model.conjunction import Conjunction
from ..._model.constraints import Clause
from ..._model.gates import Gates
from ..._model.statement import Statement
from ..._runtime.limits import Limits
from ..._runtime.watching import watched
from ..document import Document, shown
from .rules import Rules

_MOST_PAIRWISE = 8  # alternatives that exclude each other in pairs


class FeatureModel:
    """Features are numbered from 1, in the order of the file."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self.features: dict[str, int] = {}
        self.clauses: list[Clause] = []
        self.rules = Rules()
        self._ranges: list[tuple[int, Sequence[int], int, int]] = []

    def add_feature(self, name: str, parent: int | None, line: int) -> int:
        """A child needs its parent, and the root is always chosen."""
        if name in self.features:
            raise self._document.error(f"the feature {shown(name)} is defined twice", line)
        if parent is None and self.features:
            raise self._document.error(f"{shown(name)} is a second root; a model has one", line)
        feature = self.features[name] = len(self.features) + 1
        self.clauses.append([feature] if parent is None else [parent, -feature])
        return feature

    def add_group(self, parent: int, children: Sequence[int], least: int, most: int) -> None:
        """If the parent is chosen, then least..most of these children are."""
        if least == len(children):
            self.clauses += ([-parent, child] for child in children)
        elif least == 1:
            self.clauses.append([-parent, *children])
        elif least:
            self._ranges.append((parent, children, least, len(children)))
        if most < len(children):
            self._ranges.append((parent, children, 0, most))

    def feature(self, name: str, line: int) -> int:
        if name not in self.features:
            raise self._document.error(f"no feature is named {shown(name)}", line)
        return self.features[name]

    def statement(self) -> Statement:
        document, count = self._document, len(self.features)
        conjunction = Conjunction(count)
        conjunction.clauses += self.clauses
        for parent, children, least, most in watched(self._ranges, document.limits):
            terms = [(1, child) for child in children]
            if least:
                conjunction.add_linear(terms, least, None, guard=-parent)
            elif most == 1:
                _add_at_most_one(children, conjunction, document.limits)
            else:  # without the parent no child is chosen, so an upper bound needs no guard
                conjunction.add_linear(terms, None, most)
        self.rules.add_to(conjunction, document.limits)
        names = dict(enumerate(self.features, 1))
        empty = Statement(_core.Clauses(count, []), count, names=names, source=document.name)
        return conjunction.added_to(empty, document.limits)


def _add_at_most_one(literals: Sequence[int], gates: Gates, limits: Limits) -> None:
    """A shallow tree of small groups, each of which takes one helper."""
    while True:
        starts = range(0, len(literals), _MOST_PAIRWISE)
        groups = [literals[start : start + _MOST_PAIRWISE] for start in starts]
        for group in watched(groups, limits):
            gates.clauses += ([-one, -other] for one, other in combinations(group, 2))
        if len(groups) == 1:
            return
        literals = [gates.any_of(group) for group in watched(groups, limits)]
