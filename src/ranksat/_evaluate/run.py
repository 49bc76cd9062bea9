"""What all the stages of one call share, and what they tell about how it went."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._limits import Limits
from .._options import Options

if TYPE_CHECKING:
    from .._decompose.search import Search
    from .cluster import Workers


class Run:
    def __init__(self, options: Options, limits: Limits | None = None) -> None:
        self.options = options
        self.limits = limits or Limits(options.timeout, options.memory)
        self.workers: Workers | None = None  # someone else's, from an executor or a scheduler
        self.engine = "paper" if options.engine == "paper" else "rank"  # who answered
        self.steps = 0  # join steps in tables, and gates recorded by branching
        self.slices = 0
        self.repeated_work: float | None = None  # the forecast of sliced over unsliced steps
        self.warnings: list[str] = []
        self.unfinished: Search | None = None  # of a part that a limit stopped
        self.width: int | None = None  # of that part's best tree, once it has been measured
