"""What can be refused before any search: pieces and products that cannot fit, and orders without an end."""

import math
import warnings

import numpy as np

from models.bounds import least_lengths
from models.errors import EnfestoWarning, InputError, NoPlanError
from models.problem import Problem


def refuse_hopeless(problem: Problem) -> None:
    _refuse_wide_pieces(problem)
    _refuse_unbounded(problem)
    _refuse_large_products(problem)
    _refuse_few_bins(problem)


def _refuse_wide_pieces(problem: Problem) -> None:
    for piece, needed, shapes in zip(problem.order.pieces, problem.needed, problem.shapes_of, strict=True):
        if needed and not shapes:
            points, angles = np.array(piece.outline), np.radians(piece.rotations)
            least = np.ptp(points @ np.array([np.sin(angles), np.cos(angles)]), axis=0).min()
            raise InputError(
                f"piece {piece.name!r} fits the fabric in no allowed rotation: "
                f"it is at least {least:g} across, and the usable width is {problem.usable:g}"
            )


def _refuse_unbounded(problem: Problem) -> None:
    if problem.max_bins < math.inf and problem.max_length < math.inf:
        return
    for number in np.flatnonzero(np.isinf(problem.high)):
        pays = problem.gains()[number] > problem.area[number] * (1 + 1e-9)
        if pays or problem.per_product or not problem.low.any():
            raise InputError(
                f"the order is unbounded: nothing limits product {problem.order.products[number].name!r}. "
                "Give it a quantity or a max, or limit the table with bins.max_length and bins.max_count"
            )


def _refuse_large_products(problem: Problem) -> None:
    for product, least in zip(problem.order.products, least_lengths(problem), strict=True):
        if least > problem.max_length + 10 * problem.hair and product.demand[1]:
            cause = (
                f"product {product.name!r} is too large for a bin: its pieces need a length of at least "
                f"{least:g}, and bins.max_length is {problem.max_length:g}"
            )
            if product.demand[0]:
                raise NoPlanError(f"no plan exists: {cause}")
            warnings.warn(f"{cause}, so none will be cut", EnfestoWarning, stacklevel=2)


def _refuse_few_bins(problem: Problem) -> None:
    length = float(problem.low @ problem.area) / problem.usable
    needed = math.ceil(length / ((problem.max_length + 10 * problem.hair) * problem.bins.max_plies))
    if needed > problem.max_bins:
        key = "count" if problem.bins.count else "max_count"
        raise NoPlanError(
            f"no plan exists: there are too few bins for the demand. The garments' area alone needs {needed} "
            f"bins, and bins.{key} is {problem.max_bins}"
        )
