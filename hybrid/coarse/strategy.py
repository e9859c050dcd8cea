"""The master chooses among columns that do not exist yet, and workers make them or refute them.

Two campaigns run side by side. One hopes for markers a little denser than the plan's, and so improves it
step by step. The other hopes for everything that is not refuted, so that its master's value is a bound.
"""

from dataclasses import dataclass, field

import numpy as np

from hybrid.coarse.attempts import PATIENCE, Attempts
from hybrid.coarse.crew import Steps
from hybrid.coarse.master_tasks import Chosen
from hybrid.coarse.masters import Masters
from hybrid.coarse.outcome import Target
from hybrid.coarse.prospects import Prospects
from hybrid.coarse.scip_tasks import Refine
from hybrid.coarse.search_task import FillFreely
from hybrid.coarse.sweep_tasks import Survey
from hybrid.coarse.turns import Turns
from hybrid.coarse.whole import bins_of, solve_whole
from hybrid.fine.strategy import FineStrategy
from hybrid.ledger import Ledger
from models.coarse.capacity import Lengths, Refutation
from models.coarse.mixes import even_shares
from models.coarse.whole_order import WholeOrder
from models.master import Lay, cost_scale

STEP = 0.01  # of density
ROOMY, LOOSE, EASY = (0.3, 0.5), 0.7, 0.85  # densities
MOST_EFFORT = 1024.0
HEADROOM = 0.04  # above the plan's density; beyond it, more effort on smaller gains is the better bet
FEW_TARGETS, MOST_TARGETS = 3, 8


@dataclass
class Campaign:
    density: float
    effort: float = 1.0
    doubts: list[Refutation] = field(default_factory=list)  # targets given up at this effort


