"""Users' names made safe to show: whatever a name holds, it stays one line of text."""

import html
import unicodedata

from anyascii import anyascii


def printable(text: str) -> str:
    """Line ends and tabs become spaces; control codes, direction overrides and surrogates become '?'."""
    if text.isprintable():
        return text
    return "".join(map(_printable_character, text))


def markup(text: str) -> str:
    """Text for an element or an attribute of HTML or SVG."""
    return html.escape(printable(text))


def romanised(text: str) -> str:
    """Printable ASCII that reads like the text: 'Calção' is 'Calcao', and '前片' is 'QianPian'."""
    composed = unicodedata.normalize("NFC", printable(text))
    return printable("".join(anyascii(character) or "?" for character in composed))


def encodable(character: str, encoding: str) -> bool:
    return bool(character.encode(encoding, "ignore"))


def shortened(text: str, most: int) -> str:
    """Cut the middle out of a long name, since its end often holds the size or the hand."""
    if len(text) <= most:
        return text
    tail = (most - 3) // 2
    return f"{text[: most - 3 - tail]}...{text[-tail:]}"


def columns(text: str) -> int:
    """The width of a text in Latin letters, of which a Chinese character takes two."""
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(bool(unicodedata.combining(character)) for character in text)


def _printable_character(character: str) -> str:
    if character.isprintable():
        return character
    return " " if character.isspace() else "?"
