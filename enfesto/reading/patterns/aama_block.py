"""One block of a DXF-AAMA or DXF-ASTM file: a piece in one size, with a meaning for each layer."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely

from enfesto.reading.patterns.dxf_file import Block, Entity
from enfesto.reading.patterns.dxf_geometry import LINES, TEXTS, Flattener
from enfesto.reading.patterns.outlines import CLOSED_BY_LINE, closed_line, ring_area
from enfesto.reading.patterns.pattern import Trace, check_vertices
from models.errors import InputError

LAYER_KINDS = {"6": "mirror", "7": "grain", "11": "cut", "13": "drill"} | dict.fromkeys(
    ("4", "80", "81", "82", "83"), "notch"
)
# Corner points, curve points, the grading axis and the check copies repeat what other layers hold.
HELPER_LAYERS = ("2", "3", "5", "84", "85", "86", "87")

_KEYS = {
    "piecename": "name",
    "piece": "name",
    "size": "size",
    "sizename": "size",
    "samplesize": "sample size",
    "quantity": "quantity",
    "qty": "quantity",
    "material": "material",
    "fabric": "material",
    "category": "category",
    "annotation": "annotation",
    "units": "units",
    "unit": "units",
    "graderuletable": "rule table",
    "gradingruletable": "rule table",
}
_RULE = re.compile(r"#\s*(\d{1,9})\b")
_JOIN_TOLERANCE = 2.0
_MOST_RUNS = 5000


@dataclass
class PieceBlock:
    """What a block draws. `joints` are the outline's points at which one run ends and the next starts."""

    name: str
    fields: dict[str, str]
    outline: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))
    joints: list[int] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    rules: list[tuple[str, np.ndarray, int]] = field(default_factory=list)  # layer, point, rule number
    deviation: float = 0
    notes: list[str] = field(default_factory=list)
    fault: str | None = None


def layer_number(entity: Entity) -> str:
    """The layer without the decoration that some programs add: "01" and "Layer 1" are both "1"."""
    number = re.fullmatch(r"(?:layer[ _]?)?0*(\d+)", entity.layer, re.IGNORECASE)
    return number[1] if number else entity.layer


def _key_and_value(line: str) -> tuple[str | None, str]:
    key, colon, value = line.replace("：", ":", 1).partition(":")
    return _KEYS.get(re.sub(r"[ _]", "", key.lower())) if colon else None, value.strip()


def text_fields(entities: Iterable[Entity]) -> dict[str, str]:
    """The first value of each known `Key: value` text. Layer 1 comes before annotations that look alike."""
    fields: dict[str, str] = {}
    texts = [entity for entity in entities if entity.kind in TEXTS]
    for entity in sorted(texts, key=lambda text: text.layer != "1"):
        for key, value in map(_key_and_value, entity.lines_of_text):
            if key and value:
                fields.setdefault(key, value)
    return fields


def read_block(block: Block, flattener: Flattener) -> PieceBlock:
    """The block's outline, traces and texts, in millimetres."""
    piece = PieceBlock(block.name, text_fields(block.entities))
    lines = defaultdict(list)
    for entity in block.entities:
        if entity.kind == "POINT" and entity.layer in HELPER_LAYERS:
            continue
        layer = layer_number(entity)
        if entity.kind in TEXTS:
            _add_text(piece, entity, layer, flattener)
        elif entity.kind == "POINT":
            piece.traces += point_traces(entity, LAYER_KINDS.get(layer), flattener)
        elif entity.kind not in LINES:
            piece.notes.append(f"{entity.kind[:20]!r} entities are not read")
        elif len(points := flattener.points(entity)) > 1:
            lines[layer].append(points)

    boundary = next((layer for layer in ("1", "84", "14") if lines[layer]), "1")
    if boundary != "1":
        piece.notes.append(f"there is no cut outline (layer 1), so layer {boundary} is cut; check the piece")
    _add_outline(piece, lines.pop(boundary))
    if lines.get("84") and len(piece.outline) > 2:
        piece.deviation = _deviation(piece.outline, lines["84"])
    for layer, drawn in lines.items():
        if layer not in HELPER_LAYERS:
            piece.traces += [
                line_trace(LAYER_KINDS.get(layer, "line"), points, piece.outline) for points in drawn
            ]
    return piece


