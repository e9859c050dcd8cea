"""The dotted-board model of one marker on an irregular board, whose dots are any list of candidates."""

import math

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_PARAMSETTING, quicksum

from models.budget import Budget
from models.coarse.cliques import cliques_of
from models.coarse.dots import bitsets
from models.geometry.board import Board
from models.geometry.nofit import Tables, clashes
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

    near = bitsets(clashes(tables, candidates, candidates))
    for clique in cliques_of(near, Budget(math.inf)) or ():  # equation (2)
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
