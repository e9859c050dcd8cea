"""How much longer an algorithm may run: by the clock, or by work counted so that runs repeat."""

import time


class Budget:
    """A number of seconds to spend.

    A counted budget ignores the clock. It runs down only by `charge`, with which algorithms report their work
    in nominal seconds, so the same seed always takes the same steps.
    """

    def __init__(self, seconds: float, counted: bool = False, parent: "Budget | None" = None) -> None:
        self.seconds = seconds
        self.counted = counted
        self._parent = parent
        self._started = time.monotonic()
        self.work = 0.0

    def charge(self, work: float) -> None:
        self.work += work
        if self._parent:
            self._parent.charge(work)

    @property
    def spent(self) -> float:
        return self.work if self.counted else time.monotonic() - self._started

    @property
    def left(self) -> float:
        return max(0.0, self.seconds - self.spent)

    def part(self, seconds: float) -> "Budget":
        """A budget for one step, paid out of this one."""
        return Budget(min(seconds, self.left), self.counted, self)
