"""A DXF file from a general drawing program: closed outlines anywhere, in or out of blocks."""

import math
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from enfesto.reading.patterns.aama_block import (
    HELPER_LAYERS,
    LAYER_KINDS,
    layer_number,
    point_traces,
    text_fields,
)
from enfesto.reading.patterns.drawing import pieces_of_drawing
from enfesto.reading.patterns.dxf_file import Block, DxfFile, Entity, inserted_name
from enfesto.reading.patterns.dxf_geometry import LINES, TEXTS, Flattener, choose_unit
from enfesto.reading.patterns.pattern import Pattern, Trace, tidy, within_range
from enfesto.reading.patterns.strokes import Stroke, kind_named
from models.errors import InputError
from models.limits import MAX_NESTING_DEPTH
from models.wording import listed, quoted

_UNINFORMATIVE = re.compile(
    r"\d*|[*_$].*|(layer|block|default|cut|outline|contour)\w{0,5}[ _]?\d*", re.IGNORECASE
)
_INSERT_COST = 10  # In points: an insert is work even if its block is empty.


def read_plain_dxf(file: DxfFile, path: Path, unit: str | None) -> Pattern:
    """The pieces as they are drawn, one of each, in one size."""
    notes: list[str] = []
    scale, unit_used = choose_unit(file, unit, text_fields(file.entities).get("units", ""), notes)
    drawing = _Drawing(file, Flattener(scale))
    drawing.add(file.entities, np.eye(3))
    unplaced = [block for block in file.blocks if block.name not in drawing.placed and _has_lines(block)]
    if not drawing.strokes:
        drawing.add_apart(unplaced)
    elif unplaced:
        notes.append(f"blocks that the drawing never places are left out: {listed(b.name for b in unplaced)}")
    if drawing.unread:
        notes.append(f"these are not read: {listed(drawing.unread)}")
    return Pattern(
        path.name, unit_used, pieces_of_drawing(drawing.strokes, drawing.texts, notes), notes=notes
    )


def _has_lines(block: Block) -> bool:
    return not block.name.startswith(("*", "_")) and any(entity.kind in LINES for entity in block.entities)


def _label(name: str) -> str:
    return "" if _UNINFORMATIVE.fullmatch(name) else tidy(name)


class _Drawing:
    """Collects strokes and texts, following inserts into their blocks."""

    def __init__(self, file: DxfFile, flattener: Flattener) -> None:
        self.strokes: list[Stroke] = []
        self.texts: list[Trace] = []
        self.placed: Counter[str] = Counter()
        self.unread: dict[str, None] = {}
        self._flattener = flattener
        self._blocks: dict[str, list[Block]] = {}
        for block in file.blocks:
            self._blocks.setdefault(block.name, []).append(block)
        self._owners = 0
        layers = {layer_number(entity) for entity in file.entities}
        # A garment file that was exploded keeps the meaning of its layers.
        self._garment_layers = "1" in layers and bool(layers & {"7", "14", "84"})

    def add(self, entities: list[Entity], matrix: np.ndarray, inside: tuple[str, ...] = ()) -> None:
        """Add entities under an affine `matrix`. `inside` names the blocks that lead to them."""
        owner = self._owners
        self._flattener.budget.spend(len(entities))
        for entity in entities:
            if entity.get(67) == "1":  # Paper space holds title blocks.
                continue
            layer = layer_number(entity)
            kind = kind_named(layer)
            if self._garment_layers and layer != "1":
                if layer in HELPER_LAYERS:
                    continue
                kind = LAYER_KINDS.get(layer, "line")
            group = (_label(inside[-1]) if inside else "") or _label(layer)
            if entity.kind == "INSERT":
                self._insert(entity, matrix, inside)
            elif entity.kind in TEXTS:
                self._text(entity, matrix)
            elif entity.kind == "POINT":
                for trace in point_traces(entity, kind, self._flattener):
                    self.strokes.append(Stroke(self._placed(trace.points, matrix), kind, owner))
            elif entity.kind not in LINES:
                self.unread[entity.kind] = None
            elif len(points := self._flattener.points(entity)) > 1:
                self.strokes.append(Stroke(self._placed(points, matrix), kind, owner, layer, group=group))

    def add_apart(self, blocks: list[Block]) -> None:
        """Add blocks that nothing places side by side, since each may be drawn at the origin."""
        for block in blocks:
            self._owners += 1
            first_stroke, first_text = len(self.strokes), len(self.texts)
            right = max((stroke.points[:, 0].max() for stroke in self.strokes[-1000:]), default=0)
            self.add(block.entities, np.eye(3), (block.name,))
            left = min((stroke.points[:, 0].min() for stroke in self.strokes[first_stroke:]), default=0)
            shift = (right - left + 100, 0)
            self.strokes[first_stroke:] = [
                replace(s, points=s.points + shift) for s in self.strokes[first_stroke:]
            ]
            self.texts[first_text:] = [replace(t, points=t.points + shift) for t in self.texts[first_text:]]

    def _placed(self, points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return within_range(points @ matrix[:2, :2].T + matrix[:2, 2])

    def _text(self, entity: Entity, matrix: np.ndarray) -> None:
        name = text_fields([entity]).get("name")
        position = self._placed(self._flattener.position(entity), matrix)
        if name:
            self.texts.insert(0, Trace("text", position, name))  # A piece takes the first text as its name.
        else:
            self.texts += [Trace("text", position, line) for line in entity.lines_of_text if line[0] != "#"]

    def _insert(self, insert: Entity, matrix: np.ndarray, inside: tuple[str, ...]) -> None:
        name = inserted_name(insert)
        if name in inside or len(inside) >= MAX_NESTING_DEPTH:
            raise InputError(
                f"block {quoted(name)} holds itself, or is beyond the limit of {MAX_NESTING_DEPTH} levels"
            )
        if name not in self._blocks:
            self.unread[f"the missing block {name}"] = None
            return
        # Where block names repeat, the inserts take the blocks in turn.
        block = self._blocks[name][self.placed[name] % len(self._blocks[name])]
        self.placed[name] += 1
        columns, rows = (max(1, int(insert.number(code, 1))) for code in (70, 71))
        self._flattener.budget.spend(_INSERT_COST * columns * rows)
        angle = math.radians(insert.number(50, 0))
        turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
        side = np.diag([-1 if insert.number(230, 1) < 0 else 1, 1, 1])
        base, at = (self._flattener.position(entity)[0] for entity in (block.header, insert))
        for cell in np.ndindex(columns, rows):
            with np.errstate(all="ignore"):
                step = np.multiply(cell, (insert.number(44, 0), insert.number(45, 0))) * self._flattener.scale
                local = np.eye(3)
                local[:2, :2] = turn * (insert.number(41, 1), insert.number(42, 1))
                local[:2, 2] = at + turn @ step - local[:2, :2] @ base
                whole = matrix @ side @ local
            self._owners += 1
            self.add(block.entities, whole, (*inside, name))
