"""Ctrl-C and SIGTERM as a request to stop, which the solve answers by saving what it has."""

import os
import signal
import sys
from types import FrameType, TracebackType

import typer

from models.errors import NoPlanError

INTERRUPTED = 130


class Interruption:
    """A flag, because an exception raised inside compiled code or half-way through a file does harm."""

    def __enter__(self) -> "Interruption":
        self.asked = False
        self.searching = False  # before that there is nothing to save, and a compilation cannot be asked
        names = [name for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
        self._before = {name: signal.signal(getattr(signal, name), self._ask) for name in names}
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        for name, handler in self._before.items():
            signal.signal(getattr(signal, name), handler)
        if self.asked and (error is None or isinstance(error, NoPlanError)):
            outcome = "before any plan was found" if error else "with the best plan saved"
            print(f"interrupted, {outcome}", file=sys.stderr)
            raise typer.Exit(INTERRUPTED)

    def _ask(self, number: int, frame: FrameType | None) -> None:
        self.asked = True
        if not self.searching:
            os.write(sys.stderr.fileno(), b"\ninterrupted, before any plan was found\n")
            os._exit(INTERRUPTED)
