"""The order: what to cut, from which fabric, on which table."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sized
from typing import Annotated, Literal, Self

import numpy as np
import shapely
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from models import limits
from models.record import NUMERIC, Number, Record
from models.wording import listed, quoted, suggestion

Point = tuple[float, float]
Objective = Literal["waste", "waste-per-product", "length"]
Unit = Literal["mm", "cm", "in"]

MILLIMETRES: dict[str, float] = {"mm": 1.0, "cm": 10.0, "in": 25.4}


def _filled(name: str) -> str:
    if not name.strip():
        raise ValueError("should not be empty")
    return name


def _lower_case(word: object) -> object:
    return unicodedata.normalize("NFKC", word).strip().lower() if isinstance(word, str) else word


def _at_most(limit: int, things: str) -> BeforeValidator:
    """A limit that is applied before the items are looked at, so that the refusal is quick."""

    def check(items: object) -> object:
        if isinstance(items, Sized) and len(items) > limit:
            raise ValueError(f"has {len(items):,} {things}, and the limit is {limit:,}")
        return items

    return BeforeValidator(check)


def _simple_polygon(outline: tuple[Point, ...]) -> tuple[Point, ...]:
    if len(set(outline)) < 3:
        raise ValueError("needs at least three different points" if outline else "is empty")
    # Areas are taken about the first point, where a distant outline keeps its digits.
    local = shapely.Polygon(np.subtract(outline, outline[0]))
    least_area = 1e-14 * local.length**2
    polygon = shapely.Polygon(outline)
    if local.convex_hull.area > least_area and not polygon.is_valid:
        spot = re.findall(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
        raise ValueError("crosses or touches itself" + "".join(f" at ({x}, {y})" for x, y in spot))
    if local.area <= least_area:
        raise ValueError("has no area")
    return outline


def _some_angle(rotations: tuple[float, ...]) -> tuple[float, ...]:
    if not rotations:
        raise ValueError("needs at least one angle; [0] keeps the piece as it is drawn")
    return rotations


ANY_CASE = BeforeValidator(_lower_case)
FEW_ENOUGH = _at_most(limits.MAX_PIECES, "entries")
Name = Annotated[str, AfterValidator(_filled)]
Coordinate = Annotated[float, Field(ge=-limits.MAX_LENGTH, le=limits.MAX_LENGTH), NUMERIC]
Length = Annotated[float, Field(ge=0, le=limits.MAX_LENGTH), NUMERIC]
PositiveLength = Annotated[float, Field(gt=0, le=limits.MAX_LENGTH), NUMERIC]
Area = Annotated[float, Field(gt=0, le=limits.MAX_LENGTH**2), NUMERIC]
Count = Annotated[int, Field(ge=0, le=limits.MAX_COUNT), NUMERIC]
PositiveCount = Annotated[int, Field(gt=0, le=limits.MAX_COUNT), NUMERIC]
Points = Annotated[tuple[tuple[Coordinate, Coordinate], ...], _at_most(limits.MAX_OUTLINE_VERTICES, "points")]
Outline = Annotated[Points, AfterValidator(_simple_polygon)]
Rotations = Annotated[tuple[Number, ...], AfterValidator(_some_angle)]


class Fabric(Record):
    """The roll. `gap` is the least distance between pieces, `margin` the band lost at each selvedge."""

    width: PositiveLength
    gap: Length = 0
    margin: Length = 0

    @model_validator(mode="after")
    def _leaves_some_width(self) -> Self:
        if 2 * self.margin >= self.width:
            raise ValueError(f"a margin of {self.margin:g} on each side leaves none of width {self.width:g}")
        return self


class Bins(Record):
    """The cutting table, and what one lay on it costs."""

    min_length: Length = 0
    max_length: PositiveLength | None = None
    count: PositiveCount | None = None
    max_count: PositiveCount | None = None
    max_plies: PositiveCount = 1
    end_allowance: Length = 0
    setup_cost: Length = 0

    @model_validator(mode="after")
    def _ranges_hold(self) -> Self:
        if self.max_length is not None and self.min_length > self.max_length:
            raise ValueError(f"min_length {self.min_length:g} is above max_length {self.max_length:g}")
        if self.count is not None and self.max_count is not None and self.count > self.max_count:
            raise ValueError(f"count {self.count} is above max_count {self.max_count}")
        return self


class Mark(Record):
    """Something drawn on a piece, in its outline's coordinates. Marks never affect the nesting.

    A drill or a text has one point. A notch has its point on the outline, and its inner end where known.
    A grain line, a drawn line and an inner cut are polylines.
    """

    kind: Annotated[Literal["notch", "drill", "grain", "line", "cut", "text"], ANY_CASE]
    points: Points
    text: str | None = None

    @model_validator(mode="after")
    def _has_its_points(self) -> Self:
        fewest = 2 if self.kind in ("grain", "line", "cut") else 1
        if len(self.points) < fewest:
            raise ValueError(f"a {self.kind} mark has {len(self.points)} points and needs {fewest} or more")
        return self


class Piece(Record):
    """One outline, with the angles (degrees, anticlockwise) by which it may be turned."""

    name: Name
    outline: Outline
    rotations: Rotations = (0,)
    marks: tuple[Mark, ...] = ()


class Product(Record):
    """A garment in one size: pieces that must be cut from the same bin. `quantity` sets `min` and `max`."""

    name: Name
    pieces: dict[str, PositiveCount]
    quantity: Count | None = None
    min: Count | None = None
    max: Count | None = None
    area: Area | None = None

    @property
    def demand(self) -> tuple[int, float]:
        """The fewest and the most garments to cut; the most may be infinite."""
        if self.quantity is not None:
            return self.quantity, self.quantity
        return self.min or 0, math.inf if self.max is None else self.max

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        if not self.pieces:
            raise ValueError("pieces: needs at least one piece")
        if (total := sum(self.pieces.values())) > limits.MAX_PIECES_PER_PRODUCT:
            raise ValueError(f"has {total:,} pieces, and the limit is {limits.MAX_PIECES_PER_PRODUCT:,}")
        if self.quantity is not None and (self.min is not None or self.max is not None):
            raise ValueError("quantity sets both min and max, so give either quantity or those")
        if self.demand[0] > self.demand[1]:
            raise ValueError(f"min {self.min} is above max {self.max}")
        return self


class Order(Record):
    """Everything that a plan must satisfy."""

    name: str = "order"
    unit: Annotated[Unit | None, ANY_CASE] = None
    fabric: Fabric
    bins: Bins = Bins()
    pieces: Annotated[tuple[Piece, ...], FEW_ENOUGH]
    products: Annotated[tuple[Product, ...], FEW_ENOUGH]
    objective: Annotated[Objective, ANY_CASE] = "waste"
    grid: PositiveLength | None = None

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        for key, items in (("pieces", self.pieces), ("products", self.products)):
            if not items:
                raise ValueError(f"{key}: needs at least one")
        if (total := sum(len(piece.outline) for piece in self.pieces)) > limits.MAX_TOTAL_VERTICES:
            raise ValueError(f"pieces: {total:,} points in all; the limit is {limits.MAX_TOTAL_VERTICES:,}")
        return self

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        _refuse_repeats("pieces", (piece.name for piece in self.pieces))
        _refuse_repeats("products", (product.name for product in self.products))
        known = dict.fromkeys(piece.name for piece in self.pieces)
        for product in self.products:
            for name in product.pieces:
                if name not in known:
                    advice = suggestion(name, known)
                    raise ValueError(
                        f"product {quoted(product.name)}: unknown piece {quoted(name)}; {advice}"
                    )
        return self


def _refuse_repeats(key: str, names: Iterable[str]) -> None:
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise ValueError(f"{key}: the name {listed(repeated)} is repeated")
