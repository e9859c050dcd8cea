"""Small pattern files and orders for the tests of the readers."""

import json
import warnings
from contextlib import contextmanager

from models.errors import EnfestoWarning

BOX = [(0, 0), (400, 0), (400, 200), (0, 200)]
WEDGE = [(0, 0), (400, 0), (400, 200), (0, 100)]


def record(kind, layer, *tags):
    return "".join(f"{code}\n{value}\n" for code, value in [(0, kind), (8, layer), *tags])


def point(layer, at, *tags):
    return record("POINT", layer, (10, at[0]), (20, at[1]), *tags)


def line(layer, start, end):
    return record("LINE", layer, (10, start[0]), (20, start[1]), (11, end[0]), (21, end[1]))


def text(words, layer=1, at=(0, 0)):
    return record("TEXT", layer, (10, at[0]), (20, at[1]), (1, words))


def polyline(layer, points, closed=True):
    vertices = "".join(record("VERTEX", layer, (10, x), (20, y)) for x, y in points)
    return record("POLYLINE", layer, (66, 1), (70, int(closed))) + vertices + record("SEQEND", layer)


def block(name, outline=BOX, *more, size="M", quantity="1", grain=((0, 50), (100, 50)), **fields):
    """A piece's block. `outline` may be None where `more` draws it."""
    fields = {"Piece Name": name, "Size": size, "Quantity": quantity} | fields
    parts = [text(f"{key}: {value}") for key, value in fields.items() if value is not None]
    parts += [polyline(1, outline) if outline else "", line(7, *grain) if grain else "", *more]
    return record("BLOCK", 1, (2, f"{name}_{size}"), (10, 0), (20, 0)) + "".join(parts) + record("ENDBLK", 1)


def aama(*blocks, units="METRIC", sample="M", entities=""):
    style = text(f"Sample Size: {sample}") + (text(f"Units: {units}") if units else "")
    sections = {"BLOCKS": "".join(blocks), "ENTITIES": style + entities}
    return (
        "".join(f"0\nSECTION\n2\n{name}\n{body}0\nENDSEC\n" for name, body in sections.items()) + "0\nEOF\n"
    )


def rule_table(rules, sizes="S M L", units="METRIC", name="table"):
    header = f"UNITS: {units}\nGRADE RULE TABLE: {name}\nNUMBER OF SIZES: {len(sizes.split())}\n"
    entries = "".join(f"RULE: DELTA {number}\n{moves}\n" for number, moves in rules.items())
    return f"{header}SIZE LIST: {sizes}\nSAMPLE SIZE: M\n{entries}END\n"


def svg(body, page='width="1000mm" height="1000mm" viewBox="0 0 1000 1000"'):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
    return f"<svg {spaces} {page}>{body}</svg>"


def order(**changes):
    return {
        "fabric": {"width": 1000},
        "pieces": [{"name": "front", "outline": WEDGE}],
        "products": [{"name": "M", "pieces": {"front": 2}, "quantity": 3}],
    } | changes


def save(path, content, encoding="utf-8"):
    """Write bytes, text, or a dictionary as JSON."""
    if isinstance(content, dict):
        content = json.dumps(content, ensure_ascii=False)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


@contextmanager
def told():
    """Collects what the user is warned of. Any other warning is an error."""
    messages = []
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("always", EnfestoWarning)
        warnings.showwarning = lambda message, kind, *_: (
            kind is EnfestoWarning and messages.append(str(message))
        )
        yield messages
