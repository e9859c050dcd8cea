"""The master: how many plies and bins of each marker to cut, and what its LP would pay for a garment."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import LP, SCIP_PARAMSETTING, Model, Variable, quicksum

from models.budget import Budget
from models.problem import Mix, Problem
from models.scip import new_model, offer_start, optimise

Columns = Mapping[Mix, float]
"""The length of each mix's marker. The empty mix stands for an empty bin."""


class Lay(NamedTuple):
    """One marker, cut through `plies` plies in all, which are spread over `bins` bins."""

    mix: Mix
    plies: int
    bins: int


@dataclass(frozen=True)
class Choice:
    lays: tuple[Lay, ...] | None  # None if no way to meet the order was found
    objective: float
    bound: float  # on the objective over these columns, and on no others


def objective_of(problem: Problem, lays: Sequence[Lay], columns: Columns) -> float:
    """The order's objective, or infinity where the lays do not meet the order."""
    made = sum((lay.plies * np.array(lay.mix) for lay in lays), np.zeros_like(problem.low))
    bins = sum(lay.bins for lay in lays)
    if (made < problem.low).any() or (made > problem.high).any():
        return math.inf
    if not (problem.bins.count or 0) <= bins <= problem.max_bins:
        return math.inf
    cost = problem.bin_cost * bins + sum(
        lay.plies * problem.ply_cost(lay.mix, columns[lay.mix]) for lay in lays
    )
    if problem.per_product:
        return cost / int(made.sum()) if made.any() else math.inf
    return cost


def choose(problem: Problem, columns: Columns, budget: Budget, start: Sequence[Lay] | None = None) -> Choice:
    """The best lays over these columns. Waste per product is minimised exactly, by Dinkelbach's method."""
    best = tuple(start) if start is not None else None
    objective = math.inf if best is None else objective_of(problem, best, columns)
    while True:
        ratio = objective if problem.per_product and objective < math.inf else 0.0
        lays, bound = _solve(problem, columns, ratio, best, budget)
        found = math.inf if lays is None else objective_of(problem, lays, columns)
        improved = found < objective - 1e-9 * abs(found)
        if improved:
            best, objective = lays, found
        if not problem.per_product:
            return Choice(best, objective, min(bound, objective))
        if not improved or not budget.left:
            # cost − ratio × garments ≥ bound holds for every choice, and each cuts `fewest` or more.
            fewest = max(1, int(problem.low.sum()))
            bound = math.inf if bound == math.inf else ratio + min(bound, 0.0) / fewest
            return Choice(best, objective, min(bound, objective))


def _solve(
    problem: Problem, columns: Columns, ratio: float, start: Sequence[Lay] | None, budget: Budget
) -> tuple[tuple[Lay, ...] | None, float]:
    model = new_model()
    model.setSeparating(SCIP_PARAMSETTING.FAST)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    scale = cost_scale(problem)
    plies, bins = {}, {}
    for mix, length in columns.items():
        cost = problem.ply_cost(mix, length, ratio)
        plies[mix], bins[mix] = _add_column(model, problem, mix, cost / scale, problem.bin_cost / scale)
    _add_demand(model, problem, plies)
    if problem.max_bins < math.inf:
        model.addCons((problem.bins.count or 0) <= (quicksum(bins.values()) <= problem.max_bins))
    if start is not None:
        offer_start(model, [pair for m, p, b in start for pair in ((plies[m], p), (bins[m], b))])
    verdict = optimise(model, budget)
    if not verdict.found:
        return None, verdict.bound * scale
    lays = (Lay(mix, round(model.getVal(plies[mix])), round(model.getVal(bins[mix]))) for mix in columns)
    return tuple(lay for lay in lays if lay.plies), verdict.bound * scale


def cost_scale(problem: Problem) -> float:
    """A unit of cost in which SCIP's absolute tolerances mean the same for every order."""
    return problem.length_cost * problem.order.fabric.width / 100


def _add_column(
    model: Model, problem: Problem, mix: Mix, ply_cost: float, bin_cost: float
) -> tuple[Variable, Variable]:
    most = min(
        (high // n for high, n in zip(problem.high, mix, strict=True) if n and high < math.inf), default=None
    )
    if problem.bins.max_plies == 1 or not any(mix):  # empty bins only make up a fixed count, at one ply each
        single = model.addVar(
            vtype="I", ub=most if any(mix) else problem.bins.count or 0, obj=ply_cost + bin_cost
        )
        return single, single
    plies = model.addVar(vtype="I", ub=most, obj=ply_cost)
    bins = model.addVar(vtype="I", obj=bin_cost)
    model.addCons(plies <= min(problem.bins.max_plies, most or math.inf) * bins)
    model.addCons(bins <= plies)
    return plies, bins


def _add_demand(model: Model, problem: Problem, plies: Mapping[Mix, Variable]) -> None:
    """Equation (3) of the paper."""
    for product, (low, high) in enumerate(zip(problem.low.tolist(), problem.high.tolist(), strict=True)):
        made = quicksum(mix[product] * variable for mix, variable in plies.items() if mix[product])
        model.addCons(low <= (made <= min(high, model.infinity())))
    if problem.per_product:
        model.addCons(quicksum(sum(mix) * variable for mix, variable in plies.items()) >= 1)


def prices(problem: Problem, columns: Columns, ratio: float = 0.0) -> tuple[NDArray[np.float64], float]:
    """The LP's price of a garment of each product, and of a ply.

    A marker helps the LP if its `ply_cost` is less than the price of its garments and its ply.
    """
    lp = _relaxation(problem, columns, ratio, np.zeros(len(problem.low) + 1, np.int64))
    duals = np.array(lp.getDual()) * cost_scale(problem) if lp.isOptimal() else np.zeros(len(problem.low) + 1)
    return duals[:-1], float(duals[-1]) - problem.bin_cost / problem.bins.max_plies


def fractional_plies(
    problem: Problem, columns: Columns, ratio: float, done: NDArray[np.int64]
) -> NDArray[np.float64]:
    """The LP's plies of each column for the rest of the order. `done` counts garments, then plies."""
    lp = _relaxation(problem, columns, ratio, done)
    return np.array(lp.getPrimal()[: len(columns)]) if lp.isOptimal() else np.zeros(len(columns))


def _relaxation(problem: Problem, columns: Columns, ratio: float, done: NDArray[np.int64]) -> LP:
    scale, products, most = cost_scale(problem), len(problem.low), problem.bins.max_plies
    lp = LP()
    least = np.append(problem.low, problem.bins.count or 0) - done
    limits = (np.append(problem.high, problem.max_bins * most) - done).clip(max=lp.infinity())
    lp.addRows([[]] * (products + 1), least.tolist(), limits.tolist())
    entries = [[(row, n) for row, n in enumerate((*mix, 1)) if n] for mix in columns]
    costs = [
        (problem.ply_cost(m, length, ratio) + problem.bin_cost / most) / scale
        for m, length in columns.items()
    ]
    # Garments bought in at a ruinous price keep the LP feasible while the pool is small.
    entries += [[(row, 1)] for row in range(products)]
    costs += (10 * problem.length_cost * problem.area / problem.usable / scale + max(0, *costs)).tolist()
    lp.addCols(entries, costs, ubs=[1e9] * len(costs))
    lp.solve()
    return lp
