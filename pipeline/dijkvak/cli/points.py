"""The command `points`."""

from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console


@app.command()
def points(
    surface_lines: Annotated[
        Path,
        typer.Argument(
            metavar="SURFACELINES.csv", help="Profiles in the DAM layout, or one point per row."
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The points, in the DAM layout.")],
    learn_from: Annotated[
        Path | None,
        typer.Option(
            metavar="POINTS.csv",
            help="Your own points on some profiles, to keep and to learn your habits from.",
        ),
    ] = None,
) -> None:
    """Find the characteristic points on surveyed profiles."""
    from dijkvak.tools.points import write_points

    console.say(write_points(surface_lines, output, learn_from))
    console.result(output)
