import pytest

from models.check import plan_faults
from models.errors import EnfestoWarning, InputError
from tests.shapes import order_of, rectangle, sized_order
from tests.truth import solved

WEDGES = order_of([[[0, 0], [3, 0], [0, 2]]], 3, [3], bins={"count": 1, "max_length": 12})


def on_own_grid(order, **settings):
    with pytest.warns(EnfestoWarning, match="no grid"):
        return solved(order, work=5, **settings)


@pytest.mark.parametrize("method", ["exact", "paper"])
def test_a_proof_on_the_chosen_grid_is_not_shown(method):
    plan, free = on_own_grid(WEDGES, method=method), solved(WEDGES, work=1)
    assert plan_faults(plan) == []
    assert (plan.order, plan.status) == (WEDGES, "feasible")
    assert plan.bound == free.bound <= free.objective < plan.objective


def test_a_plan_that_meets_the_area_bound_is_optimal():
    plan = on_own_grid(order_of([rectangle(3, 2)], 4, [4], bins={"count": 1}), method="exact")
    assert (plan.status, plan.fabric_length) == ("optimal", 6)


@pytest.mark.filterwarnings("ignore:warm start")
def test_a_warm_start_between_the_dots_is_never_made_worse():
    free = solved(WEDGES, work=1)
    assert on_own_grid(WEDGES, method="exact", warm_start=free).objective == pytest.approx(free.objective)


def test_too_large_a_model_is_refused_with_its_size():
    with pytest.raises(InputError, match=r"too large.*binaries"), pytest.warns(EnfestoWarning):
        solved(sized_order((2000,) * 8), method="paper")
