import itertools

import numpy as np
import pytest

from models.coarse.capacity import Cut, Lengths, Refutation
from models.coarse.mixes import all_mixes, best_part, even_shares, neighbours
from models.problem import Problem
from tests.shapes import order_of, rectangle


def problem_of(**bins):
    products = [
        {"name": "a", "pieces": {"p0": 1, "p1": 1}, "min": 1, "max": 3},
        {"name": "b", "pieces": {"p1": 2}},
    ]
    order = order_of(
        [rectangle(2.5, 2), rectangle(1, 1)], 3, products=products, bins={"max_length": 7, **bins}
    )
    return Problem(order)


@pytest.mark.parametrize("count", [1, 2])
def test_every_mix_whose_area_fits_is_listed(count):
    expected = [[a, b] for a, b in itertools.product(range(count == 1, 4), range(20)) if 6 * a + 2 * b <= 21]
    assert all_mixes(problem_of(count=count), 100).tolist() == expected
    assert all_mixes(problem_of(count=count), len(expected) - 1) is None


def test_neighbours_stay_within_the_demand_and_the_table():
    near = neighbours(problem_of(count=2), np.array([[3, 1]]), 100, np.random.default_rng(0))
    assert set(map(tuple, near.tolist())) == {(3, 1), (3, 0), (2, 1), (2, 2)}


def test_only_whole_garments_are_made_of_loose_pieces():
    assert best_part(problem_of(count=1), np.array([3, 7]), np.array([2, 9])).tolist() == [2, 2]


@pytest.mark.parametrize("bins", [1, 3, 7, 50])
def test_even_shares_add_up_and_differ_by_one(bins):
    mixes = np.array(list(even_shares(np.array([8, 0, 20, 5]), bins).elements()))
    assert len(mixes) == bins
    assert mixes.sum(axis=0).tolist() == [8, 0, 20, 5]
    assert max(np.ptp(mixes, axis=0).max(), np.ptp(mixes.sum(axis=1))) <= 1


def test_a_marker_ends_where_one_of_its_pieces_can():
    lengths = Lengths(problem_of(count=1), 2.0)
    assert lengths.between(2.7, 7) == pytest.approx([2.5, 3, 4.5, 5, 6.5, 7])
    assert lengths.at_density(np.array([[0, 0], [1, 0], [2, 1], [0, 9]]), 1.0) == pytest.approx(
        [0, 2.5, 5, 6.5]
    )


def test_facts_rule_out_their_own_lengths_and_larger_mixes():
    cut = Cut(np.array([[2.0], [1.0]]), np.array([3.0, 5.0]), np.array([[4.0], [7.0]]))
    counts = np.array([[1, 2], [2, 1], [2, 4], [0, 9]])
    facts = [cut, Refutation(np.array([0, 5]), 6.5)]
    assert Lengths(problem_of(count=1), 2.0).despite(facts, counts) == pytest.approx([0, 4.5, 6.5, 7])
