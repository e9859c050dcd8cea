"""Readers for the exports that share no code with the writers. Each gives millimetres, with y up."""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import ezdxf
import numpy as np
import pypdf
import svgelements
from ezdxf.lldxf.encoding import decode_dxf_unicode
from shapely import LineString, Polygon


@dataclass
class Plot:
    lines: list[LineString] = field(default_factory=list)
    drills: list[tuple[float, float]] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)

    @property
    def outlines(self) -> list[Polygon]:
        return [Polygon(line) for line in self.lines if line.is_closed]


def read_svg(path: Path, fabric_width: float) -> Plot:
    plot = Plot()
    # At 25.4 pixels an inch a pixel is a millimetre, so the stated page size decides the scale.
    for element in svgelements.SVG.parse(str(path), ppi=25.4).elements():
        if isinstance(element, svgelements.Polygon | svgelements.Polyline):
            points = [(point.x, fabric_width - point.y) for point in element.points]
            plot.lines.append(LineString(points + points[:1] * isinstance(element, svgelements.Polygon)))
        elif isinstance(element, svgelements.Circle):
            plot.drills.append((element.cx, fabric_width - element.cy))
        elif isinstance(element, svgelements.Text):
            plot.texts.append(element.text)
    return plot


def read_dxf(path: Path) -> Plot:
    document, plot = ezdxf.readfile(path), Plot()
    assert not document.audit().has_errors
    assert (document.dxfversion, document.units) == ("AC1009", ezdxf.units.MM)
    for entity in document.modelspace():
        match entity.dxftype():
            case "POLYLINE":
                points = [point.vec2 for point in entity.points()]
                plot.lines.append(LineString(points + points[:1] * entity.is_closed))
            case "LINE":
                plot.lines.append(LineString([entity.dxf.start.vec2, entity.dxf.end.vec2]))
            case "POINT":
                plot.drills.append(tuple(entity.dxf.location.vec2))
            case "TEXT":
                plot.texts.append(decode_dxf_unicode(entity.plain_text()))
    return plot


def read_hpgl(path: Path) -> Plot:
    plot, runs = Plot(), []
    command = re.compile(r"LB([^\x03]*)\x03;\s*|(IN|PS|SP|PA|PU|PD|DI|SI|LT|PG)([-0-9.,]*);\s*")
    source = path.read_bytes().decode("ascii")
    assert command.sub("", source) == ""
    for text, name, arguments in command.findall(source):
        if not name:
            plot.texts.append(text)
        elif name in ("PU", "PD") and arguments:
            points = (np.array([int(value) for value in arguments.split(",")]).reshape(-1, 2) / 40).tolist()
            assert len(points) <= 10
            runs += [[]] * (name == "PU")
            runs[-1] += points
    plot.lines = [LineString(run) for run in runs if len(run) > 1]
    # A drill is a cross: two short strokes about one middle.
    middles = [line.centroid.coords[0] for line in plot.lines if line.length < 6]
    plot.drills = [a for a, b in pairwise(middles) if math.dist(a, b) < 0.05]
    return plot


def read_pdf(path: Path) -> Plot:
    """The sheets laid one on another by their frames, which each sheet draws first and whole."""
    plot = Plot()
    for page in pypdf.PdfReader(path).pages:
        assert page.user_unit == 1
        assert max(page.mediabox.width, page.mediabox.height) <= 14400
        runs, circles, turned = [], [], False
        for operands, operator in page.get_contents().operations:
            if operator in (b"q", b"Q"):
                turned = operator == b"q"
            elif operator == b"cm":
                assert turned or list(operands) == [1, 0, 0, 1, 0, 0]
            elif operator == b"m":
                runs.append([operands])
            elif operator == b"l":
                runs[-1].append(operands)
            elif operator == b"h":
                runs[-1].append(runs[-1][0])
            elif operator == b"c":
                circles.append(operands[4:])
        origin = np.array(runs[0][0], dtype=float)
        plot.lines += [
            LineString((np.array(run, float) - origin) * 25.4 / 72) for run in runs if len(run) > 1
        ]
        centres = np.array(circles, float).reshape(-1, 4, 2).mean(axis=1)
        plot.drills += ((centres - origin) * 25.4 / 72).tolist()
        plot.texts += page.extract_text().splitlines()
    return plot


def read_plot(path: Path, fabric_width: float) -> Plot:
    if path.suffix == ".svg":
        return read_svg(path, fabric_width)
    return {".dxf": read_dxf, ".hpgl": read_hpgl, ".pdf": read_pdf}[path.suffix](path)
