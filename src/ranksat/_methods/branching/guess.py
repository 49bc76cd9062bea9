"""How long a search will take. A single estimate can be off by orders of magnitude."""

import math

_EVIDENCE = 2**27  # the work from which the end is worth guessing
_DISTRUST = 4  # an estimate that has risen is taken to do so as many times again


class Guess:
    def __init__(self) -> None:
        self.spent = 0
        self._wholes: list[tuple[int, float]] = []  # the work spent, and the estimate of all work

    def note(self, work: int, remaining: float) -> None:
        self.spent += work
        self._wholes.append((self.spent, self.spent + remaining))

    def remaining(self) -> float:
        """An estimate that is always too low doubles when the work does."""
        if self.spent < _EVIDENCE:
            return math.inf
        earlier, later = self._median(self.spent / 4), self._median(self.spent / 2)
        if math.inf in (earlier, later):
            return math.inf
        whole = later * min(max(later / earlier, 1), 2) ** _DISTRUST
        return max(whole - self.spent, self.spent / 8)

    def _median(self, start: float) -> float:
        """While the work went from this to twice as much."""
        wholes = sorted(whole for spent, whole in self._wholes if start < spent <= 2 * start)
        return wholes[len(wholes) // 2] if wholes else math.inf
