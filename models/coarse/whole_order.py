"""How large one model of a whole order has to be, and what holds for the plans that it leaves out."""

import math
from dataclasses import dataclass

import numpy as np

from models.coarse.dots import Dots
from models.coarse.dotted_model import Scope
from models.coarse.mixes import mix_range
from models.problem import Problem

MOST_PAIR_ROWS = 2e6
MOST_CLIQUE_TERMS = 6e6
MOST_PLACEMENTS = 15_000  # in one bin
MOST_OFFSETS = 1e8
LOOSE = 0.5  # a density that nearly every order reaches, for sizing what the order leaves open
FEW_BINS = 6


@dataclass(frozen=True)
class Size:
    """Estimated from the pieces' boxes, before anything is built."""

    placements: float  # in one bin
    bins: int
    pair_rows: float
    clique_terms: float
    offsets: float

    def fits(self, printed: bool) -> bool:
        rows = self.pair_rows <= MOST_PAIR_ROWS if printed else self.clique_terms <= MOST_CLIQUE_TERMS
        return rows and self.placements <= MOST_PLACEMENTS and self.offsets <= MOST_OFFSETS


def size_of(problem: Problem, cell: float, length: float, bins: int = 1) -> Size:
    long, high = (problem.size.T + problem.gap) / cell
    spare = (np.array([length, problem.usable]) - problem.size) / cell + 1e-6
    each = (np.floor(spare) + 1).clip(0).prod(axis=1)
    # Two shapes clash on most of the box that is as long and as high as both together.
    clashing = 0.55 * (len(long) * long * high + long * high.sum() + high * long.sum() + long @ high)
    pairs = float(each @ np.minimum(clashing, each.sum())) / 2
    terms = 8 * float(each @ (problem.piece_area[problem.piece_of] / cell**2 + 1))
    offsets = len(long) ** 2 * (2 * long.max() + 3) * (2 * high.max() + 3)
    return Size(float(each.sum()), bins, bins * pairs, bins * terms, offsets)


class WholeOrder:
    """The bins and the length that the model gets. Where the order limits neither, they are a guess."""

    def __init__(self, problem: Problem, cell: float) -> None:
        self.problem, self.cell, table = problem, cell, problem.bins
        most = mix_range(problem)[1]
        reach = [
            max((problem.size[s, 0] for s in own), default=0.0) + problem.gap + cell
            for own in problem.shapes_of
        ]
        self._in_a_row = float(most @ (problem.recipes @ reach)) if most.max() < math.inf else math.inf
        # A bin that cuts nothing is of no use; where garments earn nothing, nor is one beyond the demand.
        garments = problem.high.sum() if problem.gains().any() else problem.low.sum()
        self._most_bins = table.count or max(1, min(problem.max_bins, garments))

        fabric = (
            np.where(np.isinf(problem.high), problem.low + 1, problem.high)
            @ problem.area
            / problem.usable
            / LOOSE
        )
        guess = min(self._in_a_row, fabric + 2 * max(reach))
        self.length = table.max_length or max(guess, table.min_length)
        enough = math.ceil(fabric / (self.length * table.max_plies)) + 1
        self.bins = int(
            self._most_bins if self._most_bins <= FEW_BINS else table.count or min(self._most_bins, enough)
        )

    @property
    def size(self) -> Size:
        return size_of(self.problem, self.cell, self.length, self.bins)

    def scope(self, dots: Dots) -> Scope:
        problem, table = self.problem, self.problem.bins
        plies = 1 if table.count and table.max_plies == 1 else None
        placements = [np.flatnonzero(dots.fitting(self.length))] * self.bins
        return Scope(placements, [plies] * self.bins, problem.low, problem.high, int(problem.per_product))

    def bound_beyond(self, ratio: float) -> float:
        """A bound on cost − `ratio` × garments for the plans with more bins or a longer marker."""
        problem, table, fabric = self.problem, self.problem.bins, []
        if self.bins < self._most_bins:
            shortest = max(table.min_length, problem.shortest.min())
            fabric.append((self.bins + 1) * (shortest + table.end_allowance + table.setup_cost))
        if self.length < min(problem.max_length, self._in_a_row):
            fabric.append(self.length + table.end_allowance + table.setup_cost)
        if not fabric:
            return math.inf
        gains = problem.gains(ratio)
        return problem.length_cost * min(fabric) - float(gains[gains > 0] @ problem.high[gains > 0])
