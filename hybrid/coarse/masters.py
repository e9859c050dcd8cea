"""The master's three uses: to choose among hopes, to make a plan of the pool, and to prove a bound."""

import math

from hybrid.coarse.attempts import Attempts
from hybrid.coarse.crew import Steps
from hybrid.coarse.master_tasks import Choose, Chosen, Price
from models.coarse.lagrangian import can_price
from models.master import Choice
from models.problem import Mix

MASTER_SECONDS = 0.3
FEW_COLUMNS = 60  # a master over so few takes less time than sending it to a worker
MOST_IN_PLACE = 8  # in a row, so that the coordinator soon looks up again
MOST_SHARE = 0.05  # of the run, for one master
SUGGESTED = 8


class Masters:
    def __init__(self, attempts: Attempts) -> None:
        self.attempts, self.ledger, self.prospects = attempts, attempts.ledger, attempts.prospects
        self.at_bound: Chosen | None = None  # the unrefuted columns that the bound rests on
        self._bounding = False
        self._bounded_with: tuple[int, float, float] | None = None  # facts, ratio and effort
        self._in_place = 0

    def choose(self, columns: dict[Mix, float], effort: float = 1.0) -> Steps[Chosen]:
        ledger, problem = self.ledger, self.ledger.problem
        task = Choose(columns, ledger.lays, self.prospects.ratio, self._seconds(effort))
        easy = len(columns) <= FEW_COLUMNS and problem.max_bins * problem.bins.max_plies <= 3
        self._in_place = self._in_place + 1 if easy and self._in_place < MOST_IN_PLACE else 0
        if self._in_place:
            return task.run(problem, ledger.budget.part(MASTER_SECONDS / 3), ledger.rng)
        chosen = (yield task) or Chosen(Choice(None, math.inf, -math.inf), {}, task.seconds)
        self.attempts.spent += chosen.spent
        return chosen

    def settle(self) -> Steps[None]:
        """Use what the pool has gained."""
        if stage := self.attempts.gain:
            self.attempts.gain = None
            lays = (yield from self.choose(self.ledger.pool.columns())).choice.lays or ()
            for lay in lays:
                self.ledger.pool.derive(lay.mix)
            self.ledger.adopt(lays, stage)

    def bound(self, effort: float) -> Steps[None]:
        """Raise the bound to what the facts now allow."""
        state = len(self.prospects.facts), self.prospects.ratio, effort
        if self._bounding or self.ledger.closed or state == self._bounded_with:
            return
        self._bounding, self._bounded_with = True, state
        yield from self._over_listed(effort) if self.prospects.listed else self._over_priced(effort)
        self._bounding = False

    def _over_listed(self, effort: float) -> Steps[None]:
        columns, last = self.prospects.unrefuted(), self.at_bound
        solved = last and math.isclose(last.choice.bound, last.choice.objective, rel_tol=1e-7, abs_tol=1e-7)
        if last and solved and last.lengths.items() <= columns.items():
            return  # no new fact touches the columns that it rests on
        self.at_bound = yield from self.choose(columns, 3 * effort)
        argument = "unrefuted columns" if self.prospects.facts else "whole products"
        self.ledger.prove(self.at_bound.choice.bound, argument)

    def _over_priced(self, effort: float) -> Steps[None]:
        ledger, prospects = self.ledger, self.prospects
        if not prospects.facts or not can_price(prospects.lengths):
            return
        seconds = self._seconds(6 * effort)
        if priced := (yield Price(list(prospects.facts), ledger.pool.columns(), prospects.ratio, seconds)):
            ledger.prove(priced.bound, "priced columns")
            prospects.suggested = list(priced.columns)[-SUGGESTED:]
            self.attempts.spent += priced.spent

    def _seconds(self, effort: float) -> float:
        return min(MASTER_SECONDS * effort, max(MOST_SHARE * self.ledger.budget.seconds, 1.0))
