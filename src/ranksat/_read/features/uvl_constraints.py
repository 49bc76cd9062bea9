"""UVL's constraints. From the tightest: `!`, `&`, `|`, `=>`, `<=>`, which all group to the left."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

from ..._runtime.errors import InputError
from ..._runtime.watching import watched
from ..document import Document, shown
from .model import FeatureModel
from .uvl_syntax import name_in, words

_OPERATORS = {"&": 0, "|": 1, "=>": 2, "<=>": 3}  # each with its level
_ARITHMETIC = frozenset("+-*/<>=")
_FUNCTIONS = ("sum", "avg", "len", "floor", "ceil")
_WORDS_BETWEEN_CHECKS = 2**14


class Constraints:
    """Adds constraints to a model that has all its features."""

    def __init__(self, model: FeatureModel, document: Document) -> None:
        self._model, self._document = model, document
        self._literals: dict[str, int] = {}  # by each way to write them
        for name, feature in watched(model.features.items(), document.limits):
            for word in (f'"{name}"', name) if name.isidentifier() else (f'"{name}"',):
                self._literals[word], self._literals["!" + word] = feature, -feature

    def add_text(self, text: str, line: int) -> None:
        """Most constraints are one clause, and need no parsing."""
        premise, arrow, rest = text.partition(" => ")
        try:
            clause = [-self._literals[premise]] if arrow else []
            clause += [self._literals[word] for word in (rest or text).split(" | ")]
        except KeyError:
            self.add_words(words(text), line)
        else:
            self._model.clauses.append(clause)

    def add_words(self, found: Sequence[str], line: int) -> None:
        rules = self._model.rules
        waiting: list[list[int]] = [[], [], [], []]  # the operands so far, at each level
        outer: list[tuple[list[list[int]], bool]] = []  # around each open parenthesis
        is_negated = False
        part = None  # the operand that has just ended
        for at, word in enumerate(found):
            if at % _WORDS_BETWEEN_CHECKS == _WORDS_BETWEEN_CHECKS - 1:
                self._document.limits.check()
            if part is not None and word in _OPERATORS:
                level = _OPERATORS[word]
                waiting[level].append(self._joined(waiting[:level], part))
                part = None
            elif part is not None and word == ")" and outer:
                part = self._joined(waiting, part)
                waiting, was_negated = outer.pop()
                part = rules.negation(part) if was_negated else part
            elif part is not None:
                raise self._fault(f"expected &, |, => or <=>, not {shown(word)}", found, line)
            elif word == "!":
                is_negated = not is_negated
            elif word == "(":
                outer.append((waiting, is_negated))
                waiting, is_negated = [[], [], [], []], False
            else:
                feature = self._literals.get(word) or self._feature(word, found, line)
                part, is_negated = rules.literal(-feature if is_negated else feature), False
        if part is None or outer:
            raise self._fault("the constraint ends too early", found, line)
        rules.require(self._joined(waiting, part))

    def _joined(self, levels: list[list[int]], last: int) -> int:
        """Ends the chains of operands at these levels, from the tightest."""
        rules = self._model.rules
        for level, operands in enumerate(levels):
            if operands:
                parts = [*operands, last]
                operands.clear()
                if level <= _OPERATORS["|"]:
                    last = rules.any_of(parts) if level else rules.all_of(parts)
                else:
                    is_arrow = level == _OPERATORS["=>"]
                    last = reduce(rules.implication if is_arrow else rules.equivalence, parts)
        return last

    def _feature(self, word: str, found: Sequence[str], line: int) -> int:
        name = name_in(word)
        if name is None:
            raise self._fault(f"expected a feature, not {shown(word)}", found, line)
        if name not in self._model.features:
            raise self._fault(f"no feature is named {shown(name)}", found, line)
        return self._model.features[name]

    def _fault(self, message: str, found: Sequence[str], line: int) -> InputError:
        has_call = any(word in _FUNCTIONS and after == "(" for word, after in pairwise(found))
        if has_call or not _ARITHMETIC.isdisjoint(found):
            message += "; arithmetic and comparisons are not supported, only !, &, |, => and <=>"
        return self._document.error(message, line)
