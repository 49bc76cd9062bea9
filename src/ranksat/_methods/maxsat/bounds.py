"""Lower and upper bounds on a MaxSAT cost. When they meet, no table is needed.

Each set of wishes that cannot all hold raises the lower bound, and is replaced by the wish that
only one of them fails (OLL: Andres, Kaufmann, Matheis and Schaub; Morgado, Dodaro and
Marques-Silva). Heavy wishes go first, and each model on the way is an upper bound.
"""

from collections import defaultdict
from collections.abc import Iterator

from ... import _core
from ..._model.problem import Problem
from ..._model.solution import Assignment
from ..._runtime.limits import Limits
from ..._values.semiring import Semiring
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn

_WORK_PER_ASSUMPTION, _WORK_PER_LEAF = 60, 200  # what Python spends on a question, and a model
_LEAST_WORK_PER_SIZE = 200  # what setting up costs
_SHARE_IF_HARD = 3
_SHORT = 16  # literals in the mean clause
_EXCLUDING_WORK = 10**8  # to find the wishes that exclude each other
_SCEPTICISM = 8  # so that trust begins after three minimal cores
_SHRINKING_WORK = 300_000  # to try a core without one of its wishes


class _Counter:
    """A totaliser, grown on demand: `at_least[k]` is true if more than k of its inputs are."""

    def __init__(self, inputs: list[int]) -> None:
        self.size, middle = len(inputs), len(inputs) // 2
        self.at_least = [] if middle else list(inputs)
        self._halves = [_Counter(inputs[:middle]), _Counter(inputs[middle:])] if middle else []

    def grow(self, length: int, solver: _core.Solver, meter: _core.Meter) -> None:
        for half in self._halves:
            half.grow(length, solver, meter)
        while len(self.at_least) < min(length, self.size):
            self.at_least.append(solver.add_variable())
            left, right = ([0, *half.at_least] for half in self._halves)
            total = len(self.at_least)
            for taken, one in enumerate(left[: total + 1]):
                if total - taken < len(right):
                    premises = [-each for each in (one, right[total - taken]) if each]
                    solver.add_clause([*premises, self.at_least[-1]], meter)


class Bounds(Method[Assignment]):
    def __init__(self, task: Task[Assignment]) -> None:
        self._task = task
        self._cores: _Cores | None = None
        # Cores come easily from short hard clauses, and its units of work are cheap.
        clauses = task.problem.clauses
        is_short = clauses.literals <= _SHORT * len(clauses)
        self._share = 1 + _SHARE_IF_HARD * task.problem.hard_share * is_short

    def forecast(self) -> Forecast:
        return Forecast(least=_LEAST_WORK_PER_SIZE * self._task.problem.size, share=self._share)

    def work(self, turn: Turn) -> Outcome[Assignment]:
        semiring = self._task.semiring
        with turn.limits.stage("bound"):
            self._cores = self._cores or _Cores(self._task.problem, semiring, turn.limits)
            is_done = self._cores.advance(turn.budget, turn.limits)
        return Answer(semiring.best) if is_done else Status.ADVANCED


