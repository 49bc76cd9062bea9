"""What all the stages of one call share, and what they tell about how it went."""

from .limits import Limits
from .options import Options


class Run:
    def __init__(self, options: Options, limits: Limits | None = None) -> None:
        self.options = options
        self.limits = limits or Limits(options.timeout, options.memory)
        self.engine = "paper" if options.engine == "paper" else "rank"  # who answered
        self.methods: list[str] = []  # the names of the methods and forms that gave the answer
        self.steps = 0  # join steps in tables, branches, listed models and recorded gates
        self.slices = 0
        self.repeated_work: float | None = None  # the forecast of sliced over unsliced steps
        self.width: int | None = None  # of the best tree for a part that a limit stopped
