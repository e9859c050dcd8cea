"""The lines of a free drawing (plain DXF or SVG), and joining the open ones into loops."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import shapely

from enfesto.reading.patterns.pattern import check_vertices

# Each pass joins what the finer one left open, so short segments are not swallowed by a wide tolerance.
_JOIN_TOLERANCES = (0.01, 0.5)
_KIND_WORDS = {
    "grain": r"grain ?(line)?s?|fadenlauf|droit fil|fio",
    "notch": r"notch(es)?|piques?",
    "drill": r"drills?( holes?)?",
    "line": r"(sew(ing)?|stitch(ing)?|seam|fold) ?lines?|sew(ing)?|stitch(ing)?|seams?$|darts?$|placement"
    r"|internals?|annotations?|measurements?|dimensions?|defpoints",
}


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line in millimetres, or a single point.

    `kind` is that of a Trace where a layer or a label says what the line is, and None where it may be an
    outline. Strokes with one `owner` were drawn as one object. `look` is equal for lines drawn alike.
    `name` is the stroke's own label, and `group` that of its layer, group or block.
    """

    points: np.ndarray
    kind: str | None = None
    owner: int = 0
    look: object = None
    name: str = ""
    group: str = ""
    filled: bool = False

    @property
    def is_closed(self) -> bool:
        return len(self.points) > 3 and math.dist(self.points[0], self.points[-1]) <= _JOIN_TOLERANCES[0]


def kind_named(label: str) -> str | None:
    """The kind of trace that a layer's or an object's label announces."""
    words = re.sub(r"[\W\d_]+", " ", label.lower()).strip()
    return next(
        (kind for kind, pattern in _KIND_WORDS.items() if re.search(rf"\b({pattern})\b", words)), None
    )


def joined(strokes: list[Stroke]) -> list[Stroke]:
    """The strokes, with possible outlines that meet end to end made into loops."""
    result, open_strokes = [], defaultdict(list)
    for stroke in strokes:
        if stroke.kind is None and not stroke.is_closed and len(stroke.points) > 1:
            open_strokes[stroke.look].append(stroke)
        else:
            result.append(stroke)
    # Lines drawn alike are joined first, so that a dart in another colour does not divert an outline.
    remaining = []
    for alike in open_strokes.values():
        loops, rest = _loops(alike, _JOIN_TOLERANCES[0])
        result += loops
        remaining += rest
    loops, rest = _loops(remaining, _JOIN_TOLERANCES[1])
    return result + loops + rest


def _loops(strokes: list[Stroke], tolerance: float) -> tuple[list[Stroke], list[Stroke]]:
    """The outermost loops that the strokes form, and the strokes that are part of none."""
    if not strokes:
        return [], []
    lines = _with_shared_ends(strokes, tolerance)
    distinct = list({shapely.normalize(line).wkb: line for line in lines if line.length}.values())
    merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(distinct)))
    rings = [line for line in merged if line.is_closed]
    # Where three lines meet, as at a dart or a notch, the outline is the edge of all the faces together.
    faces = shapely.get_parts(shapely.polygonize([line for line in merged if not line.is_closed]))
    rings += [
        part.exterior for part in shapely.get_parts(shapely.union_all(shapely.make_valid(faces))) if part.area
    ]
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    on_ring, ring_index = shapely.STRtree(rings).query(middles, "dwithin", 1e-6)
    members = defaultdict(list)
    for stroke, ring in zip(on_ring, ring_index, strict=True):
        members[ring].append(strokes[stroke])
    loops = []
    for ring, parts in members.items():
        points = shapely.get_coordinates(rings[ring])
        check_vertices(len(points))
        loops.append(replace(parts[0], points=points, name=parts[0].name if len(parts) == 1 else ""))
    used = set(on_ring.tolist())
    return loops, [stroke for index, stroke in enumerate(strokes) if index not in used]


def _with_shared_ends(strokes: list[Stroke], tolerance: float) -> list[shapely.LineString]:
    """The lines, with each end moved onto the first end seen within the tolerance."""
    cells: dict[tuple[int, int], tuple[float, float]] = {}
    lines = []
    for stroke in strokes:
        points = stroke.points.copy()
        for end in (0, -1):
            x, y = points[end].tolist()
            column, row = int(x // tolerance), int(y // tolerance)
            around = (cells.get((column + i, row + j)) for i in (0, -1, 1) for j in (0, -1, 1))
            near = (point for point in around if point and math.dist(point, (x, y)) <= tolerance)
            points[end] = next(near, None) or cells.setdefault((column, row), (x, y))
        lines.append(shapely.LineString(points))
    return lines
