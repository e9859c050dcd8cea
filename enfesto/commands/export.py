"""`enfesto export`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class FormatChoice(StrEnum):
    SVG = "svg"
    PDF = "pdf"
    DXF = "dxf"
    HPGL = "hpgl"
    CSV = "csv"


class UnitChoice(StrEnum):
    MM = "mm"
    CM = "cm"
    IN = "in"


def export(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan.json that `enfesto solve` wrote.")],
    file_format: Annotated[
        FormatChoice,
        typer.Option(
            "--format",
            case_sensitive=False,
            help="One file for each marker at true size; pdf adds a one-page overview; csv is the cut list.",
        ),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write.", show_default="the plan's folder")
    ] = None,
    unit: Annotated[
        UnitChoice | None, typer.Option(case_sensitive=False, help="The unit of an order that states none.")
    ] = None,
) -> None:
    """Write a plan's markers for a plotter or a cutter, or its cut list. A plan with faults is refused.

    Example: enfesto export enfesto-out/plan.json --format hpgl --out plots
    """
    from enfesto.reading import read_plan
    from enfesto.writing.export import export_plan

    stated_unit = unit.value if unit else None
    for path in export_plan(read_plan(plan), file_format.value, out or plan.parent, stated_unit):
        typer.echo(path)
