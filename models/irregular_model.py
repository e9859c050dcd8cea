"""The dotted-board model of one marker on an irregular board, whose dots are any list of candidates."""

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_PARAMSETTING, quicksum

from models.board import Board
from models.budget import Budget
from models.nofit import Tables, clashes
from models.scip import new_model, offer_start, optimise


def best_candidates(
    board: Board, tables: Tables, candidates: NDArray[np.int64], start: int, budget: Budget
) -> NDArray[np.int64]:
    """The rows (shape, x, y) that place the same pieces as the first `start` do, and end furthest left."""
    pieces = board.problem.piece_of[candidates[:, 0]]
    ends = (candidates[:, 1] + board.size[candidates[:, 0], 0]).tolist()
    model = new_model()
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    # Among layouts of one length, prefer the one whose pieces lie further left.
    placed = [model.addVar(vtype="B", obj=0.05 * end / start) for end in ends]
    length = model.addVar(obj=1)

    for clique in _cliques(clashes(tables, candidates, candidates)):  # equation (2)
        model.addCons(quicksum(placed[at] for at in clique) <= 1)
    for piece, count in zip(*np.unique(pieces[:start], return_counts=True), strict=True):
        own = np.flatnonzero(pieces == piece)
        model.addCons(quicksum(placed[at] for at in own) == count)  # equation (4)
        model.addCons(quicksum(ends[at] * placed[at] for at in own) <= count * length)  # equation (5), summed
        for at in own if count > 1 else ():
            model.addCons(ends[at] * placed[at] <= length)

    if not offer_start(model, [(length, max(ends[:start])), *((variable, 1) for variable in placed[:start])]):
        raise ValueError("the start overlaps")
    optimise(model, budget, heavy=True)
    return candidates[[model.getVal(variable) > 0.5 for variable in placed]]


def _cliques(clash: NDArray[np.bool_]) -> list[list[int]]:
    """Maximal cliques that together hold every clash."""
    np.fill_diagonal(clash, False)
    near = [int.from_bytes(np.packbits(row, bitorder="little").tobytes(), "little") for row in clash]
    uncovered, cliques = near.copy(), []
    for first in range(len(near)):
        while uncovered[first]:
            clique, open_, members = [first], near[first], 1 << first
            while open_:
                clique.append(((open_ & uncovered[first]) or open_).bit_length() - 1)
                open_, members = open_ & near[clique[-1]], members | 1 << clique[-1]
            for member in clique:
                uncovered[member] &= ~members
            cliques.append(clique)
    return cliques
