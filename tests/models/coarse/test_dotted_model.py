import math

import numpy as np
import pytest

from models.budget import Budget
from models.coarse.dots import Dots
from models.coarse.dotted_model import Cutting, DottedModel
from models.coarse.placement_rows import OutOfTimeError
from models.coarse.whole_order import WholeOrder
from models.problem import Problem
from tests.boards import OUTLINES
from tests.shapes import order_of, rectangle


def built(order, printed, budget=None):
    dots = Dots(Problem(order), 1.0)
    return dots, DottedModel(
        dots, WholeOrder(dots.problem, 1.0).scope(dots), 0.0, printed, budget or Budget(9)
    )


def squares(**bins):
    return order_of([rectangle(2, 2)], 2, quantity=2, grid=1, bins={"max_length": 6, **bins})


def test_the_printed_model_has_the_papers_rows_and_no_others():
    order = order_of(OUTLINES[:3], 4, grid=1, bins={"min_length": 3, "max_length": 5, "count": 2})
    dots, model = built(order, printed=True)
    placements = np.flatnonzero(dots.fitting(5))
    pairs = (dots.clashes(placements, placements).sum() - len(placements)) // 2
    bins, products, pieces = 2, 1, 3
    assert model.model.getNVars() == bins * (len(placements) + products + 1)
    assert model.model.getNConss() == bins * pairs + products + bins * pieces + bins * len(placements)


@pytest.mark.parametrize("printed", [True, False])
@pytest.mark.parametrize("bins", [{"count": 1}, {"max_plies": 3}])
def test_scip_takes_a_start_and_has_it_before_any_search(printed, bins):
    _, model = built(squares(**bins), printed)
    assert model.start_from([Cutting((2,), np.array([1, 4]), 1)])
    model.model.setParam("limits/solutions", 1)
    assert model.solve(Budget(9)).found
    assert model.solutions()[0][1][0].placements.tolist() == [1, 4]


@pytest.mark.parametrize("printed", [True, False])
def test_scip_refuses_a_start_that_overlaps(printed):
    assert not built(squares(count=1), printed)[1].start_from([Cutting((2,), np.array([1, 2]), 1)])


@pytest.mark.parametrize("printed", [True, False])
def test_plies_save_a_set_up(printed):
    order = order_of(
        [rectangle(2, 2)], 2, quantity=3, grid=1, bins={"max_length": 3, "max_plies": 3, "setup_cost": 1}
    )
    _, model = built(order, printed)
    assert model.solve(Budget(9)).bound == pytest.approx(2)
    assert [(cutting.mix, cutting.plies) for cutting in model.solutions()[-1][1]] == [((1,), 3)]


@pytest.mark.parametrize("printed", [True, False])
def test_building_stops_with_the_budget(printed):
    with pytest.raises(OutOfTimeError):
        built(squares(count=1), printed, Budget(1e-9, counted=True))


def test_a_model_with_fewer_bins_than_a_plan_could_use_bounds_the_other_plans_too():
    order = order_of([rectangle(2, 2)], 4, quantity=20, grid=1, objective="length", bins={"max_length": 20})
    whole = WholeOrder(Problem(order), 1.0)
    assert whole.bins == 3
    assert whole.bound_beyond(0.0) == 4 * 2
    assert WholeOrder(Problem(squares(count=2)), 1.0).bound_beyond(0.0) == math.inf
