import itertools

import numpy as np
import pytest
from shapely import affinity

from models.coarse import dots as dots_module
from models.coarse.dots import Dots, window_bits
from models.problem import Problem
from tests.boards import apart
from tests.shapes import order_of, polyomino, rectangle, star


def polygons(dots, placements):
    layout = dots.layout(placements)
    shapes = dots.problem.shapes
    return [
        affinity.translate(shapes[s].outline, *at)
        for s, at in zip(layout.shapes, layout.corners, strict=True)
    ]


@pytest.mark.parametrize("gap", [0, 1, 0.7])
@pytest.mark.parametrize("seed", range(2))
def test_clashes_are_exactly_those_of_the_original_outlines(seed, gap):
    rng = np.random.default_rng(seed)
    problem = Problem(order_of([star(rng, radius=2.5), polyomino(rng)], 7, gap=gap, rotations=(0, 90)))
    dots = Dots(problem, 1.0)
    placements = rng.permutation(np.flatnonzero(dots.fitting(9)))[:70]
    expected = [
        not apart(one, other, gap) for one, other in itertools.product(polygons(dots, placements), repeat=2)
    ]
    assert dots.exact
    assert dots.clashes(placements, placements).ravel().tolist() == expected


def test_corners_that_only_a_mitre_would_join_are_free():
    dots = Dots(Problem(order_of([rectangle(1, 1)], 5, gap=1.4)), 1.0)
    diagonal = 2 * dots.slots + 2  # √2 away, corner to corner
    assert not dots.clashes(np.array([0]), np.array([diagonal])).any()


def test_a_board_that_was_not_rechecked_says_so(monkeypatch):
    monkeypatch.setattr(dots_module, "MOST_RECHECKS", 0)
    assert not Dots(Problem(order_of([rectangle(1, 1)], 5, gap=1.4)), 1.0).exact


def test_placements_survive_the_trip_through_a_layout():
    problem = Problem(order_of([rectangle(2.5, 1), rectangle(1, 3)], 4.2, rotations=(0, 90)))
    dots = Dots(problem, 0.7)
    placements = np.flatnonzero(dots.fitting(6))
    assert (dots.placements(dots.layout(placements)) == placements).all()
    assert dots.ends(placements).max() <= 6
    assert window_bits(problem, 0.7) == dots.span * dots.slots


def test_a_footprint_counts_what_the_grid_wastes_but_not_what_a_partner_fills():
    halves = [[[0, 0], [2, 0], [0, 2]], [[2, 0], [2, 2], [0, 2]]]
    dots = Dots(Problem(order_of([rectangle(3, 0.1), *halves], 6)), 1.0)
    assert dots.footprint == pytest.approx([3, 2, 2])
