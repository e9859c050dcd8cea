"""The entry points: a path in, a validated order or plan out."""

from pathlib import Path

from enfesto.reading.documents import read_document
from enfesto.reading.files import FilePath, naming
from enfesto.reading.overrides import Overrides
from models.order import Order
from models.plan import Plan


def read_order(path: FilePath) -> Order:
    """Read an order from JSON or TOML. Raises InputError if it cannot be used."""
    return read_input(path, Overrides())


def read_input(path: FilePath, overrides: Overrides) -> Order:
    """Read an order, with `overrides` in place of its own values."""
    with naming(path):
        document = read_document(Path(path))
        for table, keys in (("fabric", ("width", "gap")), ("bins", ("max_length", "max_plies"))):
            for key in keys:
                if (value := getattr(overrides, key)) is not None:
                    document.setdefault(table, {})[key] = value
        for key in ("objective", "grid"):
            if (value := getattr(overrides, key)) is not None:
                document[key] = value
        return Order.model_validate(document)


def read_plan(path: FilePath) -> Plan:
    """Read a plan.json. Only its form is checked here; `enfesto check` judges the layout."""
    with naming(path):
        return Plan.model_validate(read_document(Path(path)))
