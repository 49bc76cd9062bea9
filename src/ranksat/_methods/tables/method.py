"""The recurrence over the states that are reached, on several trees that race each other."""

import math

from ..._model.constraints import Linear
from ..._runtime.limits import Limits
from ..._simplify.rules import Unsatisfiable
from ..._values.semiring import Value
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .shapes import Shapes
from .sums import MOST_TOTAL
from .walk import Walk

_WORK_PER_LEAF, _WORK_PER_LITERAL, _WORK_PER_TERM = 1_500, 100, 1_000  # of one tree and its shape
_IN_REACH = 64  # efforts: a forecast is rough, but one beyond this is not worth a full share
_FAINT_SHARE = 0.1
_EXPLORING = 1 / 8  # of what the leader will cost in all, which may go into other trees
_STEADY = 1.2  # the most by which the work that is left may rise in a turn, and still be believed
_PIECES = 8  # of a turn. A node that takes more than one waits, unless its walk is in reach


class Tables(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task, problem = task, task.problem
        self._price = _WORK_PER_LEAF * problem.leaves + _WORK_PER_LITERAL * problem.clauses.literals
        self._price += _WORK_PER_TERM * problem.terms
        self._shapes: Shapes | None = None
        self._walks: list[Walk[Value]] = []  # the leader first
        self._spent = 0
        self._share = self._full_share = 2.0 if problem.constraints else 1.0  # others have none
        self._is_believed = False

    @property
    def suits(self) -> bool:
        linear = (each for each in self._task.problem.constraints if isinstance(each, Linear))
        return self._task.given is None and all(each.total <= MOST_TOTAL for each in linear)

    def forecast(self) -> Forecast:
        if self._is_believed:
            cores = self._task.run.options.cores
            return Forecast(self._walks[0].remaining, True, share=self._share, threads=cores)
        return Forecast(least=self._price / self._full_share / 2, share=self._share)

    def work(self, turn: Turn) -> Outcome[Value]:
        limits, ledger = turn.limits.metered()
        turn, reach = turn._replace(limits=limits), _IN_REACH * turn.budget / self._share
        before = {walk: walk.remaining for walk in self._walks}
        self._is_believed = False
        shapes = self._shapes = self._shapes or Shapes(
            self._task.problem, self._task.run.options.seed, limits
        )
        while ledger.work < turn.budget or self._is_almost_done:
            walk = self._choose(
                turn.budget, reach, self._spent + ledger.work, bool(shapes.builders)
            )
            if walk is None and not shapes.builders:
                break
            try:
                walk = walk or self._begin(shapes, limits)
                if walk is not None and (answer := self._advance(walk, turn)):
                    return answer
            except Unsatisfiable:
                return Answer(None)
            except MemoryError:
                self._walks = [each for each in self._walks if each is not walk]
            if walk is not None:
                before.setdefault(walk, walk.remaining)
        self._spent += ledger.work
        self._judge(before, reach)
        return Status.ADVANCED if self._walks or shapes.builders else Status.CANNOT

    @property
    def _is_almost_done(self) -> bool:
        """Would the leader end in less than it has taken, or than others take to begin?"""
        return any(walk.remaining <= max(walk.spent, 2 * self._price) for walk in self._walks[:1])

    def _choose(self, budget: int, reach: float, spent: int, can_begin: bool) -> Walk[Value] | None:
        """The walk that goes on. None if it is time for a new one, or none fits the budget."""
        leader = self._walks[0] if self._walks and self._walks[0].remaining <= reach else None
        if leader is not None:
            explored = spent - leader.spent + self._price * can_begin
            if self._is_almost_done or explored > _EXPLORING * (leader.spent + leader.remaining):
                return leader
        if can_begin:
            return None
        fitting = (walk for walk in self._walks if walk.core.next_work <= budget / _PIECES)
        return min(fitting, key=lambda walk: walk.spent, default=leader)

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
        self._walks.sort(key=lambda each: each.remaining)
        return answer

    def _judge(self, before: dict[Walk[Value], float], reach: float) -> None:
        leader = self._walks[0] if self._walks and self._walks[0].remaining <= reach else None
        self._share = self._full_share * (1 if leader else _FAINT_SHARE)
        self._is_believed = leader is not None and leader.remaining <= _STEADY * before[leader]
