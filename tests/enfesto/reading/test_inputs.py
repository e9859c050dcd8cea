import json
import subprocess
import sys

import pytest

from enfesto.reading import Overrides, read_input, read_order, read_plan
from models.errors import InputError
from models.limits import MAX_FILE_BYTES, MAX_PIECES
from tests.pattern_files import WEDGE, order, save, told

TOML = """
[fabric]
width = 1000
[[pieces]]
name = "front"
outline = [[0, 0], [400, 0], [400, 200], [0, 100]]
[[products]]
name = "M"
pieces = { front = 2 }
quantity = 3
"""
TWO_SIZES = order(products=[{"name": size, "pieces": {"front": 1}, "min": 1, "max": 9} for size in "SM"])


@pytest.mark.parametrize(
    ("name", "content", "encoding"),
    [
        ("a.toml", TOML, "utf-8"),
        ("a.TOML", TOML.replace("\n", "\r\n"), "utf-8-sig"),
        ("a.txt", TOML.replace("\n", "\r"), "utf-16"),
        ("a.toml", f"```toml{TOML}```\n", "utf-8"),
        ("a", json.dumps(order()), "utf-16"),
        ("a.json", json.dumps(order()).replace("1000", '"1e3"').replace(": 3", ": 3.0"), "utf-8"),
    ],
)
def test_an_order_reads_the_same_however_it_is_saved(tmp_path, name, content, encoding):
    assert read_order(save(tmp_path / name, content, encoding)) == read_order(
        save(tmp_path / "b.json", order())
    )


@pytest.mark.parametrize(
    ("name", "content", "complaint"),
    [
        ("a.json", "", "is empty"),
        ("a.json", '{"fabric": {"width": 1, "width": 2}}', "'width' is repeated"),
        ("a.json", '{"fabric": {"width": 1},}', "no comma after the last"),
        ("a.json", '// mine\n{"fabric": {}}', "no comments"),
        ("a.json", '{"fabric": {"width": ', "cut short"),
        ("a.json", '{"fabric": {"width": NaN}}', "fabric.width: should be a finite number"),
        ("a.json", '{"fabric": {"width": ' + "9" * 5000 + "}}", "digits"),
        ("a.json", '{"fabric": 5}', "fabric: should be a table"),
        ("a.json", "[1]", "one object"),
        ("a.json", '{"a":' + "[" * 70 + "]" * 70 + "}", "nested deeper"),
        ("a.json", "[" * 100_000, "nested deeper"),
        ("a.toml", "a." * 100_000 + "a = 1", "nested deeper"),
        ("a.toml", "width\xa0= 1", "no-break space"),
        ("a.toml", "gap = 1,5", "decimal point"),
        ("a.json", order(peices=[]), "did you mean 'pieces'"),
        ("a.json", order(pieces=[{}] * (MAX_PIECES + 1)), "limit"),
        ("a.json", order(pieces=[{"name": "front"}]), "piece 'front': the key 'outline' is missing"),
        (
            "a.json",
            order(products=[{"name": "M", "pieces": {"front": 1}, "min": 2, "max": 1}]),
            "product 'M': min",
        ),
        ("a.json", {"order": {}, "markers": []}, "this is a plan"),
        ("a.pdf", "%PDF-1.4", "export the pattern as DXF"),
        ("a.csv", "S,1", "--sizes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, name, content, complaint):
    with pytest.raises(InputError, match=f"{name}: .*{complaint}"):
        read_order(save(tmp_path / name, content))


def test_a_missing_file_a_folder_and_a_huge_file_are_refused(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for name, complaint in (("none.json", "no such file"), (".", "folder"), ("huge.json", "limit of 64 MB")):
        with pytest.raises(InputError, match=complaint):
            read_order(tmp_path / name)


def test_an_order_is_not_a_plan(tmp_path):
    with pytest.raises(InputError, match="not a plan"):
        read_plan(save(tmp_path / "a.json", order()))


def test_a_mirror_is_reflected_across_the_grain_with_its_marks_and_angles(tmp_path):
    marks = [{"kind": "drill", "points": [[10, 20]]}]
    right = {"name": "front", "outline": WEDGE, "rotations": [0, 30], "marks": marks}
    path = save(tmp_path / "a.json", order(pieces=[{"name": "left", "mirror_of": "front"}, right]))
    left = read_order(path).pieces[0]
    assert left.outline == tuple((x, -y) for x, y in WEDGE)
    assert (left.rotations, left.marks[0].points) == ((0, 330), ((10, -20),))
    with pytest.raises(InputError, match="did you mean 'front'"):
        read_order(save(path, order(pieces=[{"name": "left", "mirror_of": "frnt"}, right])))


def test_flags_replace_the_orders_values(tmp_path):
    flags = Overrides(width=900, gap=2, max_length=50, max_plies=7, objective="length", grid=5, one_way=False)
    read = read_input(save(tmp_path / "a.json", order()), flags)
    assert (read.fabric.width, read.fabric.gap, read.bins.max_length, read.bins.max_plies) == (900, 2, 50, 7)
    assert (read.objective, read.grid, read.pieces[0].rotations) == ("length", 5, (0, 180))


def test_the_sizes_flag_is_the_whole_demand(tmp_path):
    with told() as messages:
        read = read_input(save(tmp_path / "a.json", TWO_SIZES), Overrides(sizes="m=20"))
    assert [product.demand for product in read.products] == [(0, 0), (20, 20)]
    assert messages == ["not in --sizes, so not cut: 'S'"]


def test_a_quantity_given_twice_is_refused(tmp_path):
    with pytest.raises(InputError, match="product 'S': its quantity is also in 'sizes'"):
        read_order(save(tmp_path / "a.json", TWO_SIZES | {"sizes": {"S": 4}}))


def test_a_bad_flag_is_named():
    with pytest.raises(InputError, match=r"^--max-length: should be greater than 0"):
        Overrides(max_length=-1)


def test_an_inline_order_loads_no_heavy_library(tmp_path):
    path = save(tmp_path / "a.json", order())
    code = f"import sys, enfesto.reading as r; r.read_order({str(path)!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {"ezdxf", "svgelements", "openpyxl", "numba"}.isdisjoint(loaded.split())
