"""Telling the pieces of a free drawing (plain DXF or SVG) from what is drawn on and around them."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import shapely

from enfesto.reading.patterns.aama_block import line_trace
from enfesto.reading.patterns.outlines import CLOSED_BY_LINE, polygons_within
from enfesto.reading.patterns.pattern import PatternPiece, Trace, check_piece_count
from enfesto.reading.patterns.strokes import Stroke, joined
from models.wording import listed

_TOUCHING = 0.2
_MOST_HOSTS = 20
_WIDEST_ALLOWANCE = 60
_WIDEST_OPENING = 0.02  # As a share of the outline.
_SMALLEST_PIECE = 25  # mm²; below it are arrowheads and letters.
_SMALLEST_STACKED_PIECE = 900  # mm²; below it are buttons and eyelets.


@dataclass(eq=False)
class _Shape:
    """A closed stroke, and what turns out to be drawn on it."""

    stroke: Stroke
    polygon: shapely.Polygon
    traces: list[Trace] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def pieces_of_drawing(
    strokes: list[Stroke], texts: list[Trace], notes: list[str], page_area: float | None = None
) -> list[PatternPiece]:
    """The pieces, in the order in which they are drawn. What is left out is added to `notes`."""
    shapes, loose = [], []
    for stroke in joined(strokes):
        parts = polygons_within(stroke.points) if stroke.kind is None and stroke.is_closed else []
        if parts:
            shapes.append(_Shape(stroke, parts[0]))
        else:
            loose.append(stroke)
    unclosed = _unclosed_outlines(loose, shapes)
    shapes += unclosed.values()
    loose = [stroke for stroke in loose if stroke not in unclosed]
    check_piece_count(len(shapes))
    largest = max((shape.polygon.area for shape in shapes), default=0)
    least = min(_SMALLEST_PIECE, largest / 1000)
    loose += [shape.stroke for shape in shapes if shape.polygon.area < least]
    shapes = _without_frame([shape for shape in shapes if shape.polygon.area >= least], page_area, notes)
    pieces = _outermost(shapes)
    _attach(pieces, loose, texts, notes)
    if pieces:
        notes.append("a drawing gives no counts, so each piece is cut once for a garment")
    return [
        PatternPiece(name, shape.stroke.points, tuple(shape.traces), notes=tuple(shape.notes))
        for name, shape in zip(_names(pieces), pieces, strict=True)
    ]


def _unclosed_outlines(loose: list[Stroke], shapes: list[_Shape]) -> dict[Stroke, _Shape]:
    """Open lines that lie on no piece but look like one, since they are filled or all but closed."""
    tree = shapely.STRtree([shape.polygon for shape in shapes])
    found = {}
    for stroke in loose:
        if stroke.kind is None and len(stroke.points) > 2:
            line = shapely.LineString(stroke.points)
            all_but_closed = math.dist(stroke.points[0], stroke.points[-1]) < _WIDEST_OPENING * line.length
            parts = polygons_within(stroke.points) if stroke.filled or all_but_closed else []
            if parts and not len(tree.query(parts[0], "covered_by")):
                found[stroke] = _Shape(stroke, parts[0], notes=[CLOSED_BY_LINE])
    return found


def _follows(inner: shapely.Polygon, outer: shapely.Polygon) -> bool:
    """Whether `inner` runs round inside `outer` at a seam's distance. On a fold the two may coincide."""
    if inner.area < 0.25 * outer.area:
        return False
    around = shapely.line_interpolate_point(outer.exterior, np.linspace(0, 1, 100), normalized=True)
    distances = shapely.distance(inner.exterior, around)
    return bool(np.quantile(distances, 0.9) <= _WIDEST_ALLOWANCE and np.quantile(distances, 0.55) > _TOUCHING)


def _without_frame(shapes: list[_Shape], page_area: float | None, notes: list[str]) -> list[_Shape]:
    """The shapes without a page's background or a marker's border: a rectangle round all the others."""
    if len(shapes) < 2:
        return shapes
    frame = max(shapes, key=lambda shape: shape.polygon.area)
    box, others = frame.polygon, [shape for shape in shapes if shape is not frame]
    inside = [shape.polygon for shape in others]
    if box.area < 0.999 * box.envelope.area or not shapely.covers(box.buffer(_TOUCHING), inside).all():
        return shapes
    largest = max(others, key=lambda shape: shape.polygon.area)
    has_seam = _follows(largest.polygon, box)
    if page_area is not None:
        is_frame = box.area > 0.9 * page_area and not has_seam and not frame.stroke.name
    else:
        is_frame = len(others) > 1 and not has_seam and sum(shapely.area(inside)) > 0.2 * box.area
    if not is_frame:
        return shapes
    notes.append("the rectangle round the whole drawing is taken as a frame, not a piece")
    return others


