"""Pattern files (DXF-AAMA, DXF-ASTM, plain DXF and SVG) as pieces in millimetres, grain along x."""

from enfesto.reading.patterns.reader import read_pattern

__all__ = ["read_pattern"]