class CoarseStrategy:
    def __init__(self, ledger: Ledger, cell: float) -> None:
        self.ledger, self.problem, self.lengths = ledger, ledger.problem, Lengths(ledger.problem, cell)
        self.prospects = Prospects(ledger, self.lengths)
        self.attempts = Attempts(ledger, self.prospects)
        self.masters = Masters(self.attempts)
        self.search, self.proof = Campaign(max(self._density() + 3 * STEP, LOOSE)), Campaign(1.0)
        self._turns = Turns(ledger, self.prospects.listed)
        self._fine: FineStrategy | None = None
        self._exhausted_at: tuple[float, float] | None = None  # the objective and sweep limit at that time
        self._surveyed = False
        self._window = 4.0

    def routine(self, first: bool) -> Steps[None]:
        """One worker's life: whichever activity is furthest behind its share, among those with work to do."""
        if first:
            yield from self._open()
        activities = {
            "search": self._improve,
            "proof": self._prove,
            "windows": self._refine,
            "lays": self._nest,
            "loose": self._fill,
        }
        while not self.ledger.closed:
            for name in self._turns.by_need(sweeps=self.attempts.sweep_limit > 0):
                spent, objective = self.attempts.spent, self.ledger.objective
                worked = yield from activities[name]()
                self._turns.record(name, self.attempts.spent - spent, self.ledger.objective < objective)
                if worked:
                    break
            else:
                yield None

    def _fill(self) -> Steps[bool]:
        """Among the many mixes of loose pieces, the beam finds a good one sooner than the master."""
        table = self.problem.bins
        length = self.ledger.rng.uniform(
            max(table.min_length, 0.8 * self.problem.max_length), self.problem.max_length
        )
        yield from self.attempts.run(FillFreely(self.lengths.within(length), 1.0), "search")
        yield from self.masters.settle()
        return True

    def _nest(self) -> Steps[bool]:
        """A turn of the fine boards' strategy, which shares the pool and the plan."""
        self._fine = self._fine or FineStrategy(self.ledger)
        if not (task := self._fine.next_task()):
            return False
        self._fine.absorb(task, (yield task))
        self.attempts.spent += task.seconds
        return True

    def _open(self) -> Steps[None]:
        self.ledger.settle("master", 0.1)
        yield from self._spread_evenly()
        yield from self.masters.bound(1.0)
        if self.ledger.settings.method == "exact" and not self.ledger.closed:
            yield from self._survey()
            whole = WholeOrder(self.problem, self.lengths.cell)
            if self.attempts.sweep_limit < whole.length and whole.size.fits(printed=False):
                for density in ROOMY:  # SCIP finds roomy bins one by one far sooner than a first whole plan
                    if self.ledger.lays is None:
                        yield from self._pursue(Campaign(density, effort=2.0))
                yield from solve_whole(self.ledger, printed=False)

    def _spread_evenly(self) -> Steps[None]:
        """Where all the demand cannot fill the bins, the master sees only ties; even shares pack best."""
        problem, count = self.problem, self.problem.bins.count
        if not count or problem.high @ problem.area > EASY * count * problem.usable * problem.bins.min_length:
            return
        plies = even_shares(problem.high.astype(np.int64), count)
        for mix in plies:
            if not self.attempts.reached(target := Target(mix, self.lengths.within(problem.bins.min_length))):
                yield from self.attempts.find(target, 4.0)
        self.ledger.adopt([Lay(mix, n, n) for mix, n in plies.items()], self.attempts.gain or "master")

    def _improve(self) -> Steps[bool]:
        search, density, state = (
            self.search,
            self._density(),
            (self.ledger.objective, self.attempts.sweep_limit),
        )
        if state == self._exhausted_at and self.prospects.listed:
            return False
        search.density = min(1.0, max(search.density, density + (STEP if search.doubts else 2 * STEP)))
        if (yield from self._pursue(search)):
            return True
        # Denser hopes than these are left to the sweep, or wait until more effort has gone into modest ones.
        modest = density and (len(search.doubts) >= FEW_TARGETS or self.attempts.sweep_limit > 0)
        if search.density < min(1.0, density + HEADROOM * search.effort**0.5 if modest else 1.0):
            search.density = min(1.0, search.density + STEP)
        elif search.doubts:
            self.search = Campaign(density or LOOSE, min(2 * search.effort, MOST_EFFORT))
        else:
            self._exhausted_at = state
            return False
        return True

    def _prove(self) -> Steps[bool]:
        ledger, attempts, proof = self.ledger, self.attempts, self.proof
        searching = ledger.settings.method != "exact" and ledger.settings.uses("search")
        if searching and attempts.failures <= PATIENCE and not self._exhausted_at:
            return False  # many orders close by counting alone, before the search ever fails
        yield from self._survey()
        yield from self.masters.bound(proof.effort)
        if not attempts.can_decide(max(ledger.pool.columns().values())):
            return False
        if ledger.closed or (yield from self._pursue(proof)):
            return True
        if attempts.running or proof.effort > ledger.budget.seconds:
            return False
        self.proof = Campaign(1.0, 3 * proof.effort)
        return True

    def _survey(self) -> Steps[None]:
        if self.attempts.sweep_limit and not self._surveyed:
            self._surveyed = True
            length = self.lengths.within(WholeOrder(self.problem, self.lengths.cell).length)
            yield from self.attempts.run(Survey(length, self.attempts.most_nodes), "sweep")
            yield from self.masters.settle()

    def _pursue(self, campaign: Campaign) -> Steps[bool]:
        """Attempt the missing markers of the best plan that the campaign hopes for, if there is one."""
        ledger, attempts = self.ledger, self.attempts
        columns = self.prospects.hoped(campaign.density, campaign.doubts + attempts.running)
        chosen = yield from self.masters.choose(columns, campaign.effort if campaign is self.proof else 1.0)
        if not self._better(chosen) and campaign is self.proof and not (campaign.doubts or attempts.running):
            chosen = self.masters.at_bound or chosen  # a gain too small for a hope still bars a proof
        if not self._better(chosen):
            return False
        targets = self._targets(chosen)
        for target in targets[:MOST_TARGETS]:
            if not attempts.reached(target) and not attempts.refuted(target):
                attempt = attempts.decide if campaign is self.proof else attempts.find
                yield from attempt(target, campaign.effort)
            if not attempts.reached(target):
                if not attempts.refuted(target) or not self.prospects.listed:
                    campaign.doubts.append(Refutation(self.problem.pieces_of(target.mix), target.length))
                if len(targets) <= FEW_TARGETS:  # the rest of a large plan is worth having anyway
                    break
        if ledger.adopt(chosen.choice.lays or (), attempts.gain or "master"):
            attempts.gain = None
        elif not targets:
            return False
        yield from self.masters.settle()
        return True

    def _better(self, chosen: Chosen) -> bool:
        return chosen.choice.objective < self.ledger.objective - 1e-6 * cost_scale(self.problem)

    def _targets(self, chosen: Chosen) -> list[Target]:
        """Its missing markers, each allowed a part of the length that the plan would gain.

        Of a few, the least likely comes first; of many, the one that carries most fabric.
        """
        problem, pool, lays = self.problem, self.ledger.pool, chosen.choice.lays or ()
        missing = [lay for lay in lays if pool.length(lay.mix) > chosen.lengths[lay.mix] + problem.hair]
        garments = sum(lay.plies * sum(lay.mix) for lay in lays) if problem.per_product else 1
        gain = (self.ledger.objective - chosen.choice.objective) * garments / problem.length_cost
        targets = []
        for lay in sorted(missing, key=lambda lay: -lay.plies):
            hope = max(chosen.lengths[lay.mix], problem.bins.min_length)
            spare = min(
                gain / (2 * len(missing) * lay.plies),
                (pool.length(lay.mix) - hope) / 2,
                self.lengths.cell / 4,
            )
            targets.append(Target(lay.mix, self.lengths.within(min(hope + spare, problem.max_length))))
        if len(targets) > FEW_TARGETS:
            return targets
        return sorted(targets, key=lambda target: -(problem.area @ target.mix) / target.length)

    def _refine(self) -> Steps[bool]:
        ledger, problem = self.ledger, self.problem
        bins = bins_of(ledger)
        if not bins or not ledger.lays:
            return False
        picked = [bins[at] for at in ledger.rng.permutation(len(bins))[: ledger.rng.integers(1, 3)]]
        made = sum(lay.plies * np.array(lay.mix) for lay in ledger.lays)
        elsewhere = made - sum(plies * np.array(mix) for mix, _, plies in picked)
        task = Refine(picked, np.asarray(elsewhere), self.prospects.ratio, round(self._window), 1.0)
        outcome = yield from self.attempts.run(task, "refinement")
        self._window = self._window + 0.5 if outcome.spent < task.seconds / 2 else max(self._window - 1, 2)
        self._window = min(self._window, problem.recipes.sum() * max(sum(mix) for mix, _, _ in picked) + 2)
        yield from self.masters.settle()
        return True

    def _density(self) -> float:
        """The share of its markers that the plan covers."""
        lays = self.ledger.lays or ()
        length = sum(lay.plies * self.ledger.pool.length(lay.mix) for lay in lays)
        area = sum(lay.plies * float(self.problem.area @ lay.mix) for lay in lays)
        return area / (self.problem.usable * length) if length else 0.0
