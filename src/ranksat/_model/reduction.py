"""What simplification removed, so that answers can be given in the original variables."""

from collections.abc import Callable, Iterable, Iterator

from .problem import Part


class Reduction:
    """Each of the variables 1..n ends up fixed, equal to another, defined, free, or in a part."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.helpers = 0  # how many of them, the last ones, the simplification has added
        self.hidden: frozenset[int] = frozenset()  # count once if they are free, not twice
        self.fixed: list[int] = []  # literals that are true
        self.equal: dict[int, int] = {}  # a removed variable's literal, which is itself not here
        self.defined: list[int] = []  # variables that are functions of the others
        self.fill_in: Callable[[set[int]], None] | None = None  # adds those of them that are true
        self.parts: list[Part] = []
        self.cost = 0  # of the soft clauses that are falsified for certain

    @property
    def size(self) -> int:
        return sum(part.problem.size for part in self.parts)

    @property
    def free_count(self) -> int:
        if self.hidden:
            return sum(1 for _ in self.free())
        in_parts = sum(len(part.variables) for part in self.parts)
        return self.variables - len(self.fixed) - len(self.equal) - len(self.defined) - in_parts

    def free(self, among: Iterable[int] | None = None) -> Iterator[int]:
        """The shown variables that nothing constrains."""
        taken = {*map(abs, self.fixed), *self.equal, *self.defined, *self.hidden}
        taken.update(*(part.variables for part in self.parts))
        candidates = range(1, self.variables + 1) if among is None else among
        return (variable for variable in candidates if variable not in taken)

    def representative(self, literal: int) -> int:
        image = self.equal.get(abs(literal), abs(literal))
        return image if literal > 0 else -image

    def completed(self, true_variables: Iterable[int]) -> list[int]:
        """The true variables of a whole assignment, from those of the parts."""
        true = {*true_variables, *(literal for literal in self.fixed if literal > 0)}
        true.update([each for each, one in self.equal.items() if (abs(one) in true) == (one > 0)])
        if self.fill_in is not None:
            self.fill_in(true)
        return list(true)
