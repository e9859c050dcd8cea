"""Moving one piece to where it overlaps least, by scoring every dot of a line at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.lanes import LONGEST_LINE, add_ramp, take_least
from models.kernel import hot_kernel
from models.nofit import Tables


class Strip(NamedTuple):
    """What stays the same while overlap is driven out of one length. Arrays are by shape."""

    tables: Tables
    last: NDArray[np.int32]  # [shape, axis] → the last dot at which it is still on the fabric
    turns: NDArray[np.int32]  # [shape] → the first shape of its piece, and the one after the last
    heft: NDArray[np.float32]  # an overlap counts for its depth times the heft of both shapes
    tune: NDArray[np.float64]


class Pieces(NamedTuple):
    """Where the pieces lie, and how much each pair's overlap is minded."""

    shapes: NDArray[np.int32]
    dots: NDArray[np.int32]  # [axis, piece]
    ends: NDArray[np.int32]  # [axis, piece] → dot + reach
    weights: NDArray[np.float32]


class Scratch(NamedTuple):
    line: NDArray[np.float32]  # all zero between calls
    near: NDArray[np.int64]  # [neighbour] → piece, block, first, last
    work: NDArray[np.int64]  # one counter, in about 10 ns


@hot_kernel
def neighbours(
    pieces: Pieces,
    piece: int,
    axis: int,
    low: int,
    high: int,
    below: int,
    above: int,
    near: NDArray[np.int64],
) -> int:
    """List the other pieces whose boxes meet low..high along the axis and below..above across it."""
    dots, ends = pieces.dots, pieces.ends
    count = 0
    for other in range(len(pieces.shapes)):
        near[count, 0] = other
        along = (dots[axis, other] < high) & (ends[axis, other] > low)
        count += along & (dots[1 - axis, other] < above) & (ends[1 - axis, other] > below) & (other != piece)
    return count


@hot_kernel
def scan(
    strip: Strip,
    pieces: Pieces,
    scratch: Scratch,
    piece: int,
    shape: int,
    axis: int,
    level: int,
    low: int,
    high: int,
) -> tuple[float, int]:
    """The least weighted overlap of `piece`, as `shape`, on the dots low..high of one line, and its dot."""
    start, data, reach = strip.tables
    dots, near = pieces.dots, scratch.near
    along, across = reach[shape, axis], reach[shape, 1 - axis]
    count = neighbours(pieces, piece, axis, low, high + along, level, level + across, near)
    # Look every run up before using any, so that the cache misses overlap.
    for at in range(count):
        other = near[at, 0]
        fixed = pieces.shapes[other]
        entry = start[fixed, shape, axis] + level - dots[1 - axis, other] + across - 1
        lines = reach[fixed, 1 - axis] + across - 1
        near[at, 1], near[at, 2], near[at, 3] = data[entry], data[entry + lines], data[entry + 2 * lines]
    toll = int(strip.tune[0])
    cells = 0
    for at in range(count):
        other, first, last, split = near[at, 0], near[at, 1], near[at, 2], near[at, 3]
        fixed, origin = pieces.shapes[other], dots[axis, other]
        weight = pieces.weights[piece, other] * strip.heft[fixed]
        crossing = start[fixed, shape, 1 - axis] + along - 1 - origin
        lines = reach[fixed, axis] + along - 1
        listed = start[fixed, shape, axis] + split
        for run in range(data[listed] if split else 1):
            if split:
                first, last = data[listed + 1 + 2 * run], data[listed + 2 + 2 * run]
            begin, end = max(origin + first, low), min(origin + last, high)
            if begin <= end:
                cells += end - begin
                add_ramp(
                    scratch.line,
                    begin - low,
                    end - begin + 1,
                    data,
                    crossing + begin,
                    crossing + lines + begin,
                    begin - origin - first,
                    origin + last - begin,
                    level - dots[1 - axis, other],
                    toll,
                    weight,
                )
    scratch.work[0] += 5 + len(pieces.shapes) // 8 + 2 * count + (cells + high - low) // 64
    cost, at = take_least(scratch.line, high - low + 1, (LONGEST_LINE - 1) * (level & int(strip.tune[1])))
    return cost, low + at


@hot_kernel
def descend(
    strip: Strip,
    pieces: Pieces,
    scratch: Scratch,
    piece: int,
    shape: int,
    x: int,
    y: int,
    cost: float,
    axis: int,
) -> tuple[float, int, int]:
    """Scan short lines along and across in turn, until neither gains."""
    for step in range(int(strip.tune[2])):
        here, level = (y, x) if axis else (x, y)
        radius = min(
            int(strip.tune[3] * strip.tables.reach[shape, axis] + strip.tune[4]), LONGEST_LINE // 2 - 1
        )
        low, high = max(here - radius, 0), min(here + radius, strip.last[shape, axis])
        found, dot = scan(strip, pieces, scratch, piece, shape, axis, level, low, high)
        if found < cost:
            cost = found
            x, y = (x, dot) if axis else (dot, y)
        elif step:
            break
        if cost == 0:
            break
        axis = 1 - axis
    return cost, x, y


@hot_kernel
def best_place(strip: Strip, pieces: Pieces, scratch: Scratch, piece: int) -> tuple[int, int, int]:
    """The shape and dot of least overlap among those tried: near where the piece lies, and on random rows."""
    own, tune = np.int64(pieces.shapes[piece]), strip.tune
    best, best_x, best_y, best_shape = (
        np.float32(np.inf),
        np.int64(pieces.dots[0, piece]),
        np.int64(pieces.dots[1, piece]),
        own,
    )
    best, best_x, best_y = descend(
        strip, pieces, scratch, piece, own, best_x, best_y, best, np.random.randint(2)
    )
    if np.random.random() > tune[5]:
        return best_shape, best_x, best_y
    for shape in range(np.int64(strip.turns[own, 0]), np.int64(strip.turns[own, 1])):
        last_x, last_y = np.int64(strip.last[shape, 0]), np.int64(strip.last[shape, 1])
        if best == 0 or last_x < 0:
            continue
        cost, x, y = np.float32(np.inf), 0, 0
        for _ in range(int(tune[6])):
            # Rows along the selvedges are worth more than their share.
            rim = int(tune[8] * last_y)
            row = min(max(np.random.randint(-rim, last_y + rim + 1), 0), last_y)
            low = 0
            if last_x >= LONGEST_LINE:
                low = min(max(np.random.randint(-LONGEST_LINE // 2, last_x), 0), last_x + 1 - LONGEST_LINE)
            found, dot = scan(
                strip, pieces, scratch, piece, shape, 0, row, low, min(last_x, low + LONGEST_LINE - 1)
            )
            if found < cost:
                cost, x, y = found, dot, row
        if 0 < cost < tune[7] * best:
            cost, x, y = descend(strip, pieces, scratch, piece, shape, x, y, cost, np.int64(1))
        if cost < best:
            best, best_shape, best_x, best_y = cost, shape, x, y
    return best_shape, best_x, best_y
