"""The plan as JSON."""

import json
import os
from typing import Any

from enfesto.writing.files import write_atomically
from models.plan import Plan

_one_line = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Save a plan as UTF-8 JSON, in a folder that exists. Raises OutputError if it cannot.

    An earlier file at `path` is replaced in one step, so a failure leaves it whole.
    """
    document = plan.model_dump(mode="json", exclude_none=True)
    # The bulky keys go last, so that the figures are on the file's first screen.
    for key in ("markers", "order", "pool"):
        document[key] = document.pop(key)
    entries = ",\n".join(f'  "{key}": {_item_per_line(value)}' for key, value in document.items())
    write_atomically(path, f"{{\n{entries}\n}}\n")


def _item_per_line(value: Any) -> str:
    if isinstance(value, list) and value:
        return "[\n    " + ",\n    ".join(map(_one_line, value)) + "\n  ]"
    return _one_line(value)