def point_traces(entity: Entity, kind: str | None, flattener: Flattener) -> list[Trace]:
    """The notch or the drill that a POINT stands for. A notch has its depth as z, and an angle."""
    if kind not in ("notch", "drill"):
        return []
    points = flattener.position(entity)
    if kind == "notch" and entity.get(50):
        angle, depth = math.radians(entity.number(50)), abs(entity.number(30, 0)) * flattener.scale
        if 0 < depth < 50:
            points = np.vstack([points, points + depth * np.array([math.cos(angle), math.sin(angle)])])
    return [Trace(kind, points)]


def line_trace(kind: str, points: np.ndarray, outline: np.ndarray) -> Trace:
    """A drawn line as a trace of this kind: a drill becomes its centre, and a notch its mouth and its tip."""
    if kind == "drill":
        return Trace(kind, (points.min(axis=0, keepdims=True) + points.max(axis=0)) / 2)
    if kind == "notch" and len(outline) > 1:
        depths = shapely.distance(closed_line(outline), shapely.points(points))
        mouth = points[depths <= depths.min() + 0.1].mean(axis=0)
        return Trace(kind, np.array([mouth, points[depths.argmax()]]))
    return Trace(kind, points)


def _add_text(piece: PieceBlock, entity: Entity, layer: str, flattener: Flattener) -> None:
    for line in entity.lines_of_text:
        # Gerber labels its internal lines with codes of a letter or two, which mean nothing on a plot.
        is_code = layer not in ("1", "15") and re.fullmatch(r"[A-Z]{1,2}", line)
        if rule := _RULE.match(line):
            piece.rules.append((layer, flattener.position(entity)[0], int(rule[1])))
        elif not (is_code or _key_and_value(line)[0] or layer in HELPER_LAYERS):
            piece.traces.append(Trace("text", flattener.position(entity), line))


def _gap(runs: list[np.ndarray]) -> float:
    return math.dist(runs[0][0], runs[-1][-1])


def _chains(runs: list[np.ndarray]) -> list[list[np.ndarray]]:
    """The runs joined end to end, each turned as needed. On a tie, the file's order holds."""
    if len(runs) > _MOST_RUNS:
        raise InputError(f"its outline is in more than the limit of {_MOST_RUNS:,} parts")
    ends = np.array([(run[0], run[-1]) for run in runs]).reshape(-1, 2)
    unused = np.ones(len(ends), dtype=bool)
    chains = []
    for first, run in enumerate(runs):
        if not unused[2 * first]:
            continue
        unused[2 * first : 2 * first + 2] = False
        chain = [run]
        for _ in range(2):  # From its end, then from its start.
            while _gap(chain) > 1e-6 or sum(map(len, chain)) < 4:
                distances = np.where(unused, np.hypot(*(ends - chain[-1][-1]).T), np.inf)
                index, backwards = divmod(int(distances.argmin()), 2)
                if distances.min() > _JOIN_TOLERANCE:
                    break
                unused[2 * index : 2 * index + 2] = False
                chain.append(runs[index][::-1] if backwards else runs[index])
            chain = [part[::-1] for part in reversed(chain)]
        chains.append(chain)
    return chains


def _add_outline(piece: PieceBlock, runs: list[np.ndarray]) -> None:
    chains = sorted(_chains(runs), key=lambda chain: -ring_area(np.vstack(chain)))
    if not chains:
        return
    outline, *others = chains
    piece.outline = np.vstack(outline)
    check_vertices(len(piece.outline))
    piece.joints = np.cumsum([0, *map(len, outline[:-1])]).tolist()
    if _gap(outline) > _JOIN_TOLERANCE:
        if any(_gap(chain) > _JOIN_TOLERANCE for chain in others):
            piece.fault = "the parts of its outline do not meet"
        else:
            piece.notes.append(CLOSED_BY_LINE)
    if others:
        piece.traces += [Trace("line", np.vstack(chain)) for chain in others]
        piece.notes.append("layer 1 has lines besides the outline, which are drawn but not cut")


def _deviation(outline: np.ndarray, check_runs: list[np.ndarray]) -> float:
    edges = shapely.STRtree(shapely.linestrings(np.stack([outline, np.roll(outline, -1, axis=0)], axis=1)))
    _, distances = edges.query_nearest(
        shapely.points(np.vstack(check_runs)), return_distance=True, all_matches=False
    )
    return float(distances.max(initial=0))