def _outermost(shapes: list[_Shape]) -> list[_Shape]:
    """The shapes that are pieces. Each of the others becomes a trace on the piece that holds it."""
    reach = shapely.buffer([shape.polygon for shape in shapes], _TOUCHING, quad_segs=1)
    tree = shapely.STRtree(reach)
    is_piece = np.zeros(len(shapes), dtype=bool)
    areas = np.round([shape.polygon.area for shape in shapes], 3)
    for index in np.argsort(-areas, kind="stable"):
        shape = shapes[index]
        near = tree.query(shape.polygon)
        # The nearest in size are the likeliest owners, and a few suffice however many are stacked.
        near = near[is_piece[near]]
        near = near[np.argsort(areas[near], kind="stable")[:_MOST_HOSTS]]
        hosts = [shapes[other] for other in near if reach[other].covers(shape.polygon)]
        verdicts = [(host, note) for host in hosts if (note := _drawn_on(shape, host))]
        if verdicts:
            host, note = verdicts[0]
            host.traces.append(Trace("line", shape.stroke.points))
            host.notes.append(note)
        else:
            is_piece[index] = True
            if hosts:
                shape.notes.append("drawn on top of another piece, and taken as a piece of its own")
    return [shape for shape, kept in zip(shapes, is_piece, strict=True) if kept]


def _drawn_on(shape: _Shape, host: _Shape) -> str | None:
    """Why a shape within a piece belongs to it, or None if it is another piece that lies on top."""
    if _follows(shape.polygon, host.polygon):
        return "a line that follows the outline inside it is taken as the sewing line"
    stroke, other = shape.stroke, host.stroke
    is_named_apart = (stroke.name or stroke.group) not in ("", other.name, other.group)
    is_own_object = stroke.owner != other.owner and (is_named_apart or stroke.look == other.look)
    if is_own_object and shape.polygon.area >= _SMALLEST_STACKED_PIECE:
        return None
    return "a shape inside the outline is taken as a drawn line, not a piece"


def _attach(pieces: list[_Shape], loose: list[Stroke], texts: list[Trace], notes: list[str]) -> None:
    """Give each loose line and text to the piece that it lies on."""
    tree = shapely.STRtree([piece.polygon for piece in pieces])

    def host(points: np.ndarray, owner: int | None = None, group: str = "") -> _Shape | None:
        drawn = shapely.MultiPoint(points[:: max(1, len(points) // 8)])
        under = [pieces[index] for index in tree.query(drawn, "dwithin", 1.0)[:_MOST_HOSTS]]
        return min(
            under,
            key=lambda piece: (
                piece.stroke.owner != owner,
                piece.stroke.group != group,
                -shapely.dwithin(piece.polygon, shapely.get_parts(drawn), 1.0).sum(),
                piece.polygon.area,
            ),
            default=None,
        )

    strays = []
    for stroke in loose:
        if (piece := host(stroke.points, stroke.owner, stroke.group)) is None:
            strays.append(stroke)
        elif len(stroke.points) > 1 or stroke.kind in ("notch", "drill"):
            piece.traces.append(line_trace(stroke.kind or "line", stroke.points, piece.stroke.points))
    for text in texts:
        if piece := host(text.points):
            piece.traces.append(text)
    if strays:
        labels = listed(filter(None, (stroke.name or stroke.group for stroke in strays)), most=6)
        where = f" ({labels})" if labels else ""
        notes.append(f"lines that lie on no piece and close no outline are left out: {len(strays)}{where}")


def _names(pieces: list[_Shape]) -> list[str]:
    """A piece's own label, else that of a group it has to itself, else a text on it, else a number."""
    group_sizes = Counter(piece.stroke.group for piece in pieces)
    names: dict[str, None] = {}
    repeats: Counter[str] = Counter()
    for number, piece in enumerate(pieces, 1):
        group = piece.stroke.group
        text = next((trace.text for trace in piece.traces if trace.text), "")
        label = piece.stroke.name or (group if group_sizes[group] == 1 else "") or text or group
        name = label = label or f"piece {number}"
        while name in names:
            repeats[label] += 1
            name = f"{label} #{repeats[label] + 1}"
        names[name] = None
    return list(names)
