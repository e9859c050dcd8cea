"""From a piece as it is drawn to the piece that is cut: mended, unfolded, and turned onto the grain."""

from dataclasses import replace

import numpy as np
import shapely

from enfesto.reading.patterns.outlines import closed_line, mended, polygons_within, without_repeats
from enfesto.reading.patterns.pattern import PatternPiece, Trace

_FOLD_TOLERANCE = 1.5
_WIDEST_SEAM = 30
_DECIMALS = 4


def shaped(drawn: PatternPiece, grain: str | None) -> PatternPiece | None:
    """The piece ready to nest, or None if it has no area. `grain` serves where it has no grain line."""
    piece = mended(drawn)
    if piece is None:
        return None
    folds = [trace for trace in piece.traces if trace.kind == "mirror" and _has_direction(trace)]
    piece = replace(piece, traces=tuple(trace for trace in piece.traces if trace.kind != "mirror"))
    for fold in folds[:2]:  # Two make a whole from a quarter.
        piece = _unfolded(piece, fold.points[0], fold.points[-1])
    piece = _along_grain(_with_notches_on_outline(piece), grain)
    corner = piece.outline.min(axis=0)
    piece = piece.mapped(lambda points: np.round(points - corner, _DECIMALS) + 0.0)
    # Turning and rounding can make two edges cross that only just missed each other.
    return piece if shapely.Polygon(piece.outline).is_valid else mended(piece)


def _has_direction(trace: Trace) -> bool:
    return bool(np.hypot(*(trace.points[-1] - trace.points[0])) > 1e-3)


def _onto_x_axis(direction: np.ndarray) -> np.ndarray:
    """The matrix that, multiplied from the right, turns `direction` onto +x."""
    cosine, sine = direction / np.hypot(*direction)
    return np.array([[cosine, -sine], [sine, cosine]])


def _unfolded(piece: PatternPiece, start: np.ndarray, end: np.ndarray) -> PatternPiece:
    turn = _onto_x_axis(end - start)
    half = piece.mapped(lambda points: (points - start) @ turn)
    ring = half.outline.copy()
    # With the fold exactly on the axis, the halves share an edge and join without a sliver.
    ring[np.abs(ring[:, 1]) < min(_FOLD_TOLERANCE, np.ptp(ring[:, 1]) / 10), 1] = 0
    if not (parts := polygons_within(ring)):
        return piece
    whole = parts[0].union(shapely.transform(parts[0], lambda points: points * (1, -1)))
    if not isinstance(whole, shapely.Polygon):
        return piece.noted("the mirror line is not an edge of the piece, so it is cut as drawn; check it")
    if whole.area < 1.5 * parts[0].area:
        return piece.noted("drawn on both sides of its mirror line, so it is cut as drawn")
    outline = without_repeats(shapely.get_coordinates(whole.exterior))
    reflections = tuple(
        replace(trace, points=trace.points * (1, -1))
        for trace in half.traces
        if trace.kind not in ("grain", "text") and np.abs(trace.points[:, 1]).max() > _FOLD_TOLERANCE
    )
    opened = replace(half, outline=outline, traces=half.traces + reflections)
    return opened.mapped(lambda points: points @ turn.T + start).noted("unfolded along the mirror line")


def _with_notches_on_outline(piece: PatternPiece) -> PatternPiece:
    """Start each notch on the outline and point it inward. Some systems put them on the sewing line."""
    edge, body = closed_line(piece.outline), shapely.Polygon(piece.outline)
    traces, taken = [], set()
    for trace in piece.traces:
        if trace.kind == "notch":
            start = np.array(shapely.shortest_line(edge, shapely.Point(trace.points[0])).coords[0])
            if np.hypot(*(start - trace.points[0])) > _WIDEST_SEAM:
                start = trace.points[0]
            if (spot := tuple(np.round(start, 1))) in taken:
                continue
            taken.add(spot)
            depth = trace.points[-1] - trace.points[0]
            ends = [end for end in (start + depth, start - depth) if shapely.contains_xy(body, *end)]
            trace = replace(trace, points=np.array([start, *ends[:1]] if depth.any() else [start]))
        traces.append(trace)
    return replace(piece, traces=tuple(traces))


def _along_grain(piece: PatternPiece, grain: str | None) -> PatternPiece:
    lines = [trace.points for trace in piece.traces if trace.kind == "grain" and len(trace.points) > 1]
    # An arrow may be drawn with its head, so the shaft is the longest stroke.
    strokes = np.concatenate([np.diff(line, axis=0) for line in lines] or [np.zeros((1, 2))])
    direction = strokes[np.argmax(np.hypot(*strokes.T))]
    if np.hypot(*direction) < 1e-3:
        if grain is None:
            return piece.noted("no grain line, so the drawing's horizontal is laid along the fabric")
        direction = np.array([0.0, 1.0] if grain == "vertical" else [1.0, 0.0])
    turn = _onto_x_axis(direction)
    return piece.mapped(lambda points: points @ turn)
