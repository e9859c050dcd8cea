"""What a bin cannot hold: the facts that boards prove, and the lengths that a marker on a grid can have."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models.problem import Problem

Counts = NDArray[np.int64]
"""How many of each piece; one row for each marker where there are several."""


@dataclass(frozen=True)
class Cut:
    """Under each list of piece prices, no layout within `lengths[k]` is worth more than `worth[k]`."""

    prices: NDArray[np.float64]  # [piece, list]
    lengths: NDArray[np.float64]  # rising
    worth: NDArray[np.float64]  # [length, list], never falling

    def too_short(self, counts: Counts) -> NDArray[np.float64]:
        """For each row, the greatest length that is ruled out, or −1."""
        owed = (counts @ self.prices).T
        steps = [np.searchsorted(worth, own) for worth, own in zip(self.worth.T, owed, strict=True)]
        return np.append(-1.0, self.lengths)[np.max(steps, axis=0)]


@dataclass(frozen=True)
class Refutation:
    """These pieces do not fit this length, and so neither do any that include them."""

    counts: Counts
    length: float

    def too_short(self, counts: Counts) -> NDArray[np.float64]:
        return np.where((counts >= self.counts).all(axis=1), self.length, -1.0)


Fact = Cut | Refutation


class Lengths:
    """A marker ends where one of its pieces does: at a whole number of cells plus that piece's length."""

    def __init__(self, problem: Problem, cell: float) -> None:
        self.problem, self.cell, self.hair = problem, cell, problem.hair
        phases = np.sort((problem.size[:, 0] + self.hair / 2) % cell - self.hair / 2)
        self._phases = phases[np.diff(phases, prepend=-np.inf) > self.hair / 100]

    def above(self, lengths: ArrayLike) -> NDArray[np.float64]:
        """The shortest possible length that exceeds each of these."""
        cells = np.floor((np.asarray(lengths)[..., None] + self.hair - self._phases) / self.cell) + 1
        return np.min(cells * self.cell + self._phases, axis=-1)

    def within(self, length: float) -> float:
        """The longest possible length that does not exceed this one."""
        return float(
            np.max(np.floor((length + self.hair - self._phases) / self.cell) * self.cell + self._phases)
        )

    def between(self, shortest: float, longest: float) -> list[float]:
        steps = [self.within(shortest)]
        while (step := float(self.above(steps[-1]))) <= longest + self.hair:
            steps.append(step)
        return steps

    def at_density(self, mixes: NDArray[np.int64], density: float) -> NDArray[np.float64]:
        """The shortest possible lengths at which the mixes cover no more than this share of the fabric."""
        problem = self.problem
        longest_piece = np.where(mixes > 0, problem.shortest, 0.0).max(axis=1)
        needed = np.maximum(mixes @ problem.area / (problem.usable * density), longest_piece)
        # Outlines may overlap by a hair, so a perfect fit can be a little shorter than its area.
        return np.where(mixes.any(axis=1), self.above(needed * (1 - 1e-5) - 3 * self.hair), 0.0)

    def despite(self, facts: Iterable[Fact], counts: Counts) -> NDArray[np.float64]:
        """The shortest lengths that these facts leave open."""
        short = np.full(len(counts), -1.0)
        for fact in facts:
            short = np.maximum(short, fact.too_short(counts))
        return np.where(short >= 0, self.above(short), 0.0)
