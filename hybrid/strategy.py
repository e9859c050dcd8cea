"""What the solve loop asks of a strategy, and what a worker asks of a task."""

from typing import Any, Protocol

import numpy as np

from models.budget import Budget
from models.problem import Problem


class Task(Protocol):
    """A picklable piece of work. `run` is called in a worker, with the kernels' generator seeded as well."""

    @property
    def seconds(self) -> float:
        """The budget that it wants. It gets less near the deadline, and is ended if it runs far over."""

    def run(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> Any: ...


class Strategy(Protocol):
    """Decides what the workers do, and enters what they find in the ledger.

    Both calls run in the coordinator, which must answer Ctrl-C and the deadline: each stays under a second.
    """

    def next_task(self) -> Task | None:
        """Work for a free worker. None means "not yet" while other tasks run, and else "finished"."""

    def absorb(self, task: Any, result: Any | None) -> None:
        """Take a task's result, which is None if its worker was lost."""
