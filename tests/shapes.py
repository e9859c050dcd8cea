"""Random concave pieces, and small orders made of them."""

import numpy as np
from shapely import Polygon, box, union_all

from models.order import Order


def star(rng, radius=10.0, vertices=9):
    while True:
        angles = np.sort(rng.uniform(0, 2 * np.pi, vertices))
        points = np.c_[np.cos(angles), np.sin(angles)] * rng.uniform(0.25, 1, (vertices, 1)) * radius
        if Polygon(points).is_valid and Polygon(points).area > 0.2 * radius**2:
            return points.tolist()


def polyomino(rng, cells=9):
    """Whole-number coordinates, so that touching and exact fits are common."""
    while True:
        walk = np.cumsum(np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])[rng.integers(4, size=cells)], axis=0)
        shape = union_all([box(x, y, x + 1, y + 1) for x, y in walk])
        if isinstance(shape, Polygon) and not shape.interiors:
            return list(shape.exterior.coords)


def rectangle(length, height):
    return [[0, 0], [length, 0], [length, height], [0, height]]


def order_of(outlines, width, counts=None, rotations=(0,), gap=0, margin=0, quantity=1, **more):
    """One product made of all the outlines, unless `products` is given."""
    pieces = [{"name": f"p{n}", "outline": o, "rotations": rotations} for n, o in enumerate(outlines)]
    recipe = {piece["name"]: count for piece, count in zip(pieces, counts or [1] * len(pieces), strict=True)}
    products = [{"name": "all", "pieces": recipe, "quantity": quantity}]
    fabric = {"width": width, "gap": gap, "margin": margin}
    return Order.model_validate({"fabric": fabric, "pieces": pieces, "products": products, **more})


def sized_order(quantities=(23, 41, 17), **bins):
    """A garment of three concave pieces, in as many sizes as there are quantities."""
    rng = np.random.default_rng(5)
    outlines = [np.array(star(rng, radius)) for radius in (10, 8, 4)]
    pieces, products = [], []
    for size, quantity in enumerate(quantities):
        names = [f"p{number} s{size}" for number in range(3)]
        for name, outline in zip(names, outlines, strict=True):
            pieces.append(
                {"name": name, "outline": (outline * (1 + 0.04 * size)).tolist(), "rotations": [0, 180]}
            )
        products.append(
            {"name": f"s{size}", "pieces": dict(zip(names, (1, 2, 1), strict=True)), "quantity": quantity}
        )
    table = {"max_length": 60, "max_plies": 10, "end_allowance": 1, "setup_cost": 20, **bins}
    return Order.model_validate(
        {"fabric": {"width": 40}, "bins": table, "pieces": pieces, "products": products}
    )
