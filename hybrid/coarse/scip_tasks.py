"""Tasks that solve the dotted-board model, or its LP, on one bin or on windows of one or two."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hybrid.coarse.outcome import Outcome, Target, dots_of
from models.budget import Budget
from models.coarse.board_lp import board_cut
from models.coarse.capacity import Refutation
from models.coarse.dots import Dots
from models.coarse.dotted_model import Cutting, DottedModel, Scope
from models.coarse.filling import fill
from models.coarse.placement_rows import OutOfTimeError
from models.layout import Layout
from models.problem import Mix, Problem

STAGE = "refinement"
WINDOW_SECONDS = 0.4


@dataclass(frozen=True)
class Relax:
    """The board's LP, aimed at a target."""

    target: Target
    seconds: float

    def run(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> Outcome:
        dots = dots_of(problem)
        cut = board_cut(dots, problem.pieces_of(self.target.mix), self.target.length, budget)
        outcome = Outcome(spent=budget.spent)
        outcome.prove(dots, [cut] if cut else [])
        return outcome


@dataclass(frozen=True)
class Fit:
    """Lay out the target by branch and bound, or prove that it cannot be."""

    target: Target
    seconds: float

    def run(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> Outcome:
        dots, counts, length = dots_of(problem), problem.pieces_of(self.target.mix), self.target.length
        found, refuted = fill(dots, np.flatnonzero(dots.fitting(length)), counts, None, budget)
        outcome = Outcome(spent=budget.spent)
        outcome.prove(dots, [Refutation(counts, length)] if refuted else [])
        if found is not None:
            outcome.keep(dots, found, self.target.mix, "dotted board")
        return outcome


@dataclass(frozen=True)
class Repair:
    """Re-solve one window after another of a layout that misses a few of the target's pieces."""

    target: Target
    near_miss: Layout
    seconds: float

    def run(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> Outcome:
        dots, counts = dots_of(problem), problem.pieces_of(self.target.mix)
        placed, size = dots.placements(self.near_miss), 4.0
        fitting = np.flatnonzero(dots.fitting(self.target.length))
        while budget.left and len(placed) and (dots.counts(placed) < counts).any():
            window = _window(dots, placed, fitting, rng.choice(fitting), round(size))
            found, _ = fill(dots, window, counts, placed, turn := budget.part(WINDOW_SECONDS))
            placed = placed if found is None else found
            size = size + 0.5 if turn.left > WINDOW_SECONDS / 2 else max(size - 1, 2)
        outcome = Outcome(near_miss=dots.layout(placed), spent=budget.spent)
        outcome.keep(dots, placed, self.target.mix, STAGE)
        return outcome


@dataclass(frozen=True)
class Refine:
    """Re-solve the ends of one or two bins of the plan. Garments can come, go and change bins."""

    bins: Sequence[tuple[Mix, Layout, int]]  # with their plies
    elsewhere: NDArray[np.int64]  # the garments that the other bins cut
    ratio: float
    size: int  # pieces to free at each end
    seconds: float

    def run(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> Outcome:
        dots, outcome = dots_of(problem), Outcome()
        start = [Cutting(mix, dots.placements(layout), plies) for mix, layout, plies in self.bins]
        windows = []
        for cutting, (_, layout, _) in zip(start, self.bins, strict=True):
            length = max(layout.length, problem.bins.min_length) + rng.uniform(0, dots.span) * dots.cell
            fitting = np.flatnonzero(dots.fitting(min(length, problem.max_length)))
            corner = (dots.columns(length) + dots.span) * dots.slots + int(rng.integers(dots.slots))
            windows.append(_window(dots, cutting.placements, fitting, corner, self.size))
        low, high = (problem.low - self.elsewhere).clip(0), problem.high - self.elsewhere
        fewest = int(problem.per_product and not self.elsewhere.any())
        try:
            model = DottedModel(
                dots, Scope(windows, [c.plies for c in start], low, high, fewest), self.ratio, False, budget
            )
        except OutOfTimeError:
            return Outcome(spent=budget.spent)
        model.start_from(start)
        if model.solve(budget).found:
            for cutting in model.solutions()[-1][1]:
                outcome.markers.append((cutting.mix, dots.layout(cutting.placements), STAGE))
        outcome.spent = budget.spent
        return outcome


def _window(
    dots: Dots, placed: NDArray[np.int64], fitting: NDArray[np.int64], centre: int, size: int
) -> NDArray[np.int64]:
    """The present placements, and all that are free once the `size` pieces nearest to `centre` are lifted."""
    column, slot = divmod(np.append(placed, centre), dots.slots)
    middles = np.c_[column, dots.row[slot]] + dots.board.size[dots.shape[slot]] / 2
    staying = placed[np.argsort(np.hypot(*(middles[:-1] - middles[-1]).T), kind="stable")[size:]]
    return np.union1d(placed, fitting[~dots.clashes(staying, fitting).any(axis=0)])
