"""Cliques of placements that all overlap one another: one row each, in place of the paper's pairwise rows."""

import numpy as np
import shapely
from numpy.typing import NDArray

from models.budget import Budget
from models.coarse.bits import ONE, lowest_bit
from models.coarse.dots import SPOTS, Dots, bitsets
from models.kernel import kernel

BATCH = 256


def clique_cover(dots: Dots, placements: NDArray[np.int64], budget: Budget) -> list[NDArray[np.intp]] | None:
    """Maximal cliques, as positions in `placements`, with every clash inside one. None if the budget ends.

    The first are grown from the placements that cover one point, which makes the LP at least as strong as the
    bound by area.
    """
    count = len(placements)
    if not count:
        return []
    near = np.vstack(
        [bitsets(dots.clashes(placements[at:][:BATCH], placements)) for at in range(0, count, BATCH)]
    )
    return cliques_of(near, budget, _covering(dots, placements))


def cliques_of(
    near: NDArray[np.uint64], budget: Budget, seeds: NDArray[np.uint64] | None = None
) -> list[NDArray[np.intp]] | None:
    """The same for any graph, as a bitset of clashes for each placement. The first grow from `seeds`."""
    count, near = len(near), near.copy()
    seeds = near[:0] if seeds is None else seeds
    near[np.arange(count), np.arange(count) >> 6] &= ~(ONE << (np.arange(count) & 63).astype(np.uint64))
    uncovered, found = near.copy(), []
    while len(seeds) or uncovered.any():
        batch = np.zeros((BATCH, near.shape[1]), np.uint64)
        batch[: len(seeds)], seeds = seeds[:BATCH], seeds[BATCH:]
        budget.charge(2e-9 * _grow(near, uncovered, batch) + 1e-4)
        found.append(batch)
        if not budget.left:
            return None
    rows = np.unique(np.vstack([near[:0], *found]), axis=0)
    cliques = [np.flatnonzero(np.unpackbits(row.view(np.uint8), bitorder="little")) for row in rows]
    return [clique for clique in cliques if len(clique) > 1]


def _covering(dots: Dots, placements: NDArray[np.int64]) -> NDArray[np.uint64]:
    """The different sets of placements that cover a seed point."""
    problem, reach = dots.problem, dots.board.reach
    column, slot = divmod(placements, dots.slots)
    cell = (column - column.min()) * (high := dots.rows + int(reach[:, 1].max())) + dots.row[slot]
    sets = np.zeros((cell.max() + (dots.span + 1) * high, len(SPOTS), -(-len(cell) // 64)), np.uint64)
    for number, shape in enumerate(problem.shapes):
        own = np.flatnonzero(dots.shape[slot] == number)
        x, y, seed = np.indices((*reach[number], len(SPOTS))).reshape(3, -1)
        inside = shapely.contains_xy(shape.outline, *((np.c_[x, y] + SPOTS[seed]) * dots.cell).T)
        for offset, which in zip((x * high + y)[inside], seed[inside], strict=True):
            sets[cell[own] + offset, which, own >> 6] |= ONE << (own & 63).astype(np.uint64)
    sets = sets.reshape(-1, sets.shape[2])
    return np.unique(sets[sets.any(axis=1)], axis=0)


@kernel
def _grow(near: NDArray[np.uint64], uncovered: NDArray[np.uint64], cliques: NDArray[np.uint64]) -> int:
    """Make each row a maximal clique, from its seed or else an uncovered clash. Returns the steps taken."""
    count, words = near.shape
    open_, wished = np.empty(words, np.uint64), np.empty(words, np.uint64)
    members, lonely, steps = np.empty(count, np.int64), 0, 0
    for row in range(len(cliques)):
        seeded = np.uint64(0)
        for word in range(words):
            open_[word], wished[word] = ~np.uint64(0), 0
            seeded |= cliques[row, word]
        while not seeded and lonely < count:
            for word in range(words):
                seeded |= uncovered[lonely, word]
            if seeded:
                cliques[row, lonely >> 6] = ONE << np.uint64(lonely & 63)
            else:
                lonely += 1
        size = 0
        while seeded:
            # First the seed; then whoever has an uncovered clash with the first member, with any, or none.
            chosen, rank = -1, 4
            for word in range(words):
                first = uncovered[members[0], word] if size else np.uint64(0)
                for level, among in enumerate((cliques[row, word], first, wished[word], open_[word])):
                    if level < rank and among & open_[word]:
                        chosen, rank = 64 * word + lowest_bit(among & open_[word]), level
            if chosen < 0:
                break
            for word in range(words):
                open_[word] &= near[chosen, word]
                wished[word] |= uncovered[chosen, word]
            members[size] = chosen
            size += 1
        for word in range(words):
            cliques[row, word] = 0
        for at in range(size):
            cliques[row, members[at] >> 6] |= ONE << np.uint64(members[at] & 63)
        for at in range(size):
            for word in range(words):
                uncovered[members[at], word] &= ~cliques[row, word]
        steps += 4 * size * words
    return steps
