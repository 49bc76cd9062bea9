"""The recurrence over the states that are reached, on several trees that race each other."""

import math

from ..._runtime.limits import Limits
from ..._simplify.rules import Unsatisfiable
from ..._values.semiring import Value
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .orders import is_local
from .shapes import Shapes
from .sums import can_add
from .walk import Walk

_WORK_PER_LEAF, _WORK_PER_LITERAL, _WORK_PER_TERM = 1_500, 100, 1_000  # of one tree and its shape
_IN_REACH = 32  # efforts: a forecast is rough, but one beyond this is not worth a full share
_FAINT = 0.1  # the least part of its full share, which shrinks as the best walk is further off
_EXPLORING = 1 / 8  # of what the leader will cost in all, which may go into other trees
_DENSE, _DELAY = 6, 16  # with more literals for each leaf, a plan has so many prices to win first
_STEADY = 1.3  # the most by which the work that is left may rise in a turn, and still be believed
_PIECES = 8  # of a turn. A node that takes more than one waits, unless its walk is in reach


class Tables(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task, problem = task, task.problem
        self._price = _WORK_PER_LEAF * problem.leaves + _WORK_PER_LITERAL * problem.clauses.literals
        self._price += _WORK_PER_TERM * problem.terms
        self._shapes: Shapes | None = None
        self._walks: list[Walk[Value]] = []  # the leader first
        self._spent, self._reach = 0, 0.0
        self._share = self._full_share = 2.0 if problem.constraints else 0.5  # no rival has them
        is_dense = problem.clauses.literals > _DENSE * problem.leaves and not problem.constraints
        self._least = self._price * (_DELAY if is_dense and not is_local(problem.clauses) else 0.5)
        self._is_believed = False

    @property
    def suits(self) -> bool:
        return self._task.given is None and can_add(self._task.problem.constraints)

    def forecast(self) -> Forecast:
        if self._is_believed:
            cores = self._task.run.options.cores
            return Forecast(
                self._walks[0].remaining, True, share=max(self._share, 1), threads=cores
            )
        return Forecast(least=self._least, share=self._share)

    def work(self, turn: Turn) -> Outcome[Value]:
        limits, ledger = turn.limits.metered()
        effort = turn.budget / (max(self._share, 1) if self._is_believed else self._share)
        self._reach, self._is_believed = _IN_REACH * effort, False
        before = {walk: (walk.spent, walk.hoped) for walk in self._walks}
        seed, turn = self._task.run.options.seed, turn._replace(limits=limits)
        shapes = self._shapes = self._shapes or Shapes(self._task.problem, seed, limits)
        while not self._walks or self._is_almost_done or ledger.work < self._due(turn, effort):
            walk = self._choose(turn.budget, self._spent + ledger.work, shapes.has_more)
            if walk is None and not shapes.has_more:
                break
            try:
                walk = walk or self._begin(shapes, limits)
                if walk is not None and (answer := self._advance(walk, turn)):
                    return answer
            except Unsatisfiable:
                return Answer(None)
            except MemoryError:
                self._walks = [each for each in self._walks if each is not walk]
        self._spent += ledger.work
        self._judge(before)
        return Status.ADVANCED if self._walks or shapes.has_more else Status.CANNOT

    def _due(self, turn: Turn, effort: float) -> float:
        """A turn ends early if hope fades in it."""
        return turn.budget if self._leader else self._hope * self._full_share * effort

    @property
    def _leader(self) -> Walk[Value] | None:
        """The walk with the least work left, if that is in reach."""
        return self._walks[0] if self._walks and self._walks[0].remaining <= self._reach else None

    @property
    def _hope(self) -> float:
        """The part of its full share that it deserves."""
        nearest = min((walk.remaining for walk in self._walks), default=math.inf)
        return max(min(self._reach / (nearest + 1), 1) ** (1 / 4), _FAINT)

    @property
    def _is_almost_done(self) -> bool:
        """Would the leader end in less than it has taken, or than others take to begin?"""
        return any(walk.remaining <= max(walk.spent, 2 * self._price) for walk in self._walks[:1])

    def _choose(self, budget: int, spent: int, can_begin: bool) -> Walk[Value] | None:
        """The walk that goes on. None if it is time for a new one, or none fits the budget."""
        if leader := self._leader:
            explored = spent - leader.spent + self._price * can_begin
            allowed = min(_EXPLORING * (leader.spent + leader.remaining), leader.spent / 2)
            if self._is_almost_done or explored > allowed:
                return leader
        if can_begin:
            return None
        fitting = (walk for walk in self._walks if walk.core.next_work <= budget / _PIECES)
        return min(fitting, key=self._handicap, default=leader)

    def _handicap(self, walk: Walk[Value]) -> float:
        """Its work so far, which counts more the further it lags behind."""
        return walk.spent * (1 + math.log2(max(walk.remaining / (self._walks[0].remaining + 1), 1)))

    def _begin(self, shapes: Shapes, limits: Limits) -> Walk[Value] | None:
        limits.spend(self._price // 2)
        with limits.stage("decompose"):
            shape = shapes.next(limits)
        if shape is None:
            return None
        self._walks.append(Walk(shape, shapes.prices, self._task))
        return self._walks[-1]

    def _advance(self, walk: Walk[Value], turn: Turn) -> Answer[Value] | None:
        """By one piece of the turn, and at least by one node."""
        piece = max(turn.budget // _PIECES, self._price // 4) if walk.spent else self._price // 4
        answer = walk.advance(turn._replace(budget=max(piece, math.ceil(walk.core.next_work))))
        most = max(each.spent for each in self._walks)  # a forecast rises as it is put to the test
        self._walks.sort(key=lambda each: each.remaining * math.sqrt(most / (each.spent + 1)))
        return answer

    def _judge(self, before: dict[Walk[Value], tuple[int, float]]) -> None:
        """A forecast is believed once it has held through a turn."""
        leader = self._leader
        self._share = self._full_share * self._hope
        if leader in before:
            spent, hoped = before[leader]
            self._is_believed = leader.spent > spent and leader.hoped <= _STEADY * hoped
