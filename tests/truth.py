"""Judging the solver's plans with Shapely alone, and solving quickly and repeatably."""

import itertools
from collections import Counter

import pytest
from shapely import Polygon, affinity

from hybrid.settings import Settings
from hybrid.solve import solve
from models.budget import Budget
from models.kernel import seed_kernels


def assert_apart(shapes, gap, eps):
    for a, b in itertools.combinations(shapes, 2):
        assert a.distance(b) >= gap - eps
        assert a.distance(b) > eps or a.buffer(-eps).disjoint(b.buffer(-eps))


def assert_layout_is_sound(problem, layout):
    eps = 1e-6 * problem.order.fabric.width
    shapes = [
        affinity.translate(problem.shapes[s].outline, *at)
        for s, at in zip(layout.shapes, layout.corners, strict=True)
    ]
    assert_apart(shapes, problem.gap, eps)
    for left, bottom, right, top in (shape.bounds for shape in shapes):
        assert min(left, bottom, layout.length - right, problem.usable - top) >= -eps


def assert_plan_is_sound(plan):
    order, made = plan.order, Counter()
    fabric, eps = order.fabric, 1e-6 * order.fabric.width
    outlines = {piece.name: Polygon(piece.outline) for piece in order.pieces}
    recipes = {product.name: product.pieces for product in order.products}
    for marker in plan.markers:
        shapes = [
            affinity.translate(affinity.rotate(outlines[at.piece], at.rotation, origin=(0, 0)), at.x, at.y)
            for at in marker.placements
        ]
        assert_apart(shapes, fabric.gap, eps)
        for left, bottom, right, top in (shape.bounds for shape in shapes):
            assert (
                min(left, marker.length - right, bottom - fabric.margin, fabric.width - fabric.margin - top)
                >= -eps
            )
        for name, count in marker.products.items():
            for copy in range(1, count + 1):
                assert (
                    Counter(at.piece for at in marker.placements if (at.product, at.copy) == (name, copy))
                    == recipes[name]
                )
        assert order.bins.min_length <= marker.length <= (order.bins.max_length or marker.length)
    for lay in plan.bins:
        assert 1 <= lay.plies <= order.bins.max_plies
        made.update({name: count * lay.plies for name, count in plan.markers[lay.marker].products.items()})
    for product in order.products:
        assert product.demand[0] <= made[product.name] <= product.demand[1]
    assert len(plan.bins) == (order.bins.count or len(plan.bins)) <= (order.bins.max_count or len(plan.bins))
    assert plan.bound <= plan.objective + 1e-9


def solved(order, work=0.6, warm_start=None, **settings):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hybrid.solve.MANY_SHAPES", float("inf"))  # worker processes take a second to start
        patch.setattr("hybrid.solve._is_tiny", lambda problem: True)
        plan = solve(order, Settings(float("inf"), work, 1, **settings), warm_start)
    assert_plan_is_sound(plan)
    return plan


def work(seconds):
    seed_kernels(0)
    return Budget(seconds, counted=True)
