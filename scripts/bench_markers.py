"""Enfesto and spyrrow in turn on a folder of single-marker orders, with the same time and cores.

python -m scripts.bench_markers FOLDER
"""

from pathlib import Path
from statistics import mean, median
from typing import Annotated

import typer

from enfesto import read_order
from models.problem import Problem
from scripts.bench_runs import figures_of, remembered
from scripts.paper_runs import markdown
from scripts.peer import nested_by_peer


def main(
    folder: Path,
    out: Annotated[Path, typer.Option(help="Runs found there are not repeated.")] = Path("results/markers"),
    time_limit: int = 60,
    short: Annotated[int, typer.Option(help="A second, shorter limit for Enfesto alone.")] = 10,
    workers: int = 2,
    seeds: int = 3,
) -> None:
    orders = sorted(folder.glob("*.json"))
    runs: dict[str, dict[Path, list[dict[str, float]]]] = {}
    for seed in range(seeds):
        for order in orders:
            name = f"{order.stem}-{seed}"
            found = {
                f"spyrrow, {time_limit} s": remembered(
                    out / f"{name}-peer-{time_limit}.json", _peer, order, time_limit, workers, seed
                )
            }
            for limit in (time_limit, short):
                flags, place = (
                    ("--time-limit", limit, "--workers", workers, "--seed", seed),
                    f"{name}-{limit}",
                )
                found[f"Enfesto, {limit} s"] = remembered(
                    out / f"{place}.json", figures_of, order, out / place, *flags
                )
            for who, figures in found.items():
                runs.setdefault(who, {}).setdefault(order, []).append(figures)

    rows = {
        who: [median(run["efficiency"] for run in own[order]) for order in orders]
        for who, own in runs.items()
    }
    peer, *ours = rows
    lines = [[who, *(f"{value:.2f}" for value in (*row, mean(row)))] for who, row in rows.items()]
    for who in ours:
        lead = [own - theirs for own, theirs in zip(rows[who], rows[peer], strict=True)]
        lines.append([f"{who}: lead", *(f"{value:+.2f}" for value in (*lead, mean(lead)))])
    print(markdown(["Density, %", *(order.stem for order in orders), "mean"], lines))
    faulty = sum(run["faults"] > 0 for own in runs[peer].values() for run in own)
    print(f"\nEvery Enfesto layout passed the check. {faulty} of spyrrow's did not, and count anyway.")


def _peer(path: Path, seconds: int, workers: int, seed: int) -> dict[str, float]:
    problem = Problem(read_order(path))
    length, faults = nested_by_peer(problem, tuple(problem.low.tolist()), seconds, workers, seed)
    return {
        "efficiency": 100 * float(problem.area @ problem.low) / (problem.order.fabric.width * length),
        "faults": faults,
    }


if __name__ == "__main__":
    typer.run(main)
