"""How the workers' time is shared among the activities on a coarse board."""

from hybrid.ledger import Ledger
from models.coarse.mixes import one_marker

SHARES = {  # without the sweep, and with it
    "search": (1.0, 1.0),
    "proof": (0.3, 1.0),
    "windows": (0.08, 0.02),
    "lays": (0.5, 0.0),
}
LARGE_ORDER_SHARE = 1.5  # of "lays"
LOOSE_SHARES = (0.5, 0.0)  # for one marker of single-piece products
LARGE = 100  # pieces
REWARD = 2.5  # for the activity that last improved the plan
HANDICAP = 0.15  # seconds that each activity is taken to have had, so that minor ones start late


class Turns:
    def __init__(self, ledger: Ledger, listed: bool) -> None:
        problem, settings = ledger.problem, ledger.settings
        self._workers, self._shares = ledger.workers, dict(SHARES)
        # Plies, or many mixes over many bins, put an order beyond what SCIP's master settles in a moment.
        varied = problem.bins.max_plies > 1 or not (listed or one_marker(problem))
        if varied and problem.low @ problem.recipes.sum(axis=1) >= LARGE:
            self._shares["lays"] = LARGE_ORDER_SHARE, LARGE_ORDER_SHARE
        if settings.method == "heuristic":
            del self._shares["proof"]
        if settings.method == "exact" or not settings.uses("refinement"):
            del self._shares["windows"]
        if settings.method == "exact" or not settings.uses("search"):
            del self._shares["lays"]
        elif (
            one_marker(problem)
            and not listed
            and problem.recipes.sum(axis=1).max() == 1
            and problem.bins.max_length
        ):
            self._shares["loose"] = LOOSE_SHARES
        self._used = {name: HANDICAP / max(shares) for name, shares in self._shares.items()}
        self._leader: str | None = None
        self._sweeps = False

    def by_need(self, sweeps: bool) -> list[str]:
        """The activities, the one that is furthest behind its share first."""
        self._sweeps = sweeps
        return sorted(
            (name for name in self._shares if self._shares[name][sweeps]), key=self._used.__getitem__
        )

    def record(self, name: str, seconds: float, improved: bool) -> None:
        """`seconds` is what all workers have reported during its turn."""
        self._leader = name if improved else self._leader
        share = (self._shares[name][self._sweeps] or 1) * (REWARD if name == self._leader else 1)
        self._used[name] += seconds / self._workers / share
