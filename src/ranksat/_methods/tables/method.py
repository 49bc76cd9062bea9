"""The recurrence over the states that are reached, on several trees that race each other."""

from collections.abc import Iterator
from itertools import compress

from ... import _core
from ..._model.constraints import Linear
from ..._values.semiring import Value
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .forests import Forests
from .sums import MOST_TOTAL, linear_sums, parity_sums
from .walk import Walk

_WORK_PER_LEAF, _WORK_PER_LITERAL, _WORK_PER_TERM = 1_500, 100, 500  # of one tree and its shape
_IN_REACH = 64  # budgets: a forecast is rough, but one beyond this is not worth a full share
_FAINT_SHARE = 0.1
_STEADY = 1.3  # the most by which the forecast of a whole walk may rise, and still be believed
_PIECES = 8  # of a turn. A node that takes more than one is left until the turns are longer


class Tables(Method[Value]):
    def __init__(self, task: Task[Value]) -> None:
        self._task, problem = task, task.problem
        self._price = _WORK_PER_LEAF * problem.leaves + _WORK_PER_LITERAL * problem.clauses.literals
        self._price += _WORK_PER_TERM * problem.terms
        self._unbuilt: Iterator[Walk[Value] | Answer[Value]] | None = None
        self._has_more = True
        self._walks: list[Walk[Value]] = []
        self._believed: Walk[Value] | None = None
        self._share = 2.0 if problem.constraints else 1.0

    @property
    def suits(self) -> bool:
        linear = (each for each in self._task.problem.constraints if isinstance(each, Linear))
        return self._task.given is None and all(each.total <= MOST_TOTAL for each in linear)

    def forecast(self) -> Forecast:
        if self._believed is not None:
            cores = self._task.run.options.cores
            return Forecast(self._believed.remaining, is_under_way=True, threads=cores)
        return Forecast(least=self._price / self._share, share=self._share)

    def work(self, turn: Turn) -> Outcome[Value]:
        limits, ledger = turn.limits.metered()
        self._limits = limits
        self._unbuilt = self._unbuilt or self._build()
        piece = max(turn.budget // _PIECES, 1)
        whole = {walk: walk.spent + walk.remaining for walk in self._walks}
        while ledger.work < turn.budget:
            walk = self._next(piece, turn.budget)
            if walk is None:
                break
            if isinstance(walk, Answer):
                return walk
            try:
                budget = max(
                    piece, int(walk.core.next_work) + 1, 0 if walk.spent else self._price // 2
                )
                if answer := walk.advance(turn._replace(budget=budget, limits=limits)):
                    return answer
            except MemoryError:
                self._walks.remove(walk)
            whole.setdefault(walk, walk.spent + walk.remaining)
        self._judge(whole, turn.budget)
        return Status.ADVANCED if self._walks or self._has_more else Status.CANNOT

    def _next(self, piece: int, budget: int) -> Walk[Value] | Answer[Value] | None:
        """The leader has at least half of the work. The rest goes to whoever has had least."""
        leader = min(self._walks, key=lambda walk: walk.remaining, default=None)
        if leader is not None and leader.remaining <= max(budget, 2 * self._price):
            return leader
        fitting = [walk for walk in self._walks if walk.core.next_work <= piece]
        others = sum(walk.spent + self._price for walk in self._walks if walk is not leader)
        if leader is not None and leader.remaining <= _IN_REACH * budget:
            if leader.spent <= 4 * others and leader.core.next_work <= budget:
                return leader
        if self._has_more:
            assert self._unbuilt is not None
            built = next(self._unbuilt, None)
            self._has_more = built is not None
            if isinstance(built, Walk):
                self._walks.append(built)
            if built is not None:
                return built
        if (
            leader is not None
            and leader.remaining <= _IN_REACH * budget
            and leader.core.next_work <= budget
        ):
            fitting.append(leader)
        return min(fitting, key=lambda walk: walk.spent, default=None)

    def _judge(self, whole: dict[Walk[Value], float], budget: int) -> None:
        leader = min(self._walks, key=lambda walk: walk.remaining, default=None)
        self._believed = None
        if leader is None:
            return
        is_in_reach = leader.remaining <= _IN_REACH * budget / self._share
        if (
            is_in_reach
            and leader.spent + leader.remaining <= _STEADY * whole[leader]
            and leader.core.evidence > 0.9
        ):
            self._believed = leader
        full = 2.0 if self._task.problem.constraints else 1.0
        self._share = full if is_in_reach else full * _FAINT_SHARE

    def _build(self) -> Iterator[Walk[Value] | Answer[Value]]:
        """Soft clauses are relaxed, so that all are hard."""
        task, limits = self._task, self._limits
        problem = task.problem.rewrite([], [], limits)[0]
        clauses, prices = problem.relaxed(limits)
        costs, lengths = problem.costs or (), problem.clauses.lengths()
        paid = [at for at in compress(range(len(costs)), costs) if lengths[at] != 1]
        soft = problem.clauses.select(paid, limits.meter())
        sums, axis = linear_sums(problem.constraints, not problem.hidden)
        seen = []
        for builder in Forests(problem, task.run.options.seed, limits).builders():
            limits = self._limits
            with limits.stage("decompose"):
                forest = builder(limits)
                if forest is None or forest in seen:
                    continue
                seen.append(forest)
                limits.spend(self._price // 2)
                line = forest.order if forest.is_line else None
                parities = parity_sums(problem.constraints, line, limits)
                if parities is not None:
                    order, parent, _ = forest.with_payers(soft, problem.variables)
                    joins = _core.tree_of_forest(clauses, order, parent, limits.meter())
                    hidden = sorted(problem.hidden)
                    shape = _core.Shape(
                        clauses, joins, None, sums + parities, axis, hidden, limits.meter()
                    )
            yield Answer(None) if parities is None else Walk(shape, prices, task)
