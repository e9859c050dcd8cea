"""Sharing time among stages in proportion to what each has lately gained on this order."""

from collections import defaultdict
from collections.abc import Mapping

MEMORY = 0.97  # per task


class Shares:
    def __init__(self) -> None:
        self._gain: defaultdict[str, float] = defaultdict(float)
        self._seconds: defaultdict[str, float] = defaultdict(float)

    def next(self, floors: Mapping[str, float]) -> str:
        """The stage furthest behind its share. `floors` are the shares that stages get without any gain."""
        rates = {stage: self._gain[stage] / (self._seconds[stage] + 1e-3) for stage in floors}
        total = sum(rates.values()) or 1.0
        return min(
            floors, key=lambda stage: (self._seconds[stage] + 0.2) / (floors[stage] + rates[stage] / total)
        )

    def book(self, stage: str, seconds: float) -> None:
        for table in (self._gain, self._seconds):
            for other in table:
                table[other] *= MEMORY
        self._seconds[stage] += seconds

    def credit(self, stage: str, gain: float) -> None:
        self._gain[stage] += gain
