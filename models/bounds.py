"""Lower bounds that need no board, and so hold wherever pieces may lie: areas, and counting whole things."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from pyscipopt import Model, quicksum

from models.budget import Budget
from models.master import cost_scale
from models.problem import Problem
from models.scip import new_model, optimise


def least_lengths(problem: Problem) -> NDArray[np.float64]:
    """For each product, a length that no marker with one of it can be under."""
    by_rule = [lengths - problem.gap for lengths in _claims(problem)]
    return np.max([problem.shortest, *by_rule], axis=0)


def area_bound(problem: Problem, budget: Budget) -> float:
    """A bound on the objective from the totals of garments, plies, bins and fabric. It may be infinite."""
    if not problem.per_product:
        return max(_least_cost(problem, 0.0, budget)[0], _plain_bound(problem))
    # Dinkelbach's method. Whatever the ratio, cost − ratio × garments ≥ least for every plan.
    ratio, best, fewest = 0.0, _plain_bound(problem), max(1, int(problem.low.sum()))
    for _ in range(8):
        least, garments = _least_cost(problem, ratio, budget)
        if not garments:
            return least if least == math.inf else max(best, ratio + min(least, 0.0) / fewest)
        best = max(best, ratio + min(least, 0.0) / fewest)
        if abs(least) < 1e-7 * cost_scale(problem):
            break
        ratio += least / garments
    return best


def _plain_bound(problem: Problem) -> float:
    """What holds without SCIP: waste is negative only by area credited beyond the outlines."""
    beyond = problem.gains() - problem.area
    if problem.per_product:
        return -float(beyond.max(initial=0.0))
    fabric = problem.max_bins * problem.bins.max_plies * problem.max_length * problem.order.fabric.width
    credited = beyond > 1e-9 * problem.area
    return 0.0 - float(beyond[credited] @ np.minimum(problem.high, fabric / problem.area)[credited])


def _claims(problem: Problem) -> list[NDArray[np.float64]]:
    """Ways to count the length a garment claims. A marker's total is at most its length + gap."""
    gap, area, middle = problem.gap, np.zeros(len(problem.shapes_of)), np.zeros(len(problem.shapes_of))
    for piece, shapes in enumerate(problem.shapes_of):
        if shapes:
            # Pieces grown by half the gap do not overlap. Shapely's round corners lie inside true ones.
            outline = problem.shapes[shapes[0]].outline
            area[piece] = outline.buffer(0.495 * gap).area if gap else outline.area
            middle[piece] = min(_crowding(problem, shape) for shape in shapes)
    return [problem.recipes @ area / (problem.usable + gap), problem.recipes @ middle]


def _crowding(problem: Problem, shape: int) -> float:
    """The length over which the shape takes more than half the width. No two such stretches overlap."""
    half = (problem.usable - problem.gap) / 2 + 40 * problem.hair
    if problem.size[shape, 1] <= half:
        return 0.0
    points = np.array(problem.shapes[shape].outline.exterior.coords)
    (x0, y0), (x1, y1) = points[:-1].T, points[1:].T
    cuts, total = np.unique(x0), 0.0
    for left, right in itertools.pairwise(cuts):
        over = (np.minimum(x0, x1) <= left) & (np.maximum(x0, x1) >= right)
        slope, side = (y1 - y0)[over] / (x1 - x0)[over], np.sign(x1 - x0)[over]
        if all(abs(side @ (y0[over] + slope * (x - x0[over]))) > half for x in (left, right)):
            total += right - left
    return total


def _least_cost(problem: Problem, ratio: float, budget: Budget) -> tuple[float, int]:
    """A bound on cost − ratio × garments, and the garments with which the relaxation reaches it."""
    model, table, unit = new_model(), problem.bins, problem.order.fabric.width / 100
    model.setParam("numerics/feastol", 1e-8)
    fits = least_lengths(problem) <= problem.max_length + 10 * problem.hair
    made = [
        model.addVar(vtype="I", lb=low, ub=_finite(model, high if fit else low))
        for low, high, fit in zip(problem.low.tolist(), problem.high.tolist(), fits, strict=True)
    ]
    bins = model.addVar(vtype="I", lb=table.count or 0, ub=_finite(model, problem.max_bins))
    plies, length = model.addVar(vtype="I"), model.addVar()  # length: of all plies together, in `unit`

    model.addCons(bins <= plies)
    model.addCons(plies <= table.max_plies * bins)
    model.addCons(plies >= int(problem.low.any() or problem.per_product))
    model.addCons(length >= table.min_length / unit * plies)
    model.addCons(length >= problem.shortest[problem.low > 0].max(initial=0.0) / unit)
    if table.max_length:
        model.addCons(length <= (table.max_length + 10 * problem.hair) / unit * plies)
    for claims in _claims(problem):
        claimed = quicksum(claim / unit * n for claim, n in zip(claims.tolist(), made, strict=True))
        model.addCons(length + problem.gap / unit * plies >= claimed)
    model.addCons(
        length >= quicksum(a * n for a, n in zip(problem.area / problem.usable / unit, made, strict=True))
    )
    if problem.per_product:
        model.addCons(quicksum(made) >= 1)

    scale = cost_scale(problem)
    cost = problem.length_cost * (unit * length + table.end_allowance * plies) + problem.bin_cost * bins
    gained = quicksum(gain * n for gain, n in zip(problem.gains(ratio).tolist(), made, strict=True))
    model.setObjective((cost - gained) / scale)
    verdict = optimise(model, budget)
    return verdict.bound * scale, round(sum(map(model.getVal, made))) if verdict.found else 0


def _finite(model: Model, value: float) -> float:
    return float(min(value, model.infinity()))
