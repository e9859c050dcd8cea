"""Several methods on one order, each with the same time and cores."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hybrid.progress import COMPILING, Progress
from hybrid.settings import Settings
from hybrid.solve import solve
from hybrid.warmup import compile_once
from models.errors import InputError, NoPlanError
from models.figures import relative_gap
from models.order import Order
from models.plan import Plan

SAME = 1e-6  # objectives this close, relatively, are equal


@dataclass(frozen=True)
class Trial:
    method: str
    status: str  # the plan's, or else "no plan" or "refused"
    seconds: float
    plan: Plan | None = None
    reason: str | None = None  # why there is no plan

    def seconds_to(self, objective: float) -> float | None:
        """When it first had a plan this good, if ever."""
        stages = self.plan.stages if self.plan else ()
        return next(
            (stage.seconds for stage in stages if relative_gap(stage.objective, objective) <= SAME), None
        )


@dataclass(frozen=True)
class Comparison:
    label: str
    order: Order
    trials: Sequence[Trial]

    @property
    def best(self) -> float | None:
        """The best objective of any method."""
        return min((trial.plan.objective for trial in self.trials if trial.plan), default=None)


def trial(
    order: Order, settings: Settings, listener: Callable[[Progress], None], stopped: Callable[[], bool]
) -> Trial:
    """A method that refuses the order, or finds no plan, is a result like any other."""
    compile_once(lambda: listener(Progress(COMPILING, None, settings.time_limit)))
    started = time.monotonic()
    try:
        plan = solve(order, settings, listener=listener, stopped=stopped)
    except (InputError, NoPlanError) as error:
        status = "refused" if isinstance(error, InputError) else "no plan"
        return Trial(settings.method, status, time.monotonic() - started, reason=str(error))
    return Trial(settings.method, plan.status, time.monotonic() - started, plan)
