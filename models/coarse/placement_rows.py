"""One bin of the dotted-board model: its binaries δ, and two ways to keep them apart and within it."""

import itertools
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from pyscipopt import Expr, Model, Variable, quicksum
from pyscipopt.scip import Solution

from models.budget import Budget
from models.coarse.cliques import clique_cover
from models.coarse.dots import Dots

TERM_WORK = 4e-6  # of handing SCIP one coefficient


class OutOfTimeError(Exception):
    """The budget ended while a model was being built."""


@dataclass
class BinRows:
    dots: Dots
    placements: NDArray[np.int64]  # rising
    taken: list[Variable]  # δ, equation (9)
    steps: dict[float, Variable] = field(default_factory=dict)  # whether the marker reaches that far

    @staticmethod
    def add(model: Model, dots: Dots, placements: NDArray[np.int64]) -> "BinRows":
        return BinRows(dots, placements, [model.addVar(vtype="B") for _ in placements])

    def held(self, piece: int) -> Expr:
        """Σ_k δ[i, k]."""
        own = np.flatnonzero(self.dots.piece[self.placements % self.dots.slots] == piece)
        return quicksum(self.taken[at] for at in own)

    def start(self, placements: NDArray[np.int64]) -> list[tuple[Variable, float]]:
        length = self.dots.ends(placements).max(initial=0.0)
        values = [(self.taken[at], 1.0) for at in np.flatnonzero(np.isin(self.placements, placements))]
        return values + [
            (step, 1.0) for end, step in self.steps.items() if end <= length + self.dots.problem.hair
        ]

    def chosen(self, model: Model, solution: Solution | None) -> NDArray[np.int64]:
        return self.placements[[model.getSolVal(solution, taken) > 0.5 for taken in self.taken]]

    def add_pairs(self, model: Model, budget: Budget) -> None:
        """Equation (2): δ[j, t] + δ[i, k] ≤ 1 wherever the two would overlap."""
        for at, taken in enumerate(self.taken):
            later = np.flatnonzero(self.dots.clashes(self.placements[at : at + 1], self.placements[at + 1 :]))
            for other in (later + at + 1).tolist():
                model.addCons(taken + self.taken[other] <= 1)
            _spend(budget, 4 * len(later))

    def add_reaches(self, model: Model, length: Variable, unit: float) -> None:
        """Equation (5): (x_k + c_i) δ[i, k] ≤ z."""
        for end, taken in zip(self.dots.ends(self.placements).tolist(), self.taken, strict=True):
            model.addCons(end / unit * taken <= length)

    def add_steps(self, model: Model, length: Variable, unit: float) -> None:
        """In place of (5): z climbs from its minimum by one binary for each end of a placement."""
        problem, ends = self.dots.problem, self.dots.ends(self.placements)
        levels = np.unique(ends[ends > problem.bins.min_length + problem.hair])
        levels = levels[np.diff(levels, prepend=-np.inf) > problem.hair]
        self.steps = {level: model.addVar(vtype="B") for level in levels.tolist()}
        for step in self.steps.values():
            model.chgVarBranchPriority(step, 2)
        for shorter, longer in itertools.pairwise(self.steps.values()):
            model.addCons(longer <= shorter)
        rises = np.diff(levels, prepend=problem.bins.min_length).tolist()
        climbed = quicksum(rise / unit * step for rise, step in zip(rises, self.steps.values(), strict=True))
        model.addCons(length >= problem.bins.min_length / unit + climbed)

    def add_cliques(self, model: Model, budget: Budget) -> None:
        """In place of (2): one placement of each clique at most, and none unless the marker reaches them."""
        cliques = clique_cover(self.dots, self.placements, budget)
        if cliques is None:
            raise OutOfTimeError
        opened = [1, *self.steps.values()]
        needs = np.searchsorted(list(self.steps), self.dots.ends(self.placements), side="right")
        for clique in cliques:
            model.addCons(quicksum(self.taken[at] for at in clique.tolist()) <= opened[needs[clique].min()])
            _spend(budget, len(clique))
        for at in np.flatnonzero(needs):
            model.addCons(self.taken[at] <= opened[needs[at]])


def _spend(budget: Budget, terms: int) -> None:
    budget.charge(TERM_WORK * terms)
    if not budget.left:
        raise OutOfTimeError
