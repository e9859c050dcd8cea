import os
import tempfile
from pathlib import Path

import pytest

from models import kernel


@pytest.mark.parametrize("writable", ["user", "temporary"])
def test_a_read_only_install_keeps_its_kernels_elsewhere(tmp_path, monkeypatch, writable):
    # No folder can be made below a file, not even by root.
    blocked = tmp_path / "file"
    blocked.touch()
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(kernel, "__file__", str(blocked / "kernel.py"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(
        os, "environ", {"XDG_CACHE_HOME": str(tmp_path / "user" if writable == "user" else blocked)}
    )
    monkeypatch.setattr(kernel, "cache_folder", kernel.cache_folder.__wrapped__)
    folder = kernel.cache_folder()
    assert folder.is_dir()
    assert Path(folder).is_relative_to(tmp_path / writable)
