"""The decorator for compiled kernels, and the place where their machine code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

wide = cast(Callable[[Any], int], np.int64)
"""A whole number as 64 bits. Numba compiles a callee again for every other width, and for every literal."""

_versions: dict[str, str] = {}


@cache
def cache_folder() -> Path:
    """The first writable place of: the user's choice, the install, the user's cache, a temporary one."""
    home = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME")
    places = [
        os.environ.get("NUMBA_CACHE_DIR"),
        Path(__file__).parent / "__pycache__",
        home or os.path.expanduser("~/.cache"),  # noqa: PTH111 (Path.expanduser raises without a home)
    ]
    for place in filter(None, places):
        folder = Path(place).absolute() / "enfesto-kernels"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    # The cache is executable code, so its last resort is private. Workers inherit it.
    os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="enfesto-")
    return cache_folder()


def kernels_version() -> str:
    """A digest that changes whenever any kernel imported so far must be compiled again."""
    return _digest(sorted(_versions.items()))


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the result for later runs."""
    return _compiled(function)


def hot_kernel(function: Function) -> Function:
    """A kernel that creates no arrays, and so can skip counting references to the ones it is passed."""
    return _compiled(function, _nrt=False)


def inlined_kernel(function: Function) -> Function:
    """A hot kernel that is so short that passing it its arrays would cost as much as running it."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: Function, **options: Any) -> Function:
    chosen = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(cache_folder() / _version(function.__module__))  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = chosen  # type: ignore[attr-defined]


def _version(name: str) -> str:
    """Numba's cache misses changes to callees in other files, so a file's folder depends on those too."""
    if name not in _versions:
        module = sys.modules[name]
        source = Path(module.__file__ or name)
        callees = {
            value.__module__
            for value in vars(module).values()
            if type(value).__module__.startswith("numba.core.") and not value.__module__.startswith("numba")
        }
        used = [_version(callee) for callee in sorted(callees - {name})]
        _versions[name] = _digest([source, source.stat().st_mtime_ns, numba.__version__, sys.version, used])
    return _versions[name]


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:12]


@kernel
def seed_kernels(seed: int) -> None:
    """Seed the generator that `np.random` means inside every kernel of this thread."""
    np.random.seed(seed)
