"""A regular board: dots one cell apart, and the no-fit tables of the shapes on it."""

import math
from collections import OrderedDict
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models.geometry.nofit import PADDING, Rings, Tables, build_tables
from models.geometry.outline import ring, shrunk
from models.layout import Layout
from models.problem import Problem

MOST_CELLS = 4000
"""No shape spans more cells than this, so that offsets fit the tables' 16 bits."""

TABLE_BYTES = 450 << 20
"""What one process keeps of tables, over all its boards."""

_boards: OrderedDict[tuple[str, float, float], "Board"] = OrderedDict()


class Board:
    """Dot (i, j) is the corner (i × cell, j × cell).

    With `slack`, shapes are that many cells smaller on every side. Such a board holds a copy of layouts that
    lie between its dots, and its own layouts overlap slightly until compaction parts them.
    """

    _tables: Tables
    _used: int

    def __init__(self, problem: Problem, cell: float, slack: float = 0.0) -> None:
        self.problem, self.cell, self.slack = problem, cell, slack
        self.size = (problem.size - 2 * problem.hair) / cell - slack
        self.reach = np.maximum(np.ceil((problem.size + problem.gap - problem.hair) / cell), 1).astype(
            np.int32
        )
        self.top = np.floor(problem.usable / cell - self.size[:, 1]).clip(0).astype(np.int32)
        self._rings: dict[int, NDArray[np.float64]] = {}
        self._forget()

    @staticmethod
    def of(problem: Problem, cell: float, slack: float = 0.0) -> "Board":
        """The board that this process already has, with its tables, or a new one."""
        key = (problem.key, cell, slack)
        board = _boards.pop(key, None) or Board(problem, cell, slack)
        for other in list(_boards):
            if other[0] != problem.key or board.bytes + sum(b.bytes for b in _boards.values()) > TABLE_BYTES:
                del _boards[other]
        _boards[key] = board
        return board

    @property
    def bytes(self) -> int:
        return 2 * self._used

    def last_column(self, length: float) -> NDArray[np.int32]:
        """For each shape, the last column from which it ends within `length`; negative if there is none."""
        return np.floor(length / self.cell - self.size[:, 0]).clip(-1, 1 << 30).astype(np.int32)

    def layout(self, shapes: ArrayLike, dots: ArrayLike) -> Layout:
        return Layout.of(self.problem, shapes, np.asarray(dots) * self.cell)

    def dots(self, layout: Layout) -> NDArray[np.int32]:
        """The dots nearest to the layout's corners."""
        dots = np.rint(layout.corners / self.cell).clip(0).astype(np.int32)
        dots[:, 1] = np.minimum(dots[:, 1], self.top[layout.shapes])
        return dots

    def tables(self, pieces: Iterable[int]) -> Tables:
        """Tables for every pair of these pieces' shapes, valid until the next call."""
        shapes = np.array(
            [s for piece in sorted(set(pieces)) for s in self.problem.shapes_of[piece]], np.int32
        )
        if self._tables.start[shapes[:, None], shapes, 0].all():
            return self._tables
        if self.bytes > TABLE_BYTES:
            self._forget()
        rings = self._rings_of(shapes)
        while True:
            self._used, done = build_tables(self._tables, rings, shapes, self._used)
            if done:
                return self._tables
            # Untouched pages of a zeroed array cost nothing, so grow generously and seldom.
            data = np.zeros(
                2 * max(self._used, table_bytes(self.problem, shapes, self.cell)) + (1 << 20), np.int16
            )
            data[: self._used] = self._tables.data[: self._used]
            self._tables = self._tables._replace(data=data)

    def _forget(self) -> None:
        count = len(self.problem.shapes)
        self._tables = Tables(np.zeros((count, count, 2), np.int32), np.zeros(1 << 20, np.int16), self.reach)
        self._used = PADDING

    def _rings_of(self, shapes: NDArray[np.int32]) -> Rings:
        bounds = np.zeros((len(self.problem.shapes), 2), np.int64)
        angles, ranked, count = [], [], 0
        for shape in shapes.tolist():
            if shape not in self._rings:
                outline = self.problem.working(shape)
                outline = shrunk(outline, self.slack * self.cell) if self.slack else outline
                self._rings[shape] = ring(outline) / self.cell
            points = self._rings[shape]
            dx, dy = (np.roll(points, -1, axis=0) - points).T
            angles.append(np.arctan2([dy + 0.0, 0.0 - dy], [dx, -dx]))  # never −0.0, which would give −π
            ranked.append(count + np.argsort(angles[-1], axis=1, kind="stable"))
            bounds[shape] = count, count + len(points)
            count += len(points)
        points = np.concatenate([self._rings[shape] for shape in shapes.tolist()])
        return Rings(bounds, points, np.hstack(angles), np.hstack(ranked))


def table_bytes(problem: Problem, shapes: ArrayLike, cell: float) -> int:
    """About how much memory the tables among these shapes take."""
    spans = (problem.size[np.asarray(shapes)] + problem.gap).sum(axis=1) / cell + 2
    return math.ceil(13 * len(spans) * spans.sum())
