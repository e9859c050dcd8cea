"""The grade rule table (.rul) that turns a pattern's sample size into its other sizes."""

import re
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from enfesto.reading.encoding import decode
from enfesto.reading.files import read_bytes
from enfesto.reading.patterns.dxf_geometry import unit_named
from enfesto.reading.patterns.pattern import tidy
from models.errors import InputError
from models.wording import quoted

_RULE = re.compile(r"\bRULE[ \t]*:[ \t]*", re.IGNORECASE)
_FIELD = re.compile(r"^([^:\n]+):(.*(?:\n[^:\n]*$)*)", re.MULTILINE)
_LARGEST_MOVE = 1e5


@dataclass(frozen=True)
class RuleTable:
    """`rules` gives, for each rule number, one (dx, dy) for each of `sizes`, in the table's unit."""

    unit: str | None
    sizes: list[str]
    sample_size: str | None
    rules: dict[int, np.ndarray]
    notes: list[str]


def find_rule_table(pattern: Path, table_name: str | None) -> Path | None:
    """The .rul beside a DXF file that has its name or, failing that, the table name that it asks for."""
    try:
        tables = sorted(path for path in pattern.parent.iterdir() if path.suffix.lower() == ".rul")
    except OSError:
        return None
    wanted = (table_name or "").casefold()
    for stem in (pattern.stem.casefold(), wanted.removesuffix(".rul")):
        if found := [table for table in tables if table.stem.casefold() == stem]:
            return found[0]
    found = [table for table in tables if wanted and _table_name(table).casefold() == wanted]
    return found[0] if len(found) == 1 else None


def _table_name(path: Path) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It may be another style's table.
        try:
            return _header(_RULE.split(decode(read_bytes(path), path), maxsplit=1)[0]).get(
                "GRADE RULE TABLE", ""
            )
        except InputError:
            return ""


def _header(text: str) -> dict[str, str]:
    """The `KEY: value` lines. A long size list goes on over further lines."""
    return {" ".join(key.upper().split()): " ".join(value.split()) for key, value in _FIELD.findall(text)}


def read_rule_table(path: Path) -> RuleTable:
    """The table, in which every rule has a move for every size."""
    text, *after_end = re.split(r"(?im)(?:^|(?<=[\d,] ))[ \t]*END[ \t]*$", decode(read_bytes(path), path))
    head, *entries = _RULE.split(text)
    header = _header(head)
    sizes = [tidy(size) for size in re.split(r"[\s,;]+", header.get("SIZE LIST", "")) if tidy(size)]
    if not sizes or not entries:
        raise InputError(
            f"the grade rule table has no {'rules' if sizes else 'SIZE LIST'}; it may be cut short"
        )
    stated = header.get("NUMBER OF SIZES", str(len(sizes)))
    if stated.lstrip("0") != str(len(set(sizes))) or len(set(sizes)) != len(sizes):
        raise InputError(
            f"NUMBER OF SIZES is {quoted(stated)}, and SIZE LIST has {len(set(sizes))} different sizes"
        )
    unit = unit_named(header.get("UNITS", ""))
    if header.get("UNITS") and unit is None:
        raise InputError(f"UNITS should be METRIC or ENGLISH, not {quoted(header['UNITS'])}")
    rules: dict[int, np.ndarray] = {}
    for entry in entries:
        number, moves = _rule(entry, len(sizes))
        if not np.array_equal(rules.setdefault(number, moves), moves):
            raise InputError(f"rule {number} is given twice, with different moves")
    notes = [] if after_end else [f"{path.name} has no END line, so it may be cut short"]
    return RuleTable(unit, sizes, header.get("SAMPLE SIZE"), rules, notes)


def _rule(entry: str, size_count: int) -> tuple[int, np.ndarray]:
    start = re.match(r"DELTA\s*(\d{1,9})\b", entry, re.IGNORECASE)
    if not start:
        raise InputError(f"a rule should start with DELTA and its number, not {quoted(entry.strip(), 30)}")
    words = re.findall(r"[^\s,;]+", entry[start.end() :])
    try:
        moves = np.array(words, dtype=float)
    except ValueError:
        raise InputError(f"rule {start[1]} holds something that is not a number") from None
    if len(moves) != 2 * size_count:
        needed = f"{size_count} sizes need {2 * size_count}"
        raise InputError(
            f"rule {start[1]} has {len(moves)} numbers, and {needed}; it is cut short or damaged"
        )
    if not (np.abs(moves) < _LARGEST_MOVE).all():
        raise InputError(f"rule {start[1]} holds a move that is far too large")
    return int(start[1]), moves.reshape(-1, 2)
