"""Splitting an outline into a few convex parts."""

import shapely
from shapely import Polygon

Point = tuple[float, float]


def convex_parts(outline: Polygon) -> list[list[Point]]:
    """Anticlockwise parts: triangles, merged wherever the result stays convex (Hertel and Mehlhorn)."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(outline))
    corners = shapely.get_coordinates(shapely.orient_polygons(triangles)).reshape(-1, 4, 2).tolist()
    # Each directed edge knows the vertex that follows it and the one that comes before it.
    after: dict[tuple[Point, Point], Point] = {}
    before: dict[tuple[Point, Point], Point] = {}
    for triangle in corners:
        a, b, c = map(tuple, triangle[:3])
        for tail, head, third in ((a, b, c), (b, c, a), (c, a, b)):
            after[tail, head] = before[tail, head] = third
    diagonals = [(a, b) for a, b in after if a < b and (b, a) in after]
    for a, b in sorted(diagonals, key=lambda edge: -abs(complex(*edge[0]) - complex(*edge[1]))):
        joints = [(before[a, b], a, after[b, a]), (before[b, a], b, after[a, b])]
        if all(_turn(*joint) >= 0 for joint in joints):
            for tail, middle, head in joints:
                after[tail, middle], before[middle, head] = head, tail
            del after[a, b], after[b, a]
    parts = []
    while after:
        edge, part = next(iter(after)), []
        while edge in after:
            part.append(edge[0])
            edge = edge[1], after.pop(edge)
        parts.append(part)
    return parts


def _turn(a: Point, b: Point, c: Point) -> float:
    return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])
