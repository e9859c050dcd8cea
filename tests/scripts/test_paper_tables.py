import numpy as np
import pytest

from models.problem import Problem
from scripts import paper_runs, paper_tables
from scripts.paper_runs import SCALE, disguised, paper_order, printed_rows
from tests.boards import solved


def test_the_orders_add_up_to_the_printed_waste_on_all_but_three_rows():
    rows, disagreeing = printed_rows(["*rco*", "*blazewicz*"]), []
    for row in rows:
        made = np.array([own.split() for own in row["paper_products"].split("|")], int).sum(axis=0)
        waste = (
            15 * sum(map(float, row["paper_lengths"].split()))
            - Problem(paper_order(row["order"])).credit @ made
        )
        if abs(waste - float(row["paper_waste"])) > 0.05:
            disagreeing.append(row["order"])
    assert len(rows) == 34
    assert disagreeing == ["t2-blazewicz3", "t2-blazewicz4", "t2-blazewicz5"]


@pytest.mark.parametrize("seed", range(2))
def test_a_disguise_keeps_the_optimum(seed):
    ledger = solved(disguised(paper_order("t3-rco2-3bin"), seed), "hybrid")
    assert ledger.closed
    assert ledger.objective / SCALE**2 == pytest.approx(250.1)


def test_a_row_is_solved_once_for_each_setting(tmp_path, monkeypatch, capsys):
    calls = []

    def solve(order, settings):
        calls.append(settings.seed)
        return solved(order, settings.method).plan()

    monkeypatch.setattr(paper_runs, "solve", solve)
    for seed in (0, 0, 1):
        paper_tables.main(["t3-rco5-3bin"], tmp_path, seed=seed)
    assert calls == [0, 1]
    assert capsys.readouterr().out.count("0 better than the paper, 1 equal, 0 worse; 1 proven") == 3


def test_whole_products_are_counted_among_loose_pieces():
    assert paper_tables.whole_products(paper_order("t2-blazewicz4"), {"3": 1, "5": 4, "6": 5, "7": 59}) == [
        0,
        0,
        1,
    ]
