"""Nesting one marker with spyrrow, the peer in the benchmarks. It needs the `peers` extra."""

import numpy as np

from models.check import marker_faults
from models.geometry.outline import turned_corner
from models.layout import Layout, to_marker
from models.problem import Mix, Problem


def nested_by_peer(problem: Problem, mix: Mix, seconds: int, workers: int, seed: int) -> tuple[float, int]:
    """The length of spyrrow's marker, and how many faults the check finds in it."""
    import spyrrow

    pieces, gap = problem.order.pieces, problem.gap
    items = [
        spyrrow.Item(str(piece), list(pieces[piece].outline), int(count), list(pieces[piece].rotations))
        for piece, count in enumerate(problem.pieces_of(mix))
        if count
    ]
    # It keeps the gap from the strip's edges too, so it gets that much more strip.
    instance = spyrrow.StripPackingInstance("marker", problem.usable + 2 * gap, items)
    config = spyrrow.StripPackingConfig(
        early_termination=False,
        min_items_separation=gap or None,
        total_computation_time=seconds,
        num_workers=workers,
        seed=seed,
    )
    shapes, corners = [], []
    for item in instance.solve(config).placed_items:
        piece = pieces[int(item.id)]
        rotation = min(piece.rotations, key=lambda angle: abs((angle - item.rotation + 180) % 360 - 180))
        shapes.append(problem.shape_for[int(item.id), rotation % 360])
        corners.append(np.add(turned_corner(piece.outline, rotation), item.translation))
    layout = Layout.of(problem, shapes, corners - np.min(corners, axis=0))
    return layout.length, len(marker_faults(problem.order, to_marker(problem, mix, layout)))
