"""`enfesto.solve`."""

import os
import sys
from collections.abc import Callable

from enfesto.reading import read_plan
from hybrid import solve as solver
from hybrid.progress import COMPILING, COMPILING_NOTICE, Progress
from hybrid.settings import Method, Settings, time_limit_for
from models.errors import InputError
from models.order import Order
from models.plan import Plan


def solve(
    order: Order,
    time_limit: float | None = None,
    *,
    workers: int | None = None,
    seed: int = 0,
    method: Method = "hybrid",
    warm_start: Plan | str | os.PathLike[str] | None = None,
    work_limit: float | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Plan:
    """Find the best plan that the time allows. It has been checked on the order's own outlines.

    `time_limit` is in seconds, 60 by default. `work_limit` counts about that many seconds of work instead, so
    that the same seed and workers give the same plan. `workers` defaults to one for each core, or for each
    process of the dask cluster at `scheduler`. `warm_start` is an earlier plan, or its file.

    `progress` is called a few times a second with the best plan so far, which is the way to keep one after
    Ctrl-C. If it raises StopIteration, the search ends and that plan is returned.

    Raises InputError if the order or an option cannot be used, and NoPlanError if there is no plan.
    """
    if not isinstance(order, Order):
        raise InputError(f"solve needs an Order, not a {type(order).__name__}: see read_order")
    settings = Settings(time_limit_for(time_limit, work_limit), work_limit, workers, seed, method, scheduler)
    if warm_start is not None and not isinstance(warm_start, Plan):
        warm_start = read_plan(warm_start)
    stopped = False

    def listen(state: Progress) -> None:
        nonlocal stopped
        if progress is None:
            if state.stage == COMPILING:
                print(f"enfesto: {COMPILING_NOTICE}", file=sys.stderr)
            return
        try:
            progress(state)
        except StopIteration:
            stopped = True

    return solver.solve(order, settings, warm_start, listen, lambda: stopped)
