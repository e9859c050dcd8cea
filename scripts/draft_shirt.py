"""Draft the example shirt in four sizes, and write it as DXF-AAMA.

    python scripts/draft_shirt.py [data/examples/shirt.dxf]

Lengths are in millimetres, with seam allowances included. x runs along the grain, from the neck to the hem.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

Point = tuple[float, float]

SIZE_STEPS = {"S": -1, "M": 0, "L": 1, "XL": 2}


@dataclass
class Draft:
    """A piece in one size. One that is `on_fold` is the half above y = 0."""

    name: str
    quantity: str
    outline: list[Point]
    grain: tuple[Point, Point]
    on_fold: bool = False
    notches: list[Point] = field(default_factory=list)
    drills: list[Point] = field(default_factory=list)
    lines: list[list[Point]] = field(default_factory=list)


def curve(start: Point, first: Point, second: Point, end: Point, steps: int = 10) -> list[Point]:
    """A cubic Bézier curve, with both its ends."""
    points = []
    for step in range(steps + 1):
        t = step / steps
        weights = ((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3)
        x, y = (
            sum(w * p[axis] for w, p in zip(weights, (start, first, second, end), strict=True))
            for axis in (0, 1)
        )
        points.append((x, y))
    return points


def side_and_hem(underarm: Point, length: float, centre: float) -> list[Point]:
    """From the underarm, in at the waist, and round the shirt tail to the centre line."""
    x, y = underarm
    hip = (length - 75, y - 3)
    side = curve(underarm, (x + 130, y - 22), (length - 230, y - 20), hip, 8)
    return [
        *side[1:],
        *curve(hip, (length - 70, y - 70), (length, y - 70), (length, y - 190), 8)[1:],
        (length, centre),
    ]


def front(step: int) -> Draft:
    chest, neck, shoulder, length = 280 + 15 * step, 72 + 2.5 * step, 232 + 7 * step, 745 + 18 * step
    underarm = (240 + 8 * step, chest)
    armhole = curve((48, shoulder), (150, shoulder - 32), (underarm[0] - 5, shoulder - 40), underarm)
    neckline = curve((78, 0), (78, 0.6 * neck), (50, neck), (0, neck), 8)
    outline = [(78, -50), *neckline, *armhole, *side_and_hem(underarm, length, -50)]
    placket: list[Point] = [(78, -17), (length, -17)]
    return Draft(
        "front", "1,1", outline, ((200, 60), (600, 60)), notches=[armhole[5], *placket], lines=[placket]
    )


def back(step: int) -> Draft:
    chest, shoulder, length = 292 + 15 * step, 246 + 7 * step, 700 + 18 * step
    underarm = (185 + 8 * step, chest)
    top = curve((0, 0), (0, 120), (0, 170), (10, shoulder), 4)
    armhole = curve(top[-1], (100, shoulder - 8), (underarm[0] - 10, shoulder - 14), underarm)
    outline = [*top, *armhole[1:], *side_and_hem(underarm, length, 0)]
    return Draft("back", "1,0", outline, ((150, 60), (550, 60)), on_fold=True, notches=[(0, 20), armhole[5]])


def yoke(step: int) -> Draft:
    neck, shoulder = 78 + 2.5 * step, 232 + 7 * step
    neckline = curve((45, 0), (45, 0.55 * neck), (32, 0.85 * neck), (0, neck), 6)
    outline = [*neckline, (58, shoulder + 6), (125, shoulder - 4), (125, 0)]
    return Draft("yoke", "2,0", outline, ((85, 20), (85, 180)), on_fold=True, notches=[(45, 0), (125, 0)])


def sleeve(step: int) -> Draft:
    bicep, wrist, length, cap = 220 + 11 * step, 145 + 5 * step, 600 + 12 * step, 115 + 4 * step
    front_cap = curve((0, 0), (0, 0.48 * bicep), (cap + 4, 0.55 * bicep), (cap, bicep))
    back_cap = curve((cap, -bicep), (cap - 12, -0.65 * bicep), (0, -0.52 * bicep), (0, 0))
    outline = [*front_cap, (length, wrist), (length + 6, -0.5 * wrist), (length, -wrist), *back_cap[:-1]]
    vent: list[Point] = [(length + 6, -0.5 * wrist), (length - 125, -0.5 * wrist)]
    notches = [front_cap[0], front_cap[5], back_cap[4], back_cap[5]]
    return Draft(
        "sleeve", "1,1", outline, ((150, 0), (500, 0)), notches=notches, drills=vent[1:], lines=[vent]
    )


def collar(step: int) -> Draft:
    half = 210 + 10 * step
    seam = curve((0, 0), (0, 0.5 * half), (3, 0.8 * half), (10, half), 5)
    edge = curve((96, half + 24), (72, 0.7 * half), (68, 0.4 * half), (68, 0), 6)
    return Draft("collar", "2,0", [*seam, *edge], ((34, 20), (34, 160)), on_fold=True, notches=[(0, 0)])


def collar_stand(step: int) -> Draft:
    half = 232 + 10 * step
    lower = curve((62, 0), (62, 0.5 * half), (60, 0.75 * half), (46, half), 5)
    nose = curve(lower[-1], (16, half - 2), (0, half - 16), (2, half - 44), 5)
    upper = curve(nose[-1], (12, 0.55 * half), (12, 0.3 * half), (12, 0), 4)
    outline = [*lower, *nose[1:], *upper[1:]]
    return Draft("collar stand", "2,0", outline, ((37, 20), (37, 160)), on_fold=True, notches=[(12, 0)])


def cuff(step: int) -> Draft:
    half = 134 + 5 * step
    corner = curve((60, half), (76, half), (86, half - 10), (86, half - 26), 4)
    return Draft("cuff", "4,0", [(0, 0), (0, half), *corner, (86, 0)], ((43, 10), (43, 100)), on_fold=True)


def pocket(step: int) -> Draft:
    half = 68 + 2 * step
    outline: list[Point] = [(0, 0), (0, half), (152, half), (174, 0)]
    return Draft("pocket", "1,0", outline, ((45, 30), (140, 30)), on_fold=True, notches=[(30, half)])


def entity(kind: str, layer: int, *points: Point, extra: str = "") -> str:
    """One DXF record: each group code and each value on a line of its own."""
    places = "".join(f"{10 + index}\n{x:.2f}\n{20 + index}\n{y:.2f}\n" for index, (x, y) in enumerate(points))
    return f"0\n{kind}\n8\n{layer}\n{places}{extra}"


def texts(*lines: str) -> str:
    return "".join(
        entity("TEXT", 1, (0, -14 * row), extra=f"40\n8\n1\n{line}\n") for row, line in enumerate(lines)
    )


def block(draft: Draft, size: str) -> Iterator[str]:
    yield entity("BLOCK", 1, (0, 0), extra=f"2\n{block_name(draft, size)}\n70\n0\n")
    yield texts(
        f"Piece Name: {draft.name}", f"Size: {size}", f"Quantity: {draft.quantity}", "Material: poplin"
    )
    yield entity("POLYLINE", 1, extra="66\n1\n70\n1\n")
    yield from (entity("VERTEX", 1, point) for point in draft.outline)
    yield entity("SEQEND", 1)
    yield entity("LINE", 7, *draft.grain)
    if draft.on_fold:
        yield entity("LINE", 6, draft.outline[0], draft.outline[-1])
    yield from (entity("POINT", 4, point) for point in draft.notches)
    yield from (entity("POINT", 13, point) for point in draft.drills)
    yield from (entity("LINE", 8, *line) for line in draft.lines)
    yield entity("ENDBLK", 1)


def block_name(draft: Draft, size: str) -> str:
    return f"{draft.name}_{size}".replace(" ", "_").upper()


def shirt_dxf() -> str:
    """The whole file. The inserts spread the pieces out for a CAD viewer: a row for each size."""
    blocks, inserts = list[str](), []
    for size, step in SIZE_STEPS.items():
        for column, make in enumerate((front, back, yoke, sleeve, collar, collar_stand, cuff, pocket)):
            draft = make(step)
            blocks += block(draft, size)
            inserts.append(
                entity("INSERT", 1, (850 * column, 600 * step), extra=f"2\n{block_name(draft, size)}\n")
            )
    style = texts("Style Name: shirt", "Author: Enfesto", "Sample Size: M", "Units: METRIC")
    sections = {"BLOCKS": "".join(blocks), "ENTITIES": "".join(inserts) + style}
    return (
        "".join(f"0\nSECTION\n2\n{name}\n{body}0\nENDSEC\n" for name, body in sections.items()) + "0\nEOF\n"
    )


if __name__ == "__main__":
    usual = Path(__file__).parent.parent / "data" / "examples" / "shirt.dxf"
    (Path(sys.argv[1]) if len(sys.argv) > 1 else usual).write_bytes(shirt_dxf().encode("ascii"))
