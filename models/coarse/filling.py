"""The dotted-board model of one bin whose pieces are given: fit them all, or as much area as possible."""

import math

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_PARAMSETTING, quicksum

from models.budget import Budget
from models.coarse.capacity import Counts
from models.coarse.dots import Dots
from models.coarse.placement_rows import BinRows, OutOfTimeError
from models.scip import new_model, offer_start, optimise


def fill(
    dots: Dots, placements: NDArray[np.int64], counts: Counts, start: NDArray[np.int64] | None, budget: Budget
) -> tuple[NDArray[np.int64] | None, bool]:
    """The best choice found among `placements`, and whether it is proven that `counts` do not fit.

    With a `start`, pieces may be left out. Without one it is all or nothing, which is quicker to refute.
    """
    model, area = new_model(), dots.problem.piece_area / dots.cell**2
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    model.setParam("branching/pscost/priority", 100_000)
    rows = BinRows.add(model, dots, placements[counts[dots.piece[placements % dots.slots]] > 0])
    try:
        rows.add_cliques(model, budget)
    except OutOfTimeError:
        return None, False
    pieces = np.flatnonzero(counts).tolist()
    for piece in pieces:
        model.addCons(
            (int(counts[piece]) if start is None else 0) <= (rows.held(piece) <= int(counts[piece]))
        )
    for taken, piece in zip(rows.taken, dots.piece[rows.placements % dots.slots], strict=True):
        model.chgVarBranchPriority(taken, int((area < area[piece]).sum()))  # the largest pieces first
    if start is not None:
        model.setObjective(quicksum(-area[piece] * rows.held(piece) for piece in pieces))
        offer_start(model, rows.start(start))
    verdict = optimise(model, budget, heavy=True)
    return rows.chosen(model, model.getBestSol()) if verdict.found else None, verdict.bound == math.inf
