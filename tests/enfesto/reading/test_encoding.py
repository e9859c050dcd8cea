from pathlib import Path

import pytest

from enfesto.reading.encoding import decode
from tests.pattern_files import told


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_read_without_a_word(encoding):
    with told() as messages:
        assert (
            decode("Piece: Calc\u0327a\u0303o\r\nb\rc".encode(encoding), Path("a")) == "Piece: Calção\nb\nc"
        )
    assert messages == []


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("POSIÇÃO", "cp1252"),
        ("Ärmel Größe", "cp1252"),
        ("袖", "gbk"),
        ("前片-M", "gbk"),
        ("M1787#28-32小33-38大码", "gbk"),
        ("Рукав", "cp1251"),
        ("Спинка", "cp1251"),
        ("前身頃ポケット", "cp932"),
        ("앞판 소매 뒤판", "cp949"),
    ],
)
def test_an_undeclared_code_page_is_found_and_told(name, encoding):
    with told() as messages:
        assert decode(f"Name: {name}\n".encode(encoding), Path("a.dxf")) == f"Name: {name}\n"
    assert "a.dxf: its encoding is not declared" in messages[0]


def test_one_stray_byte_does_not_spoil_the_rest():
    with told():
        assert decode("Calção ".encode() + "bébé".encode("cp1252"), Path("a")) == "Calção bébé"
