"""A decision diagram, built by running a program a little at a time."""

from .. import _core
from .._runtime.limits import Limits
from .programs import Program

MOST_LEVELS = 20_000  # the core's limit


class Diagram:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.variables = program.variables  # of each level
        self.core = _core.Diagrams(len(program.variables))
        self._values = [0, *map(self.core.variable, range(len(program.variables)))]
        self._done = 0  # steps

    @property
    def progress(self) -> float:
        return self._done / max(len(self._program.steps), 1)

    @property
    def root(self) -> int:
        """The core's number for the function, once it is finished."""
        return self._function(self._program.result)

    def of(self, literal: int) -> int:
        """Likewise, for a literal that the program defines."""
        return self._function(self._program.function[literal])

    def advance(self, budget: int, limits: Limits) -> bool:
        """Returns whether the diagram is finished."""
        core, meter = self.core, limits.meter()
        core.spare_bytes = limits.allowance()
        for one, other in self._program.steps[self._done :]:
            if other < 0:
                result = core.hide(self._function(one), ~other, budget, meter)
            else:
                result = core.conjoin(self._function(one), self._function(other), budget, meter)
            if result is None:
                return False
            self._values.append(result)
            self._done += 1
        return True

    def _function(self, number: int) -> int:
        return self._values[number // 2] ^ number % 2
