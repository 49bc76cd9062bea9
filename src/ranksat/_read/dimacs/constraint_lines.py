"""The lines of the DIMACS family that are no clauses: `x`, KNF's `k` and `g`, and CNF+'s sums."""

import re
from itertools import repeat

from ..._model.conjunction import Conjunction
from ..._model.constraints import Term
from ..._model.gates import FALSE
from ..._runtime.watching import watched
from ..comparisons import RELATIONS, add_comparison, integer_in
from ..tokens import Lines, plain_literals, quoted

_FORMS = {b"x": "x LITERALS 0", b"k": "k BOUND LITERALS 0", b"g": "g BOUND GUARD LITERALS 0"}


class ConstraintLines:
    """Checks each line at once, but keeps it until the number of variables is known."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._parities: list[list[int]] = []
        self._at_leasts: list[tuple[list[int], int, int]] = []  # literals, bound and guard
        self._comparisons: list[tuple[list[Term], bytes, int]] = []

    def __len__(self) -> int:
        return len(self._parities) + len(self._at_leasts) + len(self._comparisons)

    @property
    def largest_variable(self) -> int:
        """Among the comparisons, as only they may come without a header."""
        sums = watched(self._comparisons, self._lines.limits)
        return max((abs(literal) for terms, _, _ in sums for _, literal in terms), default=0)

    def read_keyword_line(self, line: bytes, variables: int) -> None:
        keyword, words = line[:1].lower(), line[1:].split()
        parameters = list(_FORMS).index(keyword)
        if len(words) <= parameters or words.pop() != b"0":
            raise self._lines.error(f"expected '{_FORMS[keyword]}' on one line; is it cut off?")
        if keyword == b"x":
            self._parities.append(self._literals(words, variables))
            return
        bound = integer_in(words[0], "the bound", self._lines)
        literals = self._literals(words[1:], variables)
        guard = literals.pop(0) if keyword == b"g" else FALSE
        self._at_leasts.append((literals, bound, guard))

    def read_comparison(self, line: bytes, variables: int) -> list[int]:
        """`LITERALS <= K` or `w 2*5 3*-7 >= K`. Returns the literals that lead it as words."""
        lines = self._lines
        left, relation, right = re.split(rb"([<=>!]+)", line, maxsplit=1)
        if relation not in RELATIONS or len(right.split(None, 1)) != 1:
            raise lines.error("expected a line that ends with '<= BOUND' or '>= BOUND', and no 0")
        words = left.split()
        has_coefficients = words[:1] in ([b"w"], [b"W"])
        if has_coefficients:
            terms = [self._term(word, variables) for word in watched(words[1:], lines.limits)]
        else:
            terms = [(1, literal) for literal in self._literals(words, variables)]
        self._comparisons.append((terms, relation, integer_in(right.strip(), "the bound", lines)))
        apart = terms if left[-1:].isspace() else terms[:-1]  # not the 2 of `1 2<=1`
        return [] if has_coefficients else [literal for _, literal in apart]

    def conjunction(self, variables: int) -> Conjunction:
        conjunction = Conjunction(variables)
        check = self._lines.limits.check
        for literals in self._parities:
            check()
            conjunction.add_parity(literals)
        for literals, bound, guard in self._at_leasts:
            check()
            conjunction.add_linear(zip(repeat(1), literals), bound, None, guard)
        for terms, relation, bound in self._comparisons:
            check()
            add_comparison(terms, relation, bound, conjunction)
        return conjunction

    def _term(self, word: bytes, variables: int) -> Term:
        coefficient, star, literal = word.partition(b"*")
        if not star:
            raise self._lines.error(f"expected a term such as 2*-5, not {quoted(word)}")
        [checked] = self._literals([literal], variables)
        return integer_in(coefficient, "a coefficient", self._lines), checked

    def _literals(self, words: list[bytes], variables: int) -> list[int]:
        literals = plain_literals(words, variables) or [
            self._lines.literal(word, variables) for word in watched(words, self._lines.limits)
        ]
        if 0 in literals:
            raise self._lines.error("a 0 stands among the literals; give each constraint a line")
        return literals
