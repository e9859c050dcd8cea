"""What the command line may change in an order."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Overrides:
    """Values that replace the input's own. Lengths are in the order's unit, or mm for a pattern file.

    `sizes` is "S=10,M=20" or the path of a size table. `unit` is the unit that a pattern file is drawn in.
    """

    width: float | None = None
    sizes: str | None = None
    material: str | None = None
    gap: float | None = None
    max_length: float | None = None
    max_plies: int | None = None
    objective: str | None = None
    grid: float | None = None
    unit: str | None = None
    one_way: bool | None = None
