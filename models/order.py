"""The order: what to cut, from which fabric, on which table."""

import math
from typing import Literal

from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from models.record import Record

Point = tuple[float, float]
Objective = Literal["waste", "waste-per-product", "length"]
Unit = Literal["mm", "cm", "in"]

MILLIMETRES: dict[str, float] = {"mm": 1.0, "cm": 10.0, "in": 25.4}


class Fabric(Record):
    """The roll. `gap` is the least distance between pieces, `margin` the band lost at each selvedge."""

    width: PositiveFloat
    gap: NonNegativeFloat = 0
    margin: NonNegativeFloat = 0


class Bins(Record):
    """The cutting table, and what one lay on it costs."""

    min_length: NonNegativeFloat = 0
    max_length: PositiveFloat | None = None
    count: PositiveInt | None = None
    max_count: PositiveInt | None = None
    max_plies: PositiveInt = 1
    end_allowance: NonNegativeFloat = 0
    setup_cost: NonNegativeFloat = 0


class Mark(Record):
    """Something drawn on a piece, in its outline's coordinates. Marks never affect the nesting.

    A drill or a text has one point. A notch has its point on the outline, and its inner end where known.
    A grain line, a drawn line and an inner cut are polylines.
    """

    kind: Literal["notch", "drill", "grain", "line", "cut", "text"]
    points: tuple[Point, ...]
    text: str | None = None


class Piece(Record):
    """One outline, with the angles (degrees, anticlockwise) by which it may be turned."""

    name: str
    outline: tuple[Point, ...]
    rotations: tuple[float, ...] = (0,)
    marks: tuple[Mark, ...] = ()


class Product(Record):
    """A garment in one size: pieces that must be cut from the same bin. `quantity` sets `min` and `max`."""

    name: str
    pieces: dict[str, PositiveInt]
    quantity: NonNegativeInt | None = None
    min: NonNegativeInt | None = None
    max: NonNegativeInt | None = None
    area: PositiveFloat | None = None

    @property
    def demand(self) -> tuple[int, float]:
        """The fewest and the most garments to cut; the most may be infinite."""
        if self.quantity is not None:
            return self.quantity, self.quantity
        return self.min or 0, math.inf if self.max is None else self.max


class Order(Record):
    """Everything that a plan must satisfy."""

    name: str = "order"
    unit: Unit | None = None
    fabric: Fabric
    bins: Bins = Bins()
    pieces: tuple[Piece, ...]
    products: tuple[Product, ...]
    objective: Objective = "waste"
    grid: PositiveFloat | None = None
