"""Whole solves on fine boards, counted in work so that they repeat."""

import math

import numpy as np
import pytest
from shapely import Polygon

from hybrid.pool import Pool
from models.errors import InputError, NoPlanError
from models.order import Order
from tests.shapes import order_of, rectangle, sized_order, star
from tests.truth import solved


@pytest.fixture(autouse=True)
def no_layout_is_refused(monkeypatch):
    """The pool drops a faulty layout in silence, which would hide a bug from these tests."""
    add = Pool.add

    def checked(pool, mix, layout):
        added = add(pool, mix, layout)
        assert not pool.refused
        return added

    monkeypatch.setattr(Pool, "add", checked)


def changed(order, **keys):
    return Order.model_validate({**order.model_dump(exclude_none=True), **keys})


def random_order(seed):
    rng = np.random.default_rng(seed)

    def either(*choices):
        return choices[rng.integers(len(choices))]

    scale, shift = either(1, 1, 1e-3, 1e3), either(0, 0, 1e6)
    outlines = [(np.array(star(rng, rng.uniform(3, 10)))[:: either(1, -1)] + shift) * scale for _ in range(4)]
    rotations = either([0], [0, 180], [0, 90, 180, 270], [30, -45])
    pieces = [{"name": str(n), "outline": o.tolist(), "rotations": rotations} for n, o in enumerate(outlines)]
    products = [
        {"name": f"w{n}", "pieces": {str(n): either(1, 2), "3": 1}, "min": low, "max": low + either(0, 3)}
        for n, low in enumerate(rng.integers([1, 0, 0], 7).tolist())
    ]
    bins = {
        "min_length": either(0, 30) * scale,
        "max_length": either(70 * scale, None),
        "max_plies": either(1, 4),
        "end_allowance": either(0, 1) * scale,
        "setup_cost": either(0, 15) * scale,
        **either({}, {"count": 8}, {"max_count": 7}),
    }
    fabric = {"width": 33.3 * scale, "gap": either(0, 0.5) * scale, "margin": either(0, 1.1) * scale}
    objective, grid = either("waste", "waste-per-product", "length"), either(None, None, 0.05 * scale)
    return Order(fabric=fabric, bins=bins, pieces=pieces, products=products, objective=objective, grid=grid)


@pytest.mark.parametrize("seed", range(16))
def test_random_orders_get_sound_plans(seed):
    plan = solved(random_order(seed), seed=seed)
    objectives = [stage.objective for stage in plan.stages]
    assert objectives == sorted(objectives, reverse=True)
    assert objectives[-1] == pytest.approx(plan.objective)


R = math.sqrt(2)
SLOT = [[0, 0], [7.3, 0], [7.3, R], [math.e, R], [math.e, math.pi], [7.3, math.pi], [7.3, 5.1], [0, 5.1]]
EXACT_FITS = {
    "as wide as the fabric": (order_of([rectangle(3, math.pi)], math.pi, [2]), 6),
    "inside margins": (order_of([rectangle(3, 8.6)], 10, margin=0.7), 3),
    "thirds": (order_of([rectangle(7, 10 / 3)], 10, [3]), 7),
    "no common measure": (
        order_of([rectangle(9, R), rectangle(9, math.e), rectangle(9, 7 - R - math.e)], 7),
        9,
    ),
    "with a gap": (order_of([rectangle(9, math.e), rectangle(9, 6.7 - math.e)], 7, gap=0.3), 9),
    "a slot": (order_of([SLOT, rectangle(7.3 - math.e, math.pi - R)], 5.1), 7.3),
    "triangles": (order_of([[[0, 0], [R * 5, 0], [0, 3]]], 3, [2], rotations=(0, 180)), R * 5),
}


@pytest.mark.parametrize(("order", "length"), EXACT_FITS.values(), ids=EXACT_FITS)
def test_exact_fits_are_found_and_proven(order, length):
    plan = solved(order, work=3)
    assert plan.fabric_length == pytest.approx(length, rel=1e-6)
    assert plan.status == "optimal"


