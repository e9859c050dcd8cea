"""The time and memory that the no-fit tables of a whole order take, on the search's board.

python -m scripts.bench_tables ORDER...
"""

import time
from pathlib import Path

import numpy as np
import typer

from enfesto import Order, read_order
from hybrid.fine.tasks import EXPLORE
from hybrid.warmup import warm_up
from models.geometry.board import Board
from models.geometry.cells import cell_for
from models.problem import Problem
from scripts.paper_runs import markdown


def main(orders: list[Path]) -> None:
    warm_up()
    rows = [[order.stem, *_measured(read_order(order))] for order in orders]
    print(markdown(["Order", "shapes", "seconds", "MB"], rows))


def _measured(order: Order) -> list[str]:
    started = time.monotonic()
    problem = Problem(order)
    counts = problem.pieces_of((1,) * len(order.products))
    board = Board(problem, cell_for(problem, counts, EXPLORE.resolution))
    board.tables(np.flatnonzero(counts).tolist())
    return [str(len(problem.shapes)), f"{time.monotonic() - started:.1f}", f"{board.bytes / 1e6:.0f}"]


if __name__ == "__main__":
    typer.run(main)
