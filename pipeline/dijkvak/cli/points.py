"""The command `points`."""

from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console


@app.command()
def points(
    surface_lines: Annotated[
        Path, typer.Argument(metavar="SURFACELINES.csv", help="Profiles in the DAM layout.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The points, in the DAM layout.")],
) -> None:
    """Find the characteristic points on surveyed profiles."""
    from dijkvak.readers.surface_lines import read_surface_lines
    from dijkvak.terrain.points import find_points
    from dijkvak.writers.dam_points import write_dam_points

    lines = read_surface_lines(surface_lines)
    found = [find_points(line.distance, line.points[:, 2], has_centreline=False) for line in lines]
    write_dam_points(
        output,
        ((line.id, line.points, line.at(f.offset)) for line, f in zip(lines, found, strict=True)),
    )
    console.result(output)
