"""The output folder of a solve, which holds the best plan from the first one on."""

import itertools
import math
import time
import warnings
from pathlib import Path

from enfesto.reading import read_plan
from enfesto.writing.files import prepare_folder, write_atomically
from enfesto.writing.outputs import write_outputs
from enfesto.writing.plan_file import write_plan
from models.errors import EnfestoWarning, InputError, OutputError
from models.plan import Plan


class OutputFolder:
    """An earlier plan there is set aside, and removed only once a plan of the same order has matched it."""

    def __init__(self, path: Path) -> None:
        self.path = prepare_folder(path)
        self._file = self.path / "plan.json"
        if self._file.is_dir():
            raise OutputError(f"Cannot write {self._file}: a folder has that name.")
        self._earlier_waits = self._file.exists()
        self._set_aside: Path | None = None
        self._saved: Plan | None = None
        self._next_save = -math.inf
        self._failing = False

    def keep(self, plan: Plan) -> None:
        """Save a plan found on the way, unless saving would take much of the time. A failure only warns."""
        started = time.monotonic()
        if plan is self._saved or started < self._next_save:
            return
        try:
            self._save(plan)
        except OutputError as error:
            if not self._failing:
                warnings.warn(
                    f"{error} The search goes on, and will try again.", EnfestoWarning, stacklevel=2
                )
            self._failing = True
        self._next_save = time.monotonic() + max(0.5, 40 * (time.monotonic() - started))

    def finish(self, plan: Plan) -> None:
        self._save(plan)
        self._settle_earlier(plan)
        write_outputs(plan, self.path)

    def _save(self, plan: Plan) -> None:
        if self._earlier_waits:
            names = (self.path / f"plan.earlier-{number}.json" for number in itertools.count(1))
            aside = next(name for name in names if not name.exists())
            try:
                write_atomically(aside, self._file.read_bytes())
            except OSError as error:
                raise OutputError(f"Cannot keep a copy of {self._file}: {error.strerror}.") from error
            self._set_aside, self._earlier_waits = aside, False
        write_plan(plan, self._file)
        self._saved = plan

    def _settle_earlier(self, plan: Plan) -> None:
        if self._set_aside is None:
            return
        try:
            earlier = read_plan(self._set_aside)
        except InputError:
            earlier = None
        if earlier is None or earlier.order != plan.order:
            note = "is not a plan of this order"
        elif earlier.objective < plan.objective - 1e-9 * abs(plan.objective):
            note = (
                f"is better ({earlier.objective:.7g} against {plan.objective:.7g}; --warm-start builds on it)"
            )
        else:
            self._set_aside.unlink(missing_ok=True)
            return
        message = f"the earlier plan.json {note}, and is kept as {self._set_aside}"
        warnings.warn(message, EnfestoWarning, stacklevel=2)
