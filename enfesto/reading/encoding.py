"""Text from bytes. CAD systems and spreadsheets seldom declare their encoding, so it is worked out here."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from enfesto.reading.files import warn
from models.errors import InputError
from models.wording import quoted

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # It starts with UTF-16's mark, so it is tried first.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_FENCE = re.compile(r"\A\s*```[\w-]*[ \t]*(\n.*\n)```\s*\Z", re.DOTALL)
_WESTERN_WORD = re.compile(
    r"(?<=[A-Za-z])[À-ÿŒœŠšŽž’]{1,3}|[À-ÿŒœŠšŽž]{1,3}(?=[A-Za-z])|(?<=[\d ])[°ºª½¼¾×€àéè](?=\W)"
)
_CYRILLIC_WORD = re.compile(r"(?<![A-Za-zЀ-џ])(?:[Ѐ-Я]?[а-џ]{2,}|[Ѐ-Я]{3,})(?![A-Za-zЀ-џ])")
_UNUSED_LETTER = re.compile("(?![ƏƠơƯưȘșȚțə])[\u0180-\u02b8]")
_SAMPLE_BYTES = 20_000


def decode(data: bytes, source: Path, declared: str | None = None) -> str:
    """The text with plain line ends and composed accents. Warns where the encoding had to be guessed."""
    text = _characters(data, source, declared).replace("\r\n", "\n").replace("\r", "\n")
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a\0"))
    fenced = _CODE_FENCE.match(text)
    return fenced[1] if fenced else text


def _characters(data: bytes, source: Path, declared: str | None) -> str:
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide)
        except UnicodeDecodeError:
            raise InputError(f"the file is {wide.upper()} text that is cut short or damaged") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in filter(None, (None if _is_utf8_by_chance(data) else "utf-8", declared)):
        try:
            return data.decode(encoding)
        except (ValueError, LookupError):
            continue
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()])[:_SAMPLE_BYTES]
    encoding, label, _ = max(_CANDIDATES, key=lambda candidate: candidate[2](sample))
    text = _mostly_utf8(data) if encoding == "utf-8" else data.decode(encoding, "replace")
    example = next((word for word in re.split(r"[\s,;\"]", text) if not word.isascii()), "")
    warn(f"{source.name}: its encoding is not declared; read as {label}, which gives {quoted(example, 30)}")
    return text


def _is_utf8_by_chance(data: bytes) -> bool:
    """A little GBK can be valid UTF-8: 前片, the front piece, reads as ǰƬ, in letters that nobody uses."""
    if data.isascii() or not _UNUSED_LETTER.search(data[:_SAMPLE_BYTES].decode("utf-8", "ignore")):
        return False
    return _as_chinese(data[:_SAMPLE_BYTES]) == 1


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def _mostly_utf8(data: bytes) -> str:
    """UTF-8 in which an editor left a few Western letters as single bytes."""
    text = data.decode("utf-8", "surrogateescape")
    return re.sub(
        "[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) & 255]).decode("cp1252", "replace"), text
    )


# Each function below gives the share of a sample's non-ASCII text that looks natural in one encoding.
# General detectors need sentences, and a pattern file offers only a few piece names.


def _share(natural: str, text: str) -> float:
    return len(natural) / max(1, sum(not letter.isascii() for letter in text))


def _as_utf8(sample: bytes) -> float:
    # Two-byte sequences outside Latin and Cyrillic arise by chance in Chinese code pages.
    text = sample.decode("utf-8", "replace")
    natural = "".join(re.findall("[\xa0-\u017f\u2010-\ufffc]|[\u0400-\u045f]{2,}", text))
    return min(0.99, 1.9 * _share(natural, text))


def _as_western(sample: bytes) -> float:
    text = sample.decode("cp1252", "replace")
    return max(0.3, _share("".join(_WESTERN_WORD.findall(text + "\n")), text))


def _as_cyrillic(sample: bytes) -> float:
    text = sample.decode("cp1251", "replace")
    return _share("".join(_CYRILLIC_WORD.findall(text)), text)


def _common(sample: bytes, encoding: str, first: range, second: range) -> float:
    """Two-byte encodings keep their everyday characters in one block of byte values."""
    text = sample.decode(encoding, "replace")
    pairs = ((letter, letter.encode(encoding, "replace")) for letter in text)
    natural = (letter for letter, pair in pairs if len(pair) == 2 and pair[0] in first and pair[1] in second)
    return _share("".join(natural), text)


def _as_chinese(sample: bytes) -> float:
    return _common(sample, "gb18030", range(0xA1, 0xD8), range(0xA1, 0xFF))


def _as_japanese(sample: bytes) -> float:
    return _common(sample, "cp932", range(0x81, 0x99), range(0x40, 0xFD))


def _as_korean(sample: bytes) -> float:
    # Hangul lies within the block of common Chinese, so only several different syllables tell them apart.
    syllables = {letter for letter in sample.decode("cp949", "replace") if not letter.isascii()}
    return 1.01 * _common(sample, "cp949", range(0xB0, 0xC9), range(0xA1, 0xFF)) if len(syllables) > 4 else 0


# On a tie the earlier one wins.
_CANDIDATES: tuple[tuple[str, str, Callable[[bytes], float]], ...] = (
    ("cp1252", "Western (Windows-1252)", _as_western),
    ("gb18030", "Chinese (GBK)", _as_chinese),
    ("cp1251", "Cyrillic (Windows-1251)", _as_cyrillic),
    ("cp932", "Japanese (Shift JIS)", _as_japanese),
    ("cp949", "Korean (Windows-949)", _as_korean),
    ("utf-8", "UTF-8 with stray Western letters", _as_utf8),
)
