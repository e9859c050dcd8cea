"""One attempt at one target, by whichever of the search, the sweep and SCIP suit the board and the method."""

import math

import numpy as np

from hybrid.coarse.crew import Steps
from hybrid.coarse.outcome import Outcome, Target
from hybrid.coarse.prospects import Prospects
from hybrid.coarse.scip_tasks import Fit, Relax, Repair
from hybrid.coarse.search_task import Search
from hybrid.coarse.sweep_tasks import Decide
from hybrid.ledger import Ledger
from hybrid.strategy import Task
from models.coarse.capacity import Cut, Refutation
from models.coarse.decision import Sighting
from models.coarse.dots import window_bits
from models.coarse.frontier import MOST_WORDS
from models.coarse.valuation import most_nodes_for
from models.coarse.whole_order import WholeOrder, size_of
from models.layout import Layout

SEARCH_SECONDS = 0.06  # for 25 pieces, at the first effort
LONGEST_SEARCH = 4.0
SWEEP_SECONDS = 8.0
NODES_PER_SECOND, FEW_NODES = 60_000, 2_000_000
SCIP_SECONDS = 2.0
LP_SECONDS = 1.2e-5  # for each coefficient
LP_SHARE = 0.1  # of a hybrid run; a board whose LP would take longer gets no proofs from SCIP
FIT_SHARE = 0.2  # of a hybrid run, for one target
REPAIR_SHARE = 0.1
NEAR = 0.02  # of the area: a layout that misses no more than this is worth SCIP's time
PATIENCE = 3  # failed searches before the exact side, which is slow to start, is called on
MOST_LOST = 2  # workers; after that the graph is taken to be too much for the machine
MOST_SEEN = 400


