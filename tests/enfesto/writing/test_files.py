import errno
import os

import pytest

from enfesto.writing.files import prepare_folder, write_atomically
from models.errors import OutputError


def test_a_file_is_replaced_and_has_ordinary_permissions(tmp_path):
    (tmp_path / "ordinary").write_text("")
    write_atomically(tmp_path / "plan", b"first")
    write_atomically(tmp_path / "plan", "calção\n\ud800")
    assert (tmp_path / "plan").read_bytes() == "calção\n\\ud800".encode()
    assert (tmp_path / "plan").stat().st_mode == (tmp_path / "ordinary").stat().st_mode
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), OutputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failure_leaves_the_earlier_file_and_nothing_else(tmp_path, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    write_atomically(tmp_path / "plan", "earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(tmp_path / "plan", "later")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan", "earlier")]


def test_a_folder_in_the_way_is_reported(tmp_path):
    (tmp_path / "plan").mkdir()
    with pytest.raises(OutputError, match=r"Cannot write .*plan"):
        write_atomically(tmp_path / "plan", "text")
    assert len(list(tmp_path.iterdir())) == 1


def test_a_folder_is_made_with_its_parents_and_left_empty(tmp_path):
    assert list(prepare_folder(tmp_path / "a" / "b").iterdir()) == []


@pytest.mark.parametrize("folder", ["file", "file/below"])
def test_a_file_in_the_way_is_reported(tmp_path, folder):
    (tmp_path / "file").write_text("")
    with pytest.raises(OutputError, match="Cannot write to the folder"):
        prepare_folder(tmp_path / folder)
