"""Phrases that messages about input share."""

import json
from collections.abc import Iterable
from difflib import get_close_matches


def quoted(value: object, longest: int = 60) -> str:
    """A user's value as it can safely be printed: control characters escaped, and cut short."""
    text = json.dumps(value) if value is None or isinstance(value, bool) else repr(value)
    return text if len(text) <= longest else text[: longest - 3] + "..."


def listed(names: Iterable[object], most: int = 12) -> str:
    """The distinct names, quoted, and a count in place of those beyond `most`."""
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(quoted(name) for name in distinct[:most])
    return shown if len(distinct) <= most else f"{shown} and {len(distinct) - most} more"


def suggestion(word: str, known: Iterable[str]) -> str:
    """The known word that was probably meant or, where none is near, all of them."""
    spellings = {name.casefold(): name for name in known}
    if nearest := get_close_matches(word.casefold()[:100], spellings, n=1):
        return f"did you mean {quoted(spellings[nearest[0]])}?"
    return f"the choices are {listed(spellings.values(), most=30)}"
