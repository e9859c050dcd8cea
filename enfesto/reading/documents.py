"""JSON and TOML text as plain dictionaries and lists."""

import json
import tomllib
from pathlib import Path
from typing import Any

from enfesto.reading.files import decode, read_bytes
from models.errors import InputError
from models.wording import quoted


def read_document(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path))
    try:
        if text.lstrip().startswith("{"):
            return json.loads(text, object_pairs_hook=_without_repeats)
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON or TOML: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} is repeated")
        table[key] = value
    return table
