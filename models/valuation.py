"""The most that any layout of a bin can be worth, under sixteen lists of piece prices at once.

This is a longest path through the frontier graph, found backwards, column by column. Prices are whole numbers,
so the result is exact: no layout holds pieces worth more.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.budget import Budget
from models.dots import Dots
from models.frontier import Graph
from models.kernel import kernel
from models.lanes import LANES, exceeds, larger, load, plus, store

MOST_BYTES = 500 << 20
NODE_WORK = 4e-9


@dataclass(frozen=True)
class Valuation:
    """Worth that reaches `lanes.LARGEST` stops there, and means "at least this"."""

    graph: Graph
    prices: NDArray[np.int16]  # [piece, lane]
    pieces: NDArray[np.int64]  # [column, slot] → its piece, or −1 where it is not to be used
    ahead: NDArray[np.int16]  # [column, frontier, lane] → the most that the columns from there on can add
    best: NDArray[np.int64]  # [lane] → the placements of a layout of that worth, padded with −1

    def worth(self) -> NDArray[np.int16]:
        """[k, lane] → the most that a bin k cells shorter can hold."""
        return self.ahead[:, 0].copy()


def affordable(graph: Graph, columns: int) -> bool:
    return (columns + 1) * (2 * LANES * len(graph.entry) + 2 * len(graph.arcs)) <= MOST_BYTES


class Appraiser:
    """Values bins of one length. It reuses its memory, so a valuation holds only until the next."""

    def __init__(self, dots: Dots, graph: Graph, length: float) -> None:
        self.graph = graph
        self._pieces = np.where(dots.fitting(length), dots.piece, -1)
        columns = len(self._pieces)
        self._ahead = np.zeros((columns + 1, len(graph.entry), LANES), np.int16)
        self._taken = np.zeros((columns, len(graph.arcs)), np.uint16)
        self.values = np.zeros((len(graph.arcs), LANES), np.int16)

    def value(self, prices: NDArray[np.int16], budget: Budget) -> Valuation:
        graph, ahead = self.graph, self._ahead
        pieces = np.where(prices.any(axis=1)[self._pieces], self._pieces, -1)
        for column in reversed(range(len(pieces))):
            value_column(graph, pieces[column], prices, ahead[column + 1], self.values, self._taken[column])
            np.take(self.values, graph.entry, axis=0, out=ahead[column], mode="clip")
        budget.charge(NODE_WORK * self._taken.size + 1e-3)
        return Valuation(graph, prices, pieces, ahead, _follow(graph, self._taken))


@kernel
def value_column(
    graph: Graph,
    pieces: NDArray[np.int64],
    prices: NDArray[np.int16],
    exits: NDArray[np.int16],
    values: NDArray[np.int16],
    taken: NDArray[np.uint16],
) -> None:
    """Every node's value from those of the exits, and in `taken` the lanes in which taking is better."""
    arcs, stop = graph.arcs, graph.stop
    for node in range(len(exits)):
        store(values, node, load(exits, node))
    for slot in range(len(pieces) - 1, -1, -1):
        if pieces[slot] < 0:
            for node in range(np.uint64(stop[slot + 1]), np.uint64(stop[slot])):
                store(values, node, load(values, arcs[node, 0]))
                taken[node] = 0
            continue
        price = load(prices, pieces[slot])
        for node in range(np.uint64(stop[slot + 1]), np.uint64(stop[slot])):
            skipping, taking = load(values, arcs[node, 0]), plus(load(values, arcs[node, 1]), price)
            store(values, node, larger(skipping, taking))
            taken[node] = exceeds(taking, skipping)


@kernel
def _follow(graph: Graph, taken: NDArray[np.uint16]) -> NDArray[np.int64]:
    slots = len(graph.stop) - 1
    best = np.full((LANES, len(taken) * slots), -1, np.int64)
    for lane in range(LANES):
        node = count = 0
        for column in range(len(taken)):
            node = graph.entry[node]
            while node >= len(graph.entry):
                takes = (np.int64(taken[column, node]) >> lane) & 1
                if takes:
                    best[lane, count] = column * slots + graph.arcs[node, 2]
                    count += 1
                node = graph.arcs[node, takes]
    return best