class Attempts:
    def __init__(self, ledger: Ledger, prospects: Prospects) -> None:
        self.ledger, self.problem, self.prospects = ledger, ledger.problem, prospects
        settings, cell = ledger.settings, prospects.lengths.cell
        small = window_bits(self.problem, cell) <= 64 * MOST_WORDS
        may_sweep = small and settings.method != "heuristic" and settings.uses("sweep")
        self.sweep_limit = math.inf if may_sweep else 0.0  # until a worker has tried to build the graph
        # A graph needs time for dozens of passes over it, and memory for the longest bin.
        columns = WholeOrder(self.problem, cell).length / cell + 1
        self.most_nodes = int(
            min(max(NODES_PER_SECOND * ledger.budget.seconds, FEW_NODES), most_nodes_for(columns))
        )
        self.running: list[Refutation] = []  # the targets that are being decided, as if they had failed
        self.gain: str | None = None  # the stage that last added to the pool, until the master has seen that
        self.spent = 0.0
        self.failures = 0  # of the search
        self._repairing = 0.0
        self._lost_sweeps = 0
        self._dearness = np.ones((2, len(self.problem.shapes_of)))
        self._sightings: dict[Sighting, None] = {}
        self._near_misses: dict[Target, Layout] = {}
        self._relaxed: set[Target] = set()
        self._lp_cuts: list[Cut] = []

    def reached(self, target: Target) -> bool:
        if self.ledger.pool.length(target.mix) > target.length + 3 * self.problem.hair:
            self.ledger.pool.derive(target.mix)
        return self.ledger.pool.length(target.mix) <= target.length + 3 * self.problem.hair

    def refuted(self, target: Target) -> bool:
        counts = self.problem.pieces_of(target.mix)[None]
        return any(
            fact.too_short(counts)[0] >= target.length - self.problem.hair
            for fact in self.prospects.facts[::-1]
        )

    def can_decide(self, length: float) -> bool:
        if length <= self.sweep_limit:
            return True
        ledger, size = self.ledger, size_of(self.problem, self.prospects.lengths.cell, length)
        in_time = self._lp_seconds(length) <= max(LP_SHARE * ledger.budget.seconds * ledger.workers, 1)
        return size.fits(printed=False) and (in_time or ledger.settings.method == "exact")

    def find(self, target: Target, effort: float) -> Steps[None]:
        """Look for a layout."""
        settings, sweeps = self.ledger.settings, target.length <= self.sweep_limit
        if settings.method == "exact" or (sweeps and not settings.uses("search")):
            yield from self.decide(target, effort, proving=False)
            return
        pieces = self.problem.pieces_of(target.mix).sum()
        seconds = min(SEARCH_SECONDS * effort * max(pieces / 25, 0.2) ** 1.5, LONGEST_SEARCH)
        task = Search(target, self._start(target), self._dearness, settings, seconds)
        outcome = yield from self.run(task, "search")
        if outcome.dearness is not None:  # the next target is another mix, so only a part carries over
            self._dearness = outcome.dearness**0.7
        if self.reached(target):
            return
        self.failures += 1
        if sweeps and self.failures > PATIENCE:
            yield from self.decide(target, effort)
        elif outcome.near_miss:
            self._near_misses[target] = outcome.near_miss
            yield from self._repair(target, outcome.near_miss, seconds)

    def decide(self, target: Target, effort: float, proving: bool = True) -> Steps[None]:
        """Look for a layout, or for proof that there is none."""
        self.running.append(held := Refutation(self.problem.pieces_of(target.mix), target.length))
        if target.length <= self.sweep_limit:
            seen = [
                counts
                for length, counts in self._sightings
                if abs(length - target.length) <= self.problem.hair
            ]
            known = np.array(seen[-MOST_SEEN:], np.int64).reshape(-1, len(held.counts))
            outcome = yield from self.run(
                Decide(target, known, self.most_nodes, SWEEP_SECONDS * effort), "sweep"
            )
            self._lost_sweeps += outcome.sweep_limit is None
            if self._lost_sweeps > MOST_LOST:
                self.sweep_limit = 0.0
        elif self.can_decide(target.length):
            if proving:
                yield from self._relax(target)
            if not self.refuted(target):
                seconds = max(SCIP_SECONDS, 2 * self._lp_seconds(target.length)) * effort
                if self.ledger.settings.method != "exact":
                    seconds = min(seconds, max(FIT_SHARE * self.ledger.budget.seconds, SCIP_SECONDS))
                yield from self.run(Fit(target, seconds), "dotted board")
        self.running = [other for other in self.running if other is not held]

    def run(self, task: Task, stage: str) -> Steps[Outcome]:
        """Have a worker do the task, and enter what it brings back."""
        self.ledger.stage = stage
        outcome = (yield task) or Outcome(spent=task.seconds)
        for mix, layout, maker in outcome.markers:
            if self.ledger.offer(mix, layout, maker):
                self.gain = maker
        self.prospects.learn(outcome.facts)
        self._sightings.update(dict.fromkeys(sorted(outcome.sightings)))
        self.sweep_limit = self.sweep_limit if outcome.sweep_limit is None else outcome.sweep_limit
        self.spent += outcome.spent
        return outcome

    def _relax(self, target: Target) -> Steps[None]:
        """Solve the board's LP at the longest length that earlier LPs suggest it can rule out."""
        problem, counts = self.problem, self.problem.pieces_of(target.mix)
        needs = [float(counts @ cut.prices[:, 0] / cut.worth[0, 0] * cut.lengths[0]) for cut in self._lp_cuts]
        length = min(0.998 * max(needs, default=0), problem.max_length)
        aim = Target(target.mix, max(target.length, self.prospects.lengths.within(length)))
        for one in (aim, target):
            if one not in self._relaxed and not self.refuted(target):
                self._relaxed.add(one)
                outcome = yield from self.run(Relax(one, 2 + 4 * self._lp_seconds(one.length)), "board LP")
                self._lp_cuts += [fact for fact in outcome.facts if isinstance(fact, Cut)]

    def _lp_seconds(self, length: float) -> float:
        return LP_SECONDS * size_of(self.problem, self.prospects.lengths.cell, length).clique_terms

    def _repair(self, target: Target, near_miss: Layout, seconds: float) -> Steps[None]:
        problem = self.problem
        close = near_miss.counts(problem) @ problem.piece_area >= (1 - NEAR) * (problem.area @ target.mix)
        searching = self.ledger.settings.uses("search")
        worthwhile = close and self._repairing < REPAIR_SHARE * self.spent - 0.2 if searching else True
        if self.ledger.settings.uses("refinement") and worthwhile:
            self._repairing += (seconds := max(seconds, 0.5))
            outcome = yield from self.run(Repair(target, near_miss, seconds), "refinement")
            self._near_misses[target] = outcome.near_miss or near_miss

    def _start(self, target: Target) -> Layout | None:
        """Where the last attempt ended, or now and then, the pool's layout of the most similar mix."""
        if target in self._near_misses and self.ledger.rng.random() < 0.5:
            return self._near_misses[target]
        entries = self.ledger.pool.entries
        distances = (
            np.abs((np.array(list(entries)) - target.mix) @ self.problem.recipes) @ self.problem.piece_area
        )
        return list(entries.values())[np.argmin(distances)].layout
