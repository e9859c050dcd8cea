"""Starting from an earlier plan, and leaving spare markers in a plan for the next start."""

import math
import warnings
from collections import Counter

import numpy as np

from hybrid.ledger import Ledger
from models.check import marker_faults
from models.errors import EnfestoWarning
from models.geometry.outline import turned_corner
from models.layout import Layout
from models.master import Lay
from models.plan import Marker, Plan
from models.problem import Mix, Problem

SPARE_MARKERS = 40
SPARE_PLACEMENTS = 4000


class _UnusableError(Exception):
    pass


def reuse(ledger: Ledger, plan: Plan) -> None:
    """Pool every marker that is still valid, report the others, and keep the bins if they still do."""
    mixes: dict[int, Mix] = {}
    lost = []
    for number, marker in enumerate((*plan.markers, *plan.pool)):
        try:
            mixes[number] = _take(ledger, marker)
        except _UnusableError as cause:
            if number < len(plan.markers):
                lost.append(f"marker {number + 1}: {cause}")
    if lost:
        shown = "; ".join(lost[:8]) + (f"; and {len(lost) - 8} more" if len(lost) > 8 else "")
        message = f"warm start: {len(lost)} of {len(plan.markers)} markers cannot be reused ({shown})"
        warnings.warn(message, EnfestoWarning, stacklevel=2)
    ledger.inherited = {mix for mix in mixes.values() if any(mix)}

    if all(
        0 <= lay.marker < len(plan.markers) and lay.marker in mixes and lay.plies > 0 for lay in plan.bins
    ):
        plies: Counter[Mix] = Counter()
        bins: Counter[Mix] = Counter()
        for lay in plan.bins:
            plies[mixes[lay.marker]] += lay.plies
            bins[mixes[lay.marker]] += math.ceil(lay.plies / ledger.problem.bins.max_plies)
        ledger.adopt([Lay(mix, plies[mix], bins[mix]) for mix in plies], "warm start")
    if ledger.lays is None:
        ledger.settle("warm start")


def spare_markers(ledger: Ledger) -> list[Marker]:
    """The densest markers of the pool that the plan does not use."""
    problem, entries = ledger.problem, ledger.pool.entries
    unused = [mix for mix in entries if any(mix) and all(mix != lay.mix for lay in ledger.lays or ())]
    unused.sort(
        key=lambda mix: (entries[mix].marker.length + problem.bins.end_allowance) / (problem.area @ mix)
    )
    markers = [entries[mix].marker for mix in unused[:SPARE_MARKERS]]
    totals = np.cumsum([len(marker.placements) for marker in markers])
    return [marker for marker, total in zip(markers, totals, strict=True) if total <= SPARE_PLACEMENTS]


def _take(ledger: Ledger, marker: Marker) -> Mix:
    problem = ledger.problem
    names = [product.name for product in problem.order.products]
    if unknown := [name for name, count in marker.products.items() if count and name not in names]:
        raise _UnusableError(f"the order has no product {unknown[0]!r}")
    mix = tuple(marker.products.get(name, 0) for name in names)
    layout = _layout_of(problem, marker)
    if (layout.counts(problem) != problem.pieces_of(mix)).any():
        raise _UnusableError("its garments no longer have the same pieces")
    if layout.length > problem.max_length + 20 * problem.hair:
        # Too long for this table, but what fits of it is still a good start.
        ledger.overlong[mix] = layout
        raise _UnusableError(f"its length {layout.length:g} is over bins.max_length")
    if not ledger.offer(mix, layout, "warm start") and mix not in ledger.pool.entries:
        faults = marker_faults(
            problem.order, marker.model_copy(update={"length": max(layout.length, problem.bins.min_length)})
        )
        raise _UnusableError(next(iter(faults), "it fails the check"))
    return mix


def _layout_of(problem: Problem, marker: Marker) -> Layout:
    order = problem.order
    numbers = {piece.name: number for number, piece in enumerate(order.pieces)}
    shapes, corners = [], []
    for at in marker.placements:
        if at.piece not in numbers or not problem.needed[numbers[at.piece]]:
            raise _UnusableError(f"the order does not ask for piece {at.piece!r}")
        shape = problem.shape_for.get((numbers[at.piece], at.rotation % 360))
        if shape is None:
            raise _UnusableError(f"piece {at.piece!r} cannot lie at {at.rotation:g}°")
        left, bottom = turned_corner(order.pieces[numbers[at.piece]].outline, at.rotation)
        shapes.append(shape)
        corners.append((at.x + left, at.y + bottom - order.fabric.margin))
    return Layout.of(problem, shapes, corners)
