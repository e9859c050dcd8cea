"""A bound for orders with too many mixes to list: the master's LP over every mix that no fact rules out."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_PARAMSETTING, quicksum

from models.budget import Budget
from models.coarse.capacity import Cut, Fact, Lengths, Refutation
from models.coarse.mixes import mix_range, one_marker
from models.master import Columns, cost_scale, prices
from models.problem import Mix
from models.scip import new_model, optimise

MOST_STEPS = 200


def can_price(lengths: Lengths) -> bool:
    problem = lengths.problem
    steps = (problem.max_length - problem.bins.min_length) / lengths.cell * len(problem.shapes)
    return (
        steps < 50 * MOST_STEPS
        and len(lengths.between(problem.bins.min_length, problem.max_length)) <= MOST_STEPS
    )


def lagrangian_bound(
    lengths: Lengths, facts: Sequence[Fact], known: Columns, ratio: float, budget: Budget
) -> tuple[float, dict[Mix, float]]:
    """A bound on cost − `ratio` × garments, and the columns that were generated on the way to it."""
    problem, pricer = lengths.problem, _Pricer(lengths, facts)
    fewest = max(problem.bins.count or 0, math.ceil(problem.low @ problem.area / pricer.room - 1e-6))
    most = min(problem.max_bins * problem.bins.max_plies, float(problem.high.sum()) + fewest)
    setup = problem.bin_cost / problem.bins.max_plies
    bound, generated = -math.inf, dict[Mix, float]()
    while budget.left:
        garment, ply = prices(problem, {**known, **generated}, ratio)
        garment = np.where(np.isinf(problem.high), garment.clip(0), garment) * (not one_marker(problem))
        least, column = pricer.cheapest(problem.gains(ratio) + garment, budget)
        if least == math.inf:
            return least, generated
        # Whatever the prices, a plan costs the price of its garments, plus `least` or more for each ply.
        demand = float(garment @ np.where(garment < 0, problem.high, problem.low))
        bound = max(bound, demand + (least + setup) * (most if least + setup < 0 else fewest))
        if column is None or column[0] in generated:
            break
        generated[column[0]] = column[1]
        if one_marker(problem) or least - ply > -1e-6 * cost_scale(problem):
            break
    return bound, generated


class _Pricer:
    """The cheapest ply, as a small integer programme. A fact becomes rows only once an answer breaks it."""

    def __init__(self, lengths: Lengths, facts: Sequence[Fact]) -> None:
        self.problem, self.facts, self.model = lengths.problem, facts, new_model()
        problem, model = self.problem, self.model
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.FAST)
        self.steps = np.array(lengths.between(problem.bins.min_length, problem.max_length)).clip(0)
        self.room = problem.usable * (1 + 1e-5) * max(self.steps[-1], problem.hair)
        self.ends_at = [model.addVar(vtype="B") for _ in self.steps]
        self.mix = [
            model.addVar(vtype="I", lb=low, ub=high) for low, high in zip(*mix_range(problem), strict=True)
        ]
        model.addCons(quicksum(self.ends_at) == 1)
        self._add_capacity(problem.area, problem.usable * (1 + 1e-5) * self.steps)

    def cheapest(self, gains: NDArray[np.float64], budget: Budget) -> tuple[float, tuple[Mix, float] | None]:
        """A bound on the cost of a ply less these gains, and the column that reaches it, if found in time."""
        problem, model, scale = self.problem, self.model, cost_scale(self.problem)
        costs = [problem.ply_cost((0,) * len(gains), step) for step in self.steps]
        terms = zip([*costs, *-gains], [*self.ends_at, *self.mix], strict=True)
        model.freeTransform()
        model.setObjective(quicksum(float(cost) / scale * variable for cost, variable in terms))
        while True:
            verdict = optimise(model, budget)
            if not verdict.found:
                return verdict.bound * scale, None
            mix = tuple(round(model.getVal(garments)) for garments in self.mix)
            step = int(np.argmax([model.getVal(end) for end in self.ends_at]))
            counts, length = problem.pieces_of(mix)[None], self.steps[step]
            broken = [fact for fact in self.facts if fact.too_short(counts)[0] >= length - problem.hair]
            if not broken or not budget.left:
                return verdict.bound * scale, None if broken else (mix, float(length))
            model.freeTransform()
            for fact in broken:
                if isinstance(fact, Cut):
                    self._add_cut(fact)
                else:
                    self._add_refutation(fact)
            self.facts = [fact for fact in self.facts if all(fact is not added for added in broken)]

    def _add_capacity(self, worth: NDArray[np.float64], capacities: NDArray[np.float64]) -> None:
        """What the garments are worth is within the capacity of the marker's length."""
        scale = worth.max()
        held = quicksum(
            own / scale * garments for own, garments in zip(worth.tolist(), self.mix, strict=True)
        )
        room = quicksum(own / scale * end for own, end in zip(capacities.tolist(), self.ends_at, strict=True))
        self.model.addCons(held <= room)

    def _add_cut(self, cut: Cut) -> None:
        problem, known = self.problem, np.searchsorted(cut.lengths, self.steps - self.problem.hair)
        for worth, capacities in zip((problem.recipes @ cut.prices).T, cut.worth.T, strict=True):
            if worth.any():
                by_area = self.room * (worth / problem.area).max()
                self._add_capacity(worth, np.append(capacities, np.inf)[known].clip(max=by_area))

    def _add_refutation(self, refutation: Refutation) -> None:
        """The marker is longer, or has fewer of some piece."""
        problem, model = self.problem, self.model
        ways = [self.ends_at[at] for at in np.flatnonzero(self.steps > refutation.length + problem.hair)]
        for piece in np.flatnonzero(refutation.counts):
            ways.append(model.addVar(vtype="B"))
            held = quicksum(
                n * garments for n, garments in zip(problem.recipes[:, piece].tolist(), self.mix, strict=True)
            )
            most = self.room // problem.piece_area[piece] + 1
            model.addCons(held <= refutation.counts[piece] - 1 + most * (1 - ways[-1]))
        model.addCons(quicksum(ways) >= 1)
