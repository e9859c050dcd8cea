"""The product mixes that one marker might hold."""

import itertools
import math
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from models.problem import Mix, Problem

Mixes = NDArray[np.int64]


def one_marker(problem: Problem) -> bool:
    """Whether a plan is a single marker, cut once."""
    return problem.max_bins == 1 and problem.bins.max_plies == 1


def mix_range(problem: Problem) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The fewest and the most garments of each product that a marker of some best plan holds."""
    # Where garments earn nothing, those beyond the demand can be taken out of a marker at no loss.
    wanted = problem.high if problem.gains().any() else problem.low
    most = np.minimum(wanted, np.floor(room(problem) / problem.area))
    return problem.low * one_marker(problem), np.where(problem.high > 0, most, 0.0)


def room(problem: Problem) -> float:
    """The most area that a marker can hold, with a margin for tolerances."""
    return problem.usable * problem.max_length * (1 + 1e-5)


def all_mixes(problem: Problem, limit: int) -> Mixes | None:
    """Every mix within range whose area fits the table, or None if there are more than `limit`."""
    fewest, most = mix_range(problem)
    if most.max() == math.inf:
        return None
    mixes = fewest[None]
    for product, area in enumerate(problem.area):
        spare = np.minimum(
            np.floor((room(problem) - mixes @ problem.area) / area), most[product] - fewest[product]
        )
        choices = (spare.clip(-1) + 1).astype(np.int64)
        if choices.sum() > limit:
            return None
        mixes = np.repeat(mixes, choices, axis=0)
        mixes[:, product] += np.arange(len(mixes)) - np.repeat(np.cumsum(choices) - choices, choices)
    return mixes


def neighbours(problem: Problem, mixes: Mixes, most_moves: int, rng: np.random.Generator) -> Mixes:
    """The mixes within range that have one garment more, one fewer, or one changed for another."""
    products = len(problem.low)
    single = np.eye(products + 1, products, dtype=np.int64)
    pairs = rng.choice(len(single) ** 2, min(most_moves, len(single) ** 2), replace=False)
    moves = np.vstack([single, -single, single[pairs // len(single)] - single[pairs % len(single)]])
    near = (mixes[:, None] + moves).reshape(-1, products)
    fewest, most = mix_range(problem)
    return near[((near >= fewest) & (near <= most)).all(axis=1) & (near @ problem.area <= room(problem))]


def even_shares(garments: NDArray[np.int64], bins: int) -> Counter[Mix]:
    """How many bins get each mix when the garments are dealt round, product after product."""
    firsts = np.cumsum(garments) - garments
    edges = np.unique(np.concatenate([[0, bins], firsts % bins, (firsts + garments) % bins])).tolist()
    shares = Counter[Mix]()
    for first, stop in itertools.pairwise(edges):
        shares[tuple((garments // bins + ((first - firsts) % bins < garments % bins)).tolist())] += (
            stop - first
        )
    return shares


def best_part(problem: Problem, counts: NDArray[np.int64], limit: NDArray[np.float64]) -> NDArray[np.int64]:
    """Whole garments that these pieces make, at most `limit` of each, the largest first."""
    mix, left = np.zeros_like(problem.low), counts.copy()
    for product in np.argsort(-problem.area, kind="stable"):
        own = problem.recipes[product] > 0
        mix[product] = min(limit[product], (left[own] // problem.recipes[product, own]).min())
        left -= mix[product] * problem.recipes[product]
    return mix
