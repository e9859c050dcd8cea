"""Whatever is done to a file, the answer is an order or an InputError."""

import io
import json
import random
import re

import ezdxf
import pytest

from enfesto.reading import Overrides, read_input
from models.errors import InputError
from tests.pattern_files import (
    BOX,
    WEDGE,
    aama,
    block,
    line,
    order,
    point,
    polyline,
    rule_table,
    save,
    svg,
    text,
    told,
)

ROUNDS = 120
VALUES = [
    b"",
    b"0",
    b"-1",
    b"1e308",
    b"1e-300",
    b"nan",
    b"99999999",
    b"x",
    b"\xff\xfe",
    b"null",
    b"[]",
    b"7",
    b"0.5",
]


def plain_dxf():
    document = ezdxf.new(units=4)
    document.blocks.new("a").add_lwpolyline([(0, 0, 0.4), (300, 0, 0), (300, 200, 0)], "xyb", close=True)
    space = document.modelspace()
    space.add_blockref("a", (900, 0), dxfattribs={"xscale": 2, "rotation": 5})
    space.add_open_spline([(0, 0), (0, 300), (300, 300), (300, 0)])
    space.add_arc((150, 0), 150, 180, 360)
    space.add_ellipse((150, 0), (40, 0), 0.5)
    document.write(stream := io.StringIO())
    whole = stream.getvalue()
    return (
        whole[whole.index("  0\nSECTION\n  2\nBLOCKS") : whole.index("  0\nSECTION\n  2\nOBJECTS")]
        + "0\nEOF\n"
    )


MARKS = (
    line(6, (0, 0), (400, 0)),
    point(4, (400, 90), (30, 4), (50, 180)),
    point(13, (90, 40)),
    polyline(84, WEDGE),
)
LABELS = text("# 1", 2, (0, 0)), text("# 2", 2, (400, 200))
JAGUA = {
    "strip_height": 900,
    "items": [{"id": 0, "demand": 2, "shape": {"type": "simple_polygon", "data": BOX}}],
}
FILES = {
    "graded.dxf": aama(block("a", WEDGE, *MARKS, *LABELS, quantity="2")),
    "graded.rul": rule_table({1: "0,0 0,0 0,0", 2: "-10,-5 0,0 10,5"}),
    "sized.dxf": aama(block("a", WEDGE, *MARKS), block("a", BOX, size="L", quantity=None)),
    "plain.dxf": plain_dxf(),
    "drawing.svg": svg(
        '<g transform="scale(2)"><path d="M0 0Q99 -50 200 0V99a9 9 0 0 1 -200 0z"/><text x="9">a</text></g>'
    ),
    "order.json": json.dumps(order(sizes={"M": 1}, products=[{"name": "M", "pieces": {"front": 2}}])),
    "jagua.json": json.dumps(JAGUA),
    "sizes.csv": "Order 5\nSize,Qty\nS,10\nM,20\nTotal,30\n",
}


def mutated(data, chance):
    words = re.split(rb"([\w.]+)", data)
    lines = data.splitlines(keepends=True)
    first, second = chance.randrange(len(lines)), chance.randrange(len(lines))
    match chance.randrange(6):
        case 0:
            return data[: chance.randrange(len(data))]
        case 1:
            spot = chance.randrange(len(data))
            return data[:spot] + chance.randbytes(1) + data[spot + 1 :]
        case 2:
            return b"".join(lines[:first] + lines[second:])
        case _:
            for _ in range(chance.randint(1, 3)):
                words[chance.randrange(1, len(words), 2)] = chance.choice(VALUES)
            return b"".join(words)


@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_gives_an_order_or_a_message(tmp_path, name):
    for each, content in FILES.items():
        save(tmp_path / each, content)
    source = tmp_path / ("graded.dxf" if name.endswith(("rul", "csv")) else name)
    flags = Overrides(width=1500, sizes=str(tmp_path / "sizes.csv") if source.stem == "graded" else None)
    chance, refusals = random.Random(name), []
    with told():
        assert read_input(source, flags).pieces
        for _ in range(ROUNDS):
            save(tmp_path / name, mutated(FILES[name].encode(), chance))
            try:
                read_input(source, flags)
            except InputError as error:
                refusals.append(str(error))
    assert len(refusals) > ROUNDS / 10
    assert all(source.name in message and "\n" not in message for message in refusals)


def test_a_dxf_file_cut_anywhere_before_its_last_section_ends_is_refused(tmp_path):
    whole = FILES["sized.dxf"]
    for length in range(0, whole.rindex("ENDSEC"), 7):
        with pytest.raises(InputError):
            read_input(save(tmp_path / "cut.dxf", whole[:length]), Overrides(width=1500))


def test_a_rule_table_cut_anywhere_is_refused_or_told(tmp_path):
    source, whole = save(tmp_path / "graded.dxf", FILES["graded.dxf"]), FILES["graded.rul"]
    for length in range(whole.rindex("END")):
        save(tmp_path / "graded.rul", whole[:length])
        with told() as messages:
            try:
                read_input(source, Overrides(width=1500))
            except InputError as error:
                messages.append(str(error))
        assert any(re.search(r"graded\.rul(:| has no END)", message) for message in messages)
