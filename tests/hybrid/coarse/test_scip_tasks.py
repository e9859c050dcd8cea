import numpy as np

from hybrid.coarse.outcome import Target
from hybrid.coarse.scip_tasks import Refine, Repair
from hybrid.coarse.whole import SolveWhole
from models.budget import Budget
from models.layout import Layout
from models.problem import Problem
from tests.shapes import order_of, rectangle


def squares(quantity, **bins):
    return Problem(order_of([rectangle(2, 2)], 4, quantity=quantity, grid=1, bins={"max_length": 8, **bins}))


def run(task, problem):
    return task.run(problem, Budget(task.seconds, counted=True), np.random.default_rng(0))


def test_a_window_shortens_one_bin():
    problem = squares(2, count=1)
    loose = Layout.of(problem, [0, 0], [[0, 1], [3, 1]])
    outcome = run(Refine([((2,), loose, 1)], np.array([0]), 0.0, 2, 5.0), problem)
    assert [(mix, layout.length) for mix, layout, _ in outcome.markers] == [((2,), 2)]


def test_a_window_over_two_bins_moves_a_garment_between_them():
    problem = squares(6, count=2)
    odd = ((3,), Layout.of(problem, [0] * 3, [[0, 0], [0, 2], [2, 0]]), 1)
    outcome = run(Refine([odd, odd], np.array([0]), 0.0, 1, 5.0), problem)
    assert sorted((mix, layout.length) for mix, layout, _ in outcome.markers) == [((2,), 2), ((4,), 4)]


def test_a_repair_makes_room_for_what_is_missing():
    problem = squares(4, count=1)
    outcome = run(Repair(Target((4,), 4), Layout.of(problem, [0], [[1, 1]]), 5.0), problem)
    assert [(mix, layout.length) for mix, layout, _ in outcome.markers] == [((4,), 4)]


def test_the_whole_model_reports_that_scip_took_its_start():
    problem = squares(2, count=1)
    start = [((2,), Layout.of(problem, [0, 0], [[0, 1], [3, 1]]), 1)]
    for printed in (True, False):
        solved = run(SolveWhole(printed, start, 0.0, 5.0), problem)
        assert (solved.started_warm, solved.finished, solved.bound) == (True, True, 0)
