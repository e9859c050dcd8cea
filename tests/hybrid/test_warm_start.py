import pytest

from models.errors import EnfestoWarning
from models.order import Order
from tests.shapes import sized_order
from tests.truth import solved


@pytest.fixture(scope="module")
def earlier():
    return solved(sized_order(), work=2)


def test_the_same_order_is_never_worse(earlier):
    plan = solved(earlier.order, work=1e-3, warm_start=earlier, seed=9)
    assert plan.objective <= earlier.objective * (1 + 1e-9)
    assert plan.stages[0].name == "warm start"
    assert earlier.pool


@pytest.mark.parametrize("order", [sized_order((25, 38, 18)), sized_order(max_plies=6)])
def test_markers_outlive_other_quantities_and_plies(earlier, order):
    plan = solved(order, work=0.5, warm_start=earlier)
    assert plan.objective < solved(order, work=0.5).objective


def test_markers_that_no_longer_fit_are_reported(earlier):
    longest = max(marker.length for marker in earlier.markers)
    with pytest.warns(EnfestoWarning, match="cannot be reused.*over bins.max_length"):
        solved(sized_order(max_length=longest - 0.5), warm_start=earlier)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda order: order["fabric"].update(gap=0.5), "gap"),
        (lambda order: order["fabric"].update(width=35), "fabric"),
        (lambda order: [piece.update(rotations=[90]) for piece in order["pieces"]], "cannot lie at"),
        (
            lambda order: [product.update(name="new " + product["name"]) for product in order["products"]],
            "no product",
        ),
        (
            lambda order: [product["pieces"].update({"p2 s0": 3}) for product in order["products"]],
            "same pieces",
        ),
    ],
)
def test_markers_made_invalid_are_reported_and_never_used(earlier, change, cause):
    document = earlier.order.model_dump(exclude_none=True)
    change(document)
    with pytest.warns(EnfestoWarning, match=cause):
        solved(Order.model_validate(document), work=0.2, warm_start=earlier)
