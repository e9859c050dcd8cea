import pytest

from enfesto.reading import Overrides, read_input
from models.errors import InputError
from models.limits import MAX_OUTLINE_VERTICES, MAX_PIECES
from tests.pattern_files import aama, block, record, rule_table, save, svg, text

ZIGZAG = [(x, x % 2) for x in range(MAX_OUTLINE_VERTICES + 1)]
FILES = {
    "points.dxf": lambda: aama(block("a", ZIGZAG)),
    "pieces.dxf": lambda: aama((record("BLOCK", 1) + record("ENDBLK", 1)) * (MAX_PIECES + 1)),
    "arc.dxf": lambda: aama(entities=record("CIRCLE", 0, (10, 0), (20, 0), (40, 1e8))),
    "graded.dxf": lambda: aama(*(block(f"piece {n}", ZIGZAG[:3], text("# 0")) for n in range(11))),
    "points.svg": lambda: svg('<polygon points="' + " ".join(f"{x},{y}" for x, y in ZIGZAG) + '"/>'),
    "pieces.svg": lambda: svg('<path d="M0 0h9v9z"/>' * (MAX_PIECES + 1)),
    "depth.svg": lambda: svg("<g>" * 100 + "</g>" * 100),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_beyond_a_limit_is_refused(tmp_path, name):
    sizes = " ".join(["M", *map(str, range(999))])
    save(tmp_path / "graded.rul", rule_table({0: "0,0 " * 1000}, sizes))
    with pytest.raises(InputError, match="the limit of"):
        read_input(save(tmp_path / name, FILES[name]()), Overrides(width=1500))