class _Cores:
    def __init__(self, problem: Problem, semiring: Semiring[Assignment], limits: Limits) -> None:
        self._problem, self._semiring, self._limits = problem, semiring, limits
        clauses, prices = problem.relaxed(limits)
        self._solver = _core.Solver(clauses, limits.meter())
        self._meter, self._budget = limits.meter(), 0
        self.lower = sum(map(min, prices[::2], prices[1::2]))
        self._wishes = {  # literals that we want true, each with what it costs otherwise
            (variable if if_false > if_true else -variable): abs(if_true - if_false)
            for variable, (if_true, if_false) in enumerate(
                zip(prices[::2], prices[1::2], strict=True), 1
            )
            if if_true != if_false
        }
        self._counters: dict[int, tuple[_Counter, int]] = {}  # by wish, with the failures allowed
        self._minimal = self._on_trust = 0  # cores
        self._steps = self._tighten()

    def advance(self, budget: int, limits: Limits) -> bool:
        """Whether the semiring's best is now optimal, or there proves to be no assignment."""
        self._limits, self._meter, self._budget = limits, limits.meter(), budget
        is_done = next(self._steps)
        self._meter = limits.meter()  # letting go of the old one enters its work
        return is_done

    def _tighten(self) -> Iterator[bool]:
        """Yields False whenever the budget is spent, and True at the end."""
        self._pay_for_exclusive_wishes()
        level = max(self._wishes.values(), default=0) + 1
        cores: list[tuple[list[int], int]] = []
        wanted: dict[int, None] = {}  # the wishes that weigh at least the level, in their order
        while not ((best := self._semiring.best) and best.cost == self.lower):
            self._limits.check()
            if self._meter.work > self._budget:
                yield False
            self._budget -= _WORK_PER_ASSUMPTION * len(wanted)
            holds = self._solver.solve(list(wanted), max(self._budget, 0), self._meter)
            if holds is None:
                yield False
            elif not holds:
                if not (core := self._shrunk(self._solver.core())):
                    break
                cores.append((core, self._pay(core)))
                for wish in core:
                    if self._wishes.get(wish, 0) < level:
                        del wanted[wish]
            else:
                self._semiring.offer(
                    Assignment.of(self._solver.model(), self._problem, self._limits)
                )
                self._budget -= _WORK_PER_LEAF * self._problem.leaves
                if not cores:
                    lighter = [weight for weight in self._wishes.values() if weight < level]
                    level = (max(lighter, default=1) + 1) // 2
                while cores:
                    self._relax(*cores.pop())
                self._harden()
                wanted = {wish: None for wish, weight in self._wishes.items() if weight >= level}
        yield True

    def _pay_for_exclusive_wishes(self) -> None:
        """Of wishes that exclude each other in pairs, all but one fail. Wish for that one."""
        found = self._solver.exclusions(list(self._wishes), _EXCLUDING_WORK, self._meter)
        excludes = {wish: set(others) for wish, others in found}
        # A wish that seems to exclude none ends its group, so it comes last.
        ranked = sorted(excludes, key=lambda wish: (len(excludes[wish]), wish))
        rank = defaultdict(lambda: len(ranked), ((wish, at) for at, wish in enumerate(ranked)))
        for first in ranked:
            while first in self._wishes and (candidates := excludes[first] & self._wishes.keys()):
                self._limits.check()
                group = [first]
                while candidates:
                    group.append(min(candidates, key=rank.__getitem__))
                    candidates &= excludes.get(group[-1], set())
                weight = self._pay(group)
                self.lower += weight * (len(group) - 2)
                one_holds = self._solver.add_variable()
                self._solver.add_clause([-one_holds, *group], self._meter)
                self._wishes[one_holds] = weight

    def _shrunk(self, core: list[int]) -> list[int]:
        """The more cores in a row have proved minimal, the more of the next are taken on trust."""
        if self._on_trust:
            self._on_trust -= 1
            return core
        smaller = self._without_needless(core)
        self._minimal = self._minimal + 1 if len(smaller) == len(core) else 0
        self._on_trust = self._minimal**2 // _SCEPTICISM
        return smaller

    def _without_needless(self, core: list[int]) -> list[int]:
        needed: list[int] = []
        doubtful = sorted(core, key=self._wishes.__getitem__, reverse=True)
        deadline = self._meter.work + 100 * _SHRINKING_WORK
        while doubtful and len(needed) + len(doubtful) > 1 and self._meter.work < deadline:
            wish, budget = doubtful.pop(), self._meter.work + _SHRINKING_WORK
            self._budget -= _WORK_PER_ASSUMPTION * len(core)
            if self._solver.solve(needed + doubtful, budget, self._meter) is False:
                smaller = set(self._solver.core())
                needed, doubtful = (
                    [w for w in each if w in smaller] for each in (needed, doubtful)
                )
            else:
                needed.append(wish)
        return needed + doubtful

    def _pay(self, core: list[int]) -> int:
        weight = min(map(self._wishes.__getitem__, core))
        self.lower += weight
        for wish in core:
            self._wishes[wish] -= weight
            if not self._wishes[wish]:
                del self._wishes[wish]
        return weight

    def _relax(self, core: list[int], weight: int) -> None:
        """One failure among the core is paid for. Wish that there is no second."""
        self._solver.add_clause([-wish for wish in core], self._meter)
        self._allow(_Counter([-wish for wish in core]), 1, weight)
        for wish in core:
            if wish in self._counters:
                counter, allowed = self._counters[wish]
                self._allow(counter, allowed + 1, weight)

    def _allow(self, counter: _Counter, failures: int, weight: int) -> None:
        if failures < counter.size:
            counter.grow(failures + 1, self._solver, self._meter)
            wish = -counter.at_least[failures]
            self._wishes[wish] = self._wishes.get(wish, 0) + weight
            self._counters[wish] = counter, failures

    def _harden(self) -> None:
        """A wish that costs more than the gap between the bounds holds in every optimum."""
        assert self._semiring.best is not None
        gap = self._semiring.best.cost - self.lower
        for wish in [wish for wish, weight in self._wishes.items() if weight > gap]:
            self._solver.add_clause([wish], self._meter)
            del self._wishes[wish]
