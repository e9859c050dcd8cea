"""SCIP as every model here uses it: quiet, interruptible, within a budget, with one reading of its status."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from pyscipopt import SCIP_EVENTTYPE, Model, Variable

from models.budget import Budget


@dataclass(frozen=True)
class Verdict:
    found: bool  # the model holds a solution
    bound: float  # proven; infinite if nothing is feasible (or nothing beats the objective limit)
    finished: bool  # the search ran to its end


def new_model() -> Model:
    model = Model()
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    return model


def offer_start(model: Model, values: Iterable[tuple[Variable, float]]) -> bool:
    """Give SCIP a complete start, where what is not named is 0. Returns whether it was checked and taken."""
    solution = model.createSol()
    for variable, value in values:
        model.setSolVal(solution, variable, value)
    if not model.checkSol(solution, printreason=False, original=True):
        model.freeSol(solution)
        return False
    return bool(model.addSol(solution))


def optimise(model: Model, budget: Budget, heavy: bool = False) -> Verdict:
    """Minimise for what is left of the budget. In a `heavy` model, the LP's pivots are most of the work."""
    size = model.getNVars() + model.getNConss()
    node_work, pivot_work = 3e-4 + (2e-5 if heavy else 2e-6) * size, (4e-5 + 2e-7 * size) * heavy
    if budget.counted:
        if heavy:
            _limit_pivots(model, max(100, int(budget.left / pivot_work)))
        model.setParam("limits/totalnodes", max(1, int(budget.left / node_work)))
    else:
        model.setParam("limits/time", max(budget.left, 0.01))
    if budget.counted and heavy:
        model.optimize()  # its callback needs the interpreter
    else:
        model.optimizeNogil()
    pivots = _pivots(model) if heavy and model.getNTotalNodes() else 0
    budget.charge(max(node_work * ((2 if heavy else 20) + model.getNTotalNodes()), pivot_work * pivots))
    status = model.getStatus()
    bound = math.inf if status == "infeasible" else model.getDualbound()
    if model.isInfinity(-bound) or status in ("unbounded", "inforunbd"):
        bound = -math.inf
    return Verdict(
        model.getNSols() > 0 and status != "infeasible", bound, status in ("optimal", "infeasible")
    )


def _limit_pivots(model: Model, most: int) -> None:
    """SCIP's own limit is on each LP, not on their total."""

    def stop_if_over(running: Model, event: object) -> None:
        if _pivots(running) > most:
            running.interruptSolve()

    model.setParam("lp/iterlim", most)
    model.attachEventHandlerCallback(stop_if_over, [SCIP_EVENTTYPE.LPEVENT, SCIP_EVENTTYPE.NODESOLVED])


def _pivots(model: Model) -> int:
    return int(model.getNLPIterations() + model.getNStrongbranchLPIterations())
