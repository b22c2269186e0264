"""The command `soil`."""

from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.assess import ProjectPath, open_project
from dijkvak.cli.console import console
from dijkvak.core.errors import Problems
from dijkvak.core.text import Text


@app.command()
def soil(
    project: ProjectPath,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT.gpkg",
            help="The GeoPackage to write; by default soil.gpkg beside the project file.",
        ),
    ] = None,
    at: Annotated[
        Path | None,
        typer.Option(
            metavar="PLACES.csv",
            help="A table of place_id, x and y, to take in place of the cross-sections.",
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="OUT.pdf", help="Draw the longitudinal section.")
    ] = None,
) -> None:
    """Work out the local subsoil from CPTs and borings, and say where to sound next."""
    from dijkvak.results.longitudinal import check_name, write_longitudinal_section
    from dijkvak.tools.soil import write_soil

    if plot:
        check_name(plot)
    problems = Problems()
    opened = open_project(project, problems, needs_terrain=False)
    output = output or opened.path.with_name("soil.gpkg")
    files, used, warnings = write_soil(opened, output, at, problems)
    for warning in warnings:
        console.warn(warning)
    console.say(
        Text(f"{used} of {files} files are used.", f"{used} van {files} bestanden zijn gebruikt.")
    )
    console.result(output)
    if plot:
        write_longitudinal_section(output, plot)
        console.result(plot)
