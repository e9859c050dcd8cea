"""Bytes and text from disk: the one place that applies the size limit and works out encodings."""

import codecs
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from models.errors import EnfestoWarning, InputError
from models.limits import MAX_FILE_BYTES

FilePath = str | os.PathLike[str]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # It starts with UTF-16's mark, so it is tried first.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def warn(message: str) -> None:
    """Tell the user of something assumed, mended or left out."""
    warnings.warn(message, EnfestoWarning, stacklevel=2)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file or the piece in front of any InputError raised within."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def read_bytes(path: Path) -> bytes:
    """The whole file, which must hold something and be within the size limit."""
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data


def decode(data: bytes) -> str:
    """The text, with plain line ends."""
    wide = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig")
    return data.decode(wide, "replace").replace("\r\n", "\n").replace("\r", "\n")
