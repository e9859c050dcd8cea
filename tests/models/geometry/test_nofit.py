import itertools

import numpy as np
import pytest
import shapely
from shapely import affinity

from models.geometry.board import Board
from models.geometry.nofit import overlap
from models.problem import Problem
from tests.shapes import order_of, polyomino, star


def pairs(problem, cell):
    """For each pair of shapes: the fixed one, the moving one at every offset, and what the tables say."""
    board = Board(problem, cell)
    tables = board.tables(range(len(problem.shapes_of)))
    for a, b in itertools.product(range(len(problem.shapes)), repeat=2):
        spans = [range(-board.reach[b, axis] - 1, board.reach[a, axis] + 2) for axis in (0, 1)]
        offsets = list(itertools.product(*spans))
        points = shapely.get_coordinates(problem.shapes[b].outline)
        moved = shapely.polygons(points + cell * np.array(offsets)[:, None])
        said = np.array([overlap(tables, a, b, dx, dy) for dx, dy in offsets])
        yield problem.shapes[a].outline, moved, said


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("make", "cell"), [(star, 1.3), (polyomino, 0.5)])
def test_tables_equal_shapely_and_touching_is_legal(seed, make, cell):
    rng = np.random.default_rng(seed)
    problem = Problem(order_of([make(rng), make(rng)], 40, rotations=(0, 90)))
    for fixed, moved, said in pairs(problem, cell):
        assert (said == shapely.relate_pattern(fixed, moved, "2********")).all()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("vertices", [9, 300])
def test_gap_is_kept_and_little_more(seed, vertices):
    rng = np.random.default_rng(seed)
    outlines = [star(rng), star(rng)]
    if vertices > 9:
        outlines = [list(shapely.Polygon(o).buffer(1, quad_segs=60).exterior.coords) for o in outlines]
    for fixed, moved, said in pairs(Problem(order_of(outlines, 40, gap=1)), 2.1):
        distance = shapely.distance(fixed, moved)
        assert (distance[~said] >= 1 - 1e-5).all()
        assert (distance[said] < 2).all()


@pytest.mark.parametrize("seed", range(4))
def test_columns_hold_the_same_set_as_rows(seed):
    rng = np.random.default_rng(seed)
    outlines = [star(rng, vertices=14), star(rng, 4)]
    flipped = [
        list(affinity.affine_transform(shapely.Polygon(o), [0, 1, 1, 0, 0, 0]).exterior.coords)
        for o in outlines
    ]
    tables = Board(Problem(order_of(outlines, 40)), 0.7).tables([0, 1])
    across = Board(Problem(order_of(flipped, 40)), 0.7).tables([0, 1])
    columns = tables._replace(start=tables.start[:, :, ::-1].copy(), reach=tables.reach[:, ::-1].copy())
    for a, b, dx, dy in itertools.product((0, 1), (0, 1), range(-30, 31), range(-30, 31)):
        assert overlap(columns, a, b, dx, dy) == overlap(across, a, b, dx, dy)