def test_repeated_collinear_and_tiny_edges_are_ordinary():
    outline = [[0, 0], [0, 0], [2, 0], [4, 0], [4, 1e-6], [4 + 1e-6, 1e-6], [4, 3], [2, 1], [0, 3], [0, 0]]
    for gap in (0, 0.2):
        assert solved(order_of([outline], 7, [6], rotations=(0, 180), gap=gap)).efficiency > 0.55


def test_exact_quantities_are_cut_in_few_bins_and_better_than_at_first():
    plan = solved(sized_order(), work=2.5)
    assert plan.produced == {"s0": 23, "s1": 41, "s2": 17}
    assert len(plan.bins) <= 4
    assert plan.objective < 0.9 * plan.stages[0].objective


def test_waste_per_product_cuts_more_where_waste_cuts_the_least():
    products = [{"name": "all", "pieces": {"p0": 1}, "min": 1, "max": 6}]
    order = order_of([rectangle(4, 3)], 3.5, products=products, bins={"count": 1, "end_allowance": 2})
    assert solved(order).produced == {"all": 1}
    plan = solved(changed(order, objective="waste-per-product"))
    assert (plan.produced, plan.status) == ({"all": 6}, "optimal")
    assert plan.objective == pytest.approx((3.5 * 26 - 72) / 6)


def test_a_table_too_short_for_bottom_left_is_met_by_the_search():
    rng = np.random.default_rng(3)
    order = order_of([star(rng) for _ in range(4)], 40, [3] * 4, rotations=(0, 180), bins={"count": 1})
    first = solved(order, work=1e-3).fabric_length
    assert solved(changed(order, bins={"count": 1, "max_length": 0.95 * first}), work=2).bins


def test_an_order_that_asks_for_nothing_gets_an_empty_plan():
    plan = solved(order_of([rectangle(1, 1)], 3, quantity=0))
    assert (plan.bins, plan.objective, plan.status) == ((), 0, "optimal")


def test_the_area_bound_counts_bins_and_allowances():
    order = changed(sized_order(), objective="length")
    area = {piece.name: Polygon(piece.outline).area for piece in order.pieces}
    length = sum(p.quantity * n * area[name] for p in order.products for name, n in p.pieces.items()) / 40
    plies = math.ceil(length / 60)
    assert solved(order, work=1e-3).bound == pytest.approx(length + plies + 20 * math.ceil(plies / 10))


OPEN = [{"name": "any", "pieces": {"p0": 1}}]


@pytest.mark.parametrize(
    ("order", "error", "words"),
    [
        (
            order_of([rectangle(1, 1), rectangle(9, 6)], 5, rotations=(0, 90)),
            InputError,
            "'p1' fits .* no allowed",
        ),
        (order_of([rectangle(9, 1)], 5, bins={"max_length": 8}), NoPlanError, "'all' is too large"),
        (order_of([rectangle(4, 3)], 5, [2], bins={"max_length": 7}), NoPlanError, "'all' is too large"),
        (
            order_of([rectangle(4, 5)], 5, quantity=9, bins={"max_length": 8, "count": 4}),
            NoPlanError,
            "bins.count",
        ),
        (
            order_of([rectangle(4, 3)], 5, quantity=3, bins={"max_length": 9, "count": 1}),
            NoPlanError,
            "no plan exists",
        ),
        (
            order_of([rectangle(4, 2)], 5, quantity=5, bins={"max_length": 8, "count": 1}),
            NoPlanError,
            "found in time",
        ),
        (order_of([rectangle(1, 1)], 5, products=OPEN), InputError, "unbounded.*'any'"),
    ],
)
def test_hopeless_orders_are_refused_with_their_cause(order, error, words):
    with pytest.raises(error, match=words):
        solved(order)
