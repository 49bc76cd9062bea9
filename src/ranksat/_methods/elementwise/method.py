"""The elementwise join: the recurrence over full arrays, whose cost is known before it starts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..._runtime.limits import Limits
from ..._values.semiring import Value
from ..._values.sources import Recipe
from ..method import Answer, Forecast, Method, Outcome, Status, Task, Turn
from .contraction import (
    MOST_ROUNDED,
    Contractor,
    Evaluation,
    LeastCost,
    RoundedSum,
    least_exact_work,
)
from .layouts import WIDEST, Candidate, contenders
from .network import Network
from .networks import (
    WORK_PER_LITERAL,
    networks_of_parities,
    networks_with_switches,
    plain_network,
    without_long_clauses,
)
from .source import Contracted

if TYPE_CHECKING:
    from ..._workers.batch import Batch

_LEAST_WORK_PER_SIZE = 150  # what the first order costs
_AFTER_BOUNDS, _WAIT_FOR_BOUNDS = 1.4, 2  # times as much for MaxSAT, and more if all is hard
_SEARCH_SHARE, _FAINT_SHARE = 0.4, 0.04  # of the effort, while better orders turn up, and after
_ROUNDED_HANDICAP = 3  # bits: subtraction needs a second pass, and may then need exact numbers
_WORTH_A_BLOCK = 2**24  # a circuit that takes less effort than this answers queries faster
_WORK_PER_PLANNED = 2_000  # step
_LEAST_GAIN = 2  # bits
_FAR_AHEAD = 8  # efforts: a run that long would not be granted yet
_WORTH_THREADS = 21  # bits of all entries together
_WORTH_WORKERS = 2**28
_SLICES_PER_CORE = 8
_ENDS = 2  # threads that even the job of a thin formula keeps busy
_SCALING = 0.9  # k cores are about as fast as one, times k to this power


class Elementwise(Method[Value]):
    """Its turns look for a better order, until the scheduler grants the whole forecast."""

    def __init__(self, task: Task[Value]) -> None:
        self._task = task
        self._cores = task.workers.count if task.workers else task.run.options.cores
        self._candidates: list[Candidate] = []
        self._has_begun = False
        self._hard_share = task.problem.hard_share
        self._switching_work = 0  # that the networks with switches cost, while they are not built
        if task.problem.costs is None and task.given is None:
            self._switching_work = WORK_PER_LITERAL * task.problem.clauses.literals
            if task.search.least_effort <= 2 * self._switching_work:  # the first trees go first
                self._switching_work = max(self._switching_work, int(2 * task.search.least_effort))
        self._score = math.inf  # of the candidate that the recipe is for
        self._adopted: tuple[Contracted, Recipe[Value | None]] | None = None
        self._batch: Batch[Any] | None = None

    @property
    def suits(self) -> bool:
        problem, semiring = self._task.problem, self._task.semiring
        if problem.hidden or not problem.variables:
            return False
        if semiring.needs_one_optimum:
            return sum(filter(None, problem.costs or ())) <= LeastCost.MOST
        if problem.variables > MOST_ROUNDED and not semiring.has_long_numbers:
            return False
        return semiring.can_subtract or semiring.allows_blocks

    def forecast(self) -> Forecast:
        problem, semiring = self._task.problem, self._task.semiring
        least: float = _LEAST_WORK_PER_SIZE * problem.size
        if semiring.has_long_numbers:  # however narrow, each prime takes each step
            least = max(least, least_exact_work(problem.variables) / _FAR_AHEAD)
        if semiring.needs_one_optimum:  # bounds end most large parts sooner
            least *= _AFTER_BOUNDS + _WAIT_FOR_BOUNDS * self._hard_share
        if semiring.allows_blocks:
            least = max(least, _WORTH_A_BLOCK)
        if self._has_begun and not contenders(self._candidates):
            least = max(least, self._switching_work)
        return Forecast(self._work(), least=least, share=self._share(), threads=self._cores)

    def work(self, turn: Turn) -> Outcome[Value]:
        if self._work() > turn.budget:
            with turn.limits.stage("decompose"):
                return self._search(turn)
        while self._work() <= turn.budget:  # one forecast may cover several evaluations
            if answer := self._evaluate(turn):
                return answer
        return Status.ADVANCED

    def close(self) -> None:
        if self._batch is not None:
            self._batch.cancel()

    def _work(self) -> float:
        if self._adopted is None:
            return math.inf
        source, recipe = self._adopted
        jobs = recipe.job.jobs * (1 + source.primes_to_come / RoundedSum.weight)
        busy = 1 if self._task.run.limits.must_repeat else min(self._cores, _ENDS * jobs)
        return float(jobs * recipe.job.work_per_job / busy**_SCALING)

    def _share(self) -> float:
        best = contenders(self._candidates)
        if not best:
            return 1
        if self._adopted is not None and self._adopted[1].job.contractor.is_narrow:
            return _FAINT_SHARE
        is_stuck = all(each.is_settled for each in best) and not self._switching_work
        return _FAINT_SHARE if is_stuck else _SEARCH_SHARE

    def _search(self, turn: Turn) -> Status:
        task = self._task
        limits, ledger = turn.limits.metered()
        if not self._has_begun:
            self._has_begun = True
            self._add([plain_network(task.problem)], 0, limits)
            if not contenders(self._candidates):
                return self._search(turn)  # there is no order to improve, so go on to switches
        elif 0 < _SEARCH_SHARE * self._switching_work <= turn.budget:
            self._switching_work = 0
            networks = networks_of_parities(task.problem, task.semiring.is_neutral, limits)
            handicap = 0 if task.semiring.has_long_numbers else _ROUNDED_HANDICAP
            if not networks and self._may_gain_by_switches(handicap, limits):
                networks = networks_with_switches(task.problem, limits)
            self._add(networks, handicap, limits)
        elif task.given is not None:
            return Status.IDLE
        else:
            while ledger.work < turn.budget and (racing := contenders(self._candidates)):
                for candidate in racing:
                    candidate.try_an_order(task.run.options.seed, limits)
        racing = contenders(self._candidates)
        if racing and racing[0].score < self._score and racing[0].mass <= WIDEST:
            self._adopt(racing[0], limits)
        return Status.ADVANCED if racing or self._switching_work else Status.CANNOT

    def _may_gain_by_switches(self, handicap: float, limits: Limits) -> bool:
        floor = Candidate(without_long_clauses(self._task.problem, limits), handicap)
        floor.try_an_order(self._task.run.options.seed, limits)
        return floor.score < min(self._score, WIDEST) - _LEAST_GAIN

    def _add(self, networks: Sequence[Network | None], handicap: float, limits: Limits) -> None:
        task = self._task
        for network in filter(None, networks):
            candidate = Candidate(network, handicap)
            if task.given is None:
                candidate.try_an_order(task.run.options.seed, limits)
            elif task.problem.rewrite([], [], limits)[0].size == task.problem.size:
                candidate.follow(task.given, limits)  # no clause holds a variable twice
            self._candidates.append(candidate)

    def _adopt(self, candidate: Candidate, limits: Limits) -> None:
        """Slice it as far as it takes to fit in memory."""
        self._score = candidate.score
        limits.spend(_WORK_PER_PLANNED * len(candidate.bags))
        least_slices = _SLICES_PER_CORE * self._cores if self._task.workers else 1
        is_shared = candidate.mass >= _WORTH_THREADS and not self._task.run.limits.must_repeat
        threads = self._task.run.options.cores if is_shared else 1
        for most_bits in range(max(map(len, candidate.bags)), 0, -2):
            layout = candidate.layout(most_bits, least_slices, is_two_ended=threads > 1)
            if layout is None:
                return
            contractor = Contractor(layout, threads >> layout.sliced)  # each slice is a job
            source = Contracted(contractor, self._task.problem, self._cores)
            recipe = Recipe(self._task.semiring.evaluate(source, self._task.run.limits))
            if recipe.job.bytes_per_job <= limits.allowance() / 2:
                self._adopted = source, recipe
                return

    def _evaluate(self, turn: Turn) -> Answer[Value] | None:
        assert self._adopted is not None
        (source, recipe), run = self._adopted, self._task.run
        contractor = recipe.job.contractor
        turn.limits.report(f"joining tables of {contractor.plan.entries:,.0f} entries")
        recipe.go_on(self._result_of(recipe.job, turn) if source.wants_results else None)
        if not recipe.is_done:
            return None
        run.steps += int(contractor.plan.entries) * contractor.slices
        run.slices += contractor.slices if contractor.slices > 1 else 0
        return Answer(recipe.value)

    def _result_of(self, evaluation: Evaluation[Any], turn: Turn) -> Any:
        workers = self._task.workers
        if workers is None or evaluation.jobs == 1 or self._work() < _WORTH_WORKERS:
            return evaluation.run_everything(turn.threads, turn.limits)
        size = math.ceil(evaluation.jobs / (_SLICES_PER_CORE * workers.count))
        jobs = range(evaluation.jobs)
        bundles = [jobs[start : start + size] for start in jobs[::size]]
        self._batch = workers.start(evaluation.run_bundle, bundles, turn.limits, is_final=True)
        self._batch.wait(turn.limits)
        outcomes = [each for at in range(len(bundles)) for each in self._batch.outcomes[at]]
        return evaluation.result(outcomes, turn.limits)
