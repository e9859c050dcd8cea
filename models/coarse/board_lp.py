"""The LP of the dotted board, solved by an interior-point method, and the cut that its duals prove."""

from typing import Any

import numpy as np

from models.budget import Budget
from models.coarse.capacity import Counts, Cut
from models.coarse.cliques import clique_cover
from models.coarse.dots import Dots

ITERATIONS = 40


def board_cut(dots: Dots, counts: Counts, length: float, budget: Budget) -> Cut | None:
    """The prices under which `counts` is hardest to fit, by the LP that fits the largest multiple of it."""
    import highspy  # only boards too fine for the sweep come here

    placements = np.flatnonzero(dots.fitting(length) & (counts[dots.piece] > 0))
    cliques = clique_cover(dots, placements, budget)
    if not cliques:
        return None
    piece, multiple = dots.piece[placements % dots.slots], len(placements)
    holds = [np.append(np.flatnonzero(piece == kind), multiple) for kind in range(len(counts))]
    sizes = np.array([len(row) for row in cliques + holds])
    members, values = np.concatenate(cliques + holds), np.ones(sizes.sum())
    values[sizes[: len(cliques)].sum() :] = -1
    values[np.cumsum(sizes)[len(cliques) :] - 1] = counts

    lp = highspy.Highs()
    options: dict[str, Any] = {
        "output_flag": False,
        "solver": "ipm",
        "run_crossover": "off",
        "presolve": "off",
        "threads": 1,
    }
    limit = {"ipm_iteration_limit": ITERATIONS} if budget.counted else {"time_limit": max(budget.left, 0.01)}
    for name, value in (options | limit | {"ipm_optimality_tolerance": 1e-5}).items():
        lp.setOptionValue(name, value)
    lp.addVars(multiple + 1, np.zeros(multiple + 1), np.append(np.ones(multiple), np.inf))
    lp.changeColCost(multiple, -1000.0)
    upper = np.append(np.ones(len(cliques)), np.zeros(len(counts)))
    lp.addRows(
        len(sizes),
        np.full(len(sizes), -np.inf),
        upper,
        len(members),
        np.cumsum(sizes) - sizes,
        members,
        values,
    )
    lp.run()
    budget.charge(1.5e-5 * len(members))
    duals = np.abs(np.nan_to_num(lp.getSolution().row_dual, posinf=0.0, neginf=0.0))
    if len(duals) != len(sizes) or not duals.any():
        return None

    # Nothing that the solver says is trusted. A layout takes at most one placement of each clique, so for any
    # weights ≥ 0 it is worth at most their sum, plus whatever its placements' prices exceed their cover by.
    weights, prices = duals[: len(cliques)], duals[len(cliques) :] * (counts > 0)
    cover = np.bincount(np.concatenate(cliques), np.repeat(weights, sizes[: len(cliques)]), multiple)
    worth = (weights.sum() + np.maximum(prices[piece] - cover, 0).sum()) * (1 + 1e-9)
    return Cut(prices[:, None], np.array([length]), np.array([[worth]]))
