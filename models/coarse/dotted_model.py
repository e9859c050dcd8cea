"""The dotted-board model of several bins in SCIP, as Hono and Toledo print it or with clique rows.

With a fixed count of single-ply bins and the objective `waste`, the printed form is equations (1) to (9).
Other orders add what the paper does not have: each bin's plies, where 0 leaves it unused.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_PARAMSETTING, Expr, Variable, quicksum
from pyscipopt.scip import Solution

from models.budget import Budget
from models.coarse.dots import Dots
from models.coarse.placement_rows import BinRows
from models.master import cost_scale
from models.problem import Mix
from models.scip import Verdict, new_model, offer_start, optimise


class Cutting(NamedTuple):
    """One bin of a solution."""

    mix: Mix
    placements: NDArray[np.int64]
    plies: int


@dataclass(frozen=True)
class Scope:
    """The part of an order that a model decides."""

    placements: Sequence[NDArray[np.int64]]  # for each bin, where pieces may go
    plies: Sequence[int | None]  # for each bin; None leaves it to the model
    low: NDArray[np.int64]
    high: NDArray[np.float64]
    fewest: int = 0  # garments in all


class DottedModel:
    """Minimises cost − `ratio` × garments. Raises OutOfTimeError if the budget ends while it is built."""

    def __init__(self, dots: Dots, scope: Scope, ratio: float, printed: bool, budget: Budget) -> None:
        self.dots, self.problem, self.model = dots, dots.problem, new_model()
        self._unit = dots.cell  # lengths are in cells, so that tolerances mean the same for every order
        self._bins = [
            _Bin(self, *both, scope.high) for both in zip(scope.placements, scope.plies, strict=True)
        ]
        for one in self._bins:
            self._add_whole_products(one)
            if printed:
                one.rows.add_pairs(self.model, budget)
                one.rows.add_reaches(self.model, one.length, self._unit)
            else:
                self._add_strong_rows(one, budget)
        self._add_demand(scope)
        self._set_objective(ratio)
        if not printed:
            # The clique rows are the cuts that matter, and SCIP's own cost far more LP time than they save.
            self.model.setSeparating(SCIP_PARAMSETTING.OFF)
            self.model.setPresolve(SCIP_PARAMSETTING.FAST)
            self.model.setParam("branching/pscost/priority", 100_000)

    def start_from(self, cuttings: Sequence[Cutting]) -> bool:
        """Offer one cutting for each of the first bins. Returns whether SCIP checked and took them."""
        unused = Cutting((0,) * len(self.problem.low), np.zeros(0, np.int64), 0)
        if len(cuttings) > len(self._bins):
            return False
        bins = itertools.zip_longest(self._bins, cuttings, fillvalue=unused)
        return offer_start(self.model, [pair for one, cutting in bins for pair in one.start(cutting)])  # type: ignore[union-attr]

    def solve(self, budget: Budget) -> Verdict:
        verdict = optimise(self.model, budget, heavy=True)
        return Verdict(verdict.found, verdict.bound * cost_scale(self.problem), verdict.finished)

    def solutions(self) -> list[tuple[float, list[Cutting]]]:
        """The best few, from the worst on, each with the seconds into the solve at which it was found."""
        return [
            (self.model.getSolTime(solution), [c for one in self._bins if (c := one.read(solution)).plies])
            for solution in reversed(self.model.getSols()[:8])
        ]

    def _set_objective(self, ratio: float) -> None:
        """Equation (1): Σ_r (L z[r] − Σ_w A_w Δ[r, w]), and what other orders add to it."""
        problem, gains = self.problem, self.problem.gains(ratio).tolist()
        cost = quicksum(
            problem.length_cost * (self._unit * one.fabric + problem.bins.end_allowance * one.plies)
            + problem.bin_cost * one.used
            - quicksum(gain * made for gain, made in zip(gains, one.made, strict=True))
            for one in self._bins
        )
        self.model.setObjective(cost / cost_scale(problem))

    def _add_demand(self, scope: Scope) -> None:
        """Equation (3): dmin_w ≤ Σ_r Δ[r, w] ≤ dmax_w."""
        for product, (low, high) in enumerate(zip(scope.low.tolist(), scope.high.tolist(), strict=True)):
            made = quicksum(one.made[product] for one in self._bins)
            self.model.addCons(low <= (made <= min(high, self.model.infinity())))
        if scope.fewest:
            self.model.addCons(quicksum(made for one in self._bins for made in one.made) >= scope.fewest)

    def _add_whole_products(self, one: "_Bin") -> None:
        """Equation (4): Σ_w n_wi Δ[r, w] = Σ_k δ[r, i, k]."""
        for piece in np.flatnonzero(self.problem.recipes.any(axis=0)):
            needs = zip(self.problem.recipes[:, piece].tolist(), one.mix, strict=True)
            self.model.addCons(
                quicksum(n * garments for n, garments in needs if n) == one.rows.held(int(piece))
            )

    def _add_strong_rows(self, one: "_Bin", budget: Budget) -> None:
        one.rows.add_steps(self.model, one.length, self._unit)
        one.rows.add_cliques(self.model, budget)
        lengths = self.problem.area / self.problem.usable / self._unit * (1 - 1e-5)
        self.model.addCons(
            quicksum(a * n for a, n in zip(lengths.tolist(), one.mix, strict=True)) <= one.length
        )
        for garments in one.mix:
            self.model.chgVarBranchPriority(garments, 1)


class _Bin:
    """The variables of one bin. `made` and `fabric` are its mix and its length times its plies."""

    def __init__(
        self, owner: DottedModel, placements: NDArray[np.int64], plies: int | None, high: NDArray[np.float64]
    ) -> None:
        self.model, self.dots, problem = owner.model, owner.dots, owner.problem
        model, table, cell = self.model, problem.bins, owner.dots.cell
        longest = max(table.min_length, self.dots.ends(placements).max(initial=0.0))
        most = np.minimum(high, np.floor(problem.usable * longest * (1 + 1e-5) / problem.area))
        self.rows = BinRows.add(model, self.dots, placements)
        self.length = model.addVar(lb=table.min_length / cell, ub=longest / cell)  # z, equations (6) and (7)
        self.mix = [model.addVar(vtype="I", ub=ub) for ub in most.tolist()]  # Δ, equation (8)
        self._digits: list[Variable] = []
        self._products: list[tuple[Variable, int, Variable]] = []
        self.plies: Expr | int
        self.used: Variable | int = 1
        if plies is not None:
            self.plies, self.fabric, self.made = plies, plies * self.length, [plies * n for n in self.mix]
            return
        self._digits = [model.addVar(vtype="B") for _ in range(table.max_plies.bit_length())]
        self.plies = quicksum(2**place * digit for place, digit in enumerate(self._digits))
        self.used = model.addVar(vtype="B", lb=int(table.count is not None))
        model.addCons(self.used <= self.plies)
        model.addCons(self.plies <= table.max_plies * self.used)
        self.fabric, self.made = self._times_plies(self.length), [self._times_plies(n) for n in self.mix]

    def start(self, cutting: Cutting) -> list[tuple[Variable, float]]:
        length = max(self.dots.problem.bins.min_length, self.dots.ends(cutting.placements).max(initial=0.0))
        values = [
            (self.length, length / self.dots.cell),
            *zip(self.mix, map(float, cutting.mix), strict=True),
        ]
        known = {variable.name: value for variable, value in values}
        values += [(digit, cutting.plies >> place & 1) for place, digit in enumerate(self._digits)]
        values += [
            (both, known[of.name] * (cutting.plies >> place & 1)) for both, place, of in self._products
        ]
        if isinstance(self.used, Variable):
            values.append((self.used, float(cutting.plies > 0)))
        return values + self.rows.start(cutting.placements)

    def read(self, solution: Solution) -> Cutting:
        plies = (
            self.plies if isinstance(self.plies, int) else round(self.model.getSolVal(solution, self.plies))
        )
        mix = tuple(round(self.model.getSolVal(solution, garments)) for garments in self.mix)
        return Cutting(mix, self.rows.chosen(self.model, solution), plies)

    def _times_plies(self, variable: Variable) -> Expr:
        """The exact product, digit by binary digit of the plies."""
        model, most, total = self.model, variable.getUbOriginal(), Expr()
        for place, digit in enumerate(self._digits):
            both = model.addVar(ub=most)
            model.addCons(both <= most * digit)
            model.addCons(both <= variable)
            model.addCons(both >= variable - most * (1 - digit))
            self._products.append((both, place, variable))
            total += 2**place * both
        return total
