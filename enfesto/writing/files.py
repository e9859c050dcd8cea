"""Files that are either whole or absent, whatever happens while they are written."""

import contextlib
import os
import secrets
from pathlib import Path

from models.errors import OutputError


def write_atomically(path: str | os.PathLike[str], data: bytes | str, durable: bool = True) -> None:
    """Replace a file in one step. Text is written as UTF-8. After a failure the earlier file is intact.

    A `durable` file is on the disk before it takes the other's place, and so survives a power cut.
    """
    # A lone surrogate has no UTF-8 form. Its escape is legible, and in JSON it is the same character.
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    draft = _draft_in(Path(path).parent)
    try:
        _write_new(draft, content, durable)
        draft.replace(path)
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        _discard(draft)


def prepare_folder(path: str | os.PathLike[str]) -> Path:
    """Create a folder, and prove that it takes files by writing one."""
    folder = Path(path)
    probe = _draft_in(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _write_new(probe, b"probe", durable=False)
    except OSError as error:
        reason = "a file has that name" if isinstance(error, FileExistsError) else error.strerror or error
        raise OutputError(f"Cannot write to the folder {folder}: {reason}.") from error
    finally:
        _discard(probe)
    return folder


def _draft_in(folder: Path) -> Path:
    # Not `tempfile`, whose files only their owner may read.
    return folder / f".enfesto-{secrets.token_hex(8)}.tmp"


def _write_new(path: Path, content: bytes, durable: bool) -> None:
    with path.open("xb") as file:
        file.write(content)
        if durable:
            file.flush()
            os.fsync(file.fileno())


def _discard(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()
