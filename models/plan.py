"""The plan: markers, the bins cut from them, and the figures that follow."""

from typing import Literal

from models.order import Order
from models.record import Record


class Placement(Record):
    """A piece's outline turned about (0, 0), then moved by (x, y). `product` and `copy` name its garment."""

    piece: str
    product: str
    copy: int  # type: ignore[assignment]
    x: float
    y: float
    rotation: float


class Marker(Record):
    """A layout of whole products."""

    length: float
    products: dict[str, int]
    placements: tuple[Placement, ...]


class Bin(Record):
    """One lay: the marker with this index, cut through this many plies."""

    marker: int
    plies: int


class Stage(Record):
    """An improvement of the plan, and the stage that made it."""

    name: str
    objective: float
    seconds: float


class Bound(Record):
    """A rise of the proven lower bound, and the argument that proved it."""

    name: str
    bound: float
    seconds: float


class Plan(Record):
    """A cutting plan that stands alone. `pool` holds spare markers, which only a warm start reads."""

    format: Literal["enfesto-plan/1"] = "enfesto-plan/1"
    order: Order
    status: Literal["optimal", "feasible"]
    objective: float
    bound: float
    gap: float
    waste: float
    fabric_length: float
    efficiency: float
    produced: dict[str, int]
    markers: tuple[Marker, ...]
    bins: tuple[Bin, ...]
    stages: tuple[Stage, ...] = ()
    bounds: tuple[Bound, ...] = ()
    pool: tuple[Marker, ...] = ()
